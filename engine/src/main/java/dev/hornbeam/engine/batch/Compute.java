package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.join.Computation;
import dev.hornbeam.engine.join.Frame;
import dev.hornbeam.engine.join.OnIds;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.value.Comparison;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A condition, a negated condition or an assignment. Rows that ids alone do not decide go through a {@link Computation}. */
final class Compute extends Filter {
    private final BatchFormula left;
    private final BatchFormula right;

    /** Null for an assignment, whose value is {@link #right}. */
    private final @Nullable Comparison comparison;

    private final int wanted;

    /** Where an assignment binds a variable. */
    private final int @Nullable [] assigned;

    private final int assignedSlot;
    private final RowFrame frame;
    private final Step computation;
    private boolean held;

    /** Takes the first of the literals. The others may rule out a row on which it fails. */
    Compute(List<Literal> literals, Set<Variable> bound, Rule rule, Wiring wiring) {
        super(wiring);
        Literal literal = literals.get(0);
        Set<Variable> read = literal.variables();
        if (literal.computes()) {
            BodyOrder.testsOver(bound, literals).forEach(test -> test.addVariables(read));
        }
        read.retainAll(bound);
        Frame slots = new Frame(rule);
        this.frame = new RowFrame(slots, slots.newValues(worker.coding()), read, wiring);
        this.computation = Computation.of(literals, read, slots, worker, values -> held = true);
        this.wanted = literal instanceof Negation ? OnIds.FALSE : OnIds.TRUE;
        if (literal instanceof Assignment assignment) {
            boolean binds = !assignment.target().isBound(bound);
            this.comparison = null;
            this.right = BatchFormula.of(assignment.value(), wiring);
            this.left = binds ? right : BatchFormula.of(assignment.target(), wiring);
            this.assigned = binds ? wiring.write(assignment.target()) : null;
            this.assignedSlot = slots.slot(assignment.target());
        } else {
            Condition test = (Condition) (literal instanceof Negation negation ? negation.negated() : literal);
            this.comparison = test.comparison();
            this.left = BatchFormula.of(test.left(), wiring);
            this.right = BatchFormula.of(test.right(), wiring);
            this.assigned = null;
            this.assignedSlot = 0;
        }
    }

    @Override
    int select(int rows, int[] staying) {
        int[] rights = right.ids(rows);
        if (assigned != null) {
            return assign(rights, assigned, rows, staying);
        }
        int[] lefts = left.ids(rows);
        int count = 0;
        for (int row = 0; row < rows; row++) {
            int outcome = comparison != null
                    ? OnIds.compare(comparison, lefts[row], rights[row])
                    : same(lefts[row], rights[row]);
            staying[count] = row;
            count += (outcome == OnIds.UNDECIDED ? holdsOnValues(row) : outcome == wanted) ? 1 : 0;
        }
        return count;
    }

    private int assign(int[] ids, int[] into, int rows, int[] staying) {
        int count = 0;
        for (int row = 0; row < rows; row++) {
            into[row] = ids[row];
            if (ids[row] == Ids.NONE) {
                if (!holdsOnValues(row)) {
                    continue;
                }
                into[row] = frame.values[assignedSlot];
            }
            staying[count++] = row;
        }
        return count;
    }

    private static int same(int left, int right) {
        return left == Ids.NONE || right == Ids.NONE ? OnIds.UNDECIDED : left == right ? OnIds.TRUE : OnIds.FALSE;
    }

    private boolean holdsOnValues(int row) {
        held = false;
        computation.run(frame.load(row));
        return held;
    }
}
