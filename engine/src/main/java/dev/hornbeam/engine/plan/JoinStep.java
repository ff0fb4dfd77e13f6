package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One step of a {@link Join}. A position is that of a literal in the join's order. */
public sealed interface JoinStep extends Serializable {
    /** In what form a relation is read. */
    enum Form {
        /** As a table, whose index has the rows of a key together. */
        ROWS,
        /** As a set of the values in one column, for each key. */
        SETS,
        /** As the sets that a recursion has just added. */
        DELTA
    }

    /**
     * Looks an atom up by its {@code key}, and reads the {@code columns} of what it finds. Unless it reads rows, it also opens the
     * set of values in {@code setColumn}, for a later step.
     */
    record Scan(
            int position,
            Form form,
            Columns key,
            Columns columns,
            int setColumn,
            @Nullable Range range) implements JoinStep {
        Scan(int position, Form form, Columns key, Columns columns, int setColumn) {
            this(position, form, key, columns, setColumn, null);
        }
    }

    /**
     * Limits a scan of rows, by an ordered index, to those whose value in a column lies within some bounds.
     *
     * @param only min if just the first of those rows is read, max if just the last, and else null
     */
    record Range(
            int column,
            @Nullable Bound low,
            @Nullable Bound high,
            @Nullable Aggregate only) implements Serializable {}

    record Bound(Term value, boolean isIncluded) implements Serializable {}

    /** Asks whether an atom, negated or not, has a row with the key. */
    record Test(int position, Form form, Columns key, int setColumn) implements JoinStep {}

    /** Asks whether the set that is open for an atom has the value of a term. */
    record Member(int position, Term term) implements JoinStep {}

    /**
     * Finds the values of a variable that are within some open sets, in none of some negated atoms' sets, and pass some tests.
     *
     * @param binds whether the join goes on with each value in turn; if not, it needs only one, or takes them all as a set
     */
    record Meet(Variable variable, List<Integer> within, List<Scan> without, List<Integer> tests, boolean binds)
            implements JoinStep {}

    /** A test or an assignment, or a call of a lower group with bound arguments. */
    record Evaluate(int position) implements JoinStep {}

    /** Runs an assignment backwards, from its target to one of its operands. */
    record Solve(int position, Assignment inverse) implements JoinStep {}

    /** Drops bindings that differ only in variables that are no longer needed. */
    record DropRepeats() implements JoinStep {}
}
