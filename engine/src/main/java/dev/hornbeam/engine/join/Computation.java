package dev.hornbeam.engine.join;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.Value;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** A condition, a negated condition or an assignment. */
public abstract class Computation implements Step {
    private static final int WORK_OF_A_VALUE = 8;

    private final Step next;
    private final Function<InputException, Step> onError;
    final Coding coding;
    final Budget budget;

    /** {@code onError} gives the step to take in place of the next, which throws unless a later test rules the frame out. */
    private Computation(Context context, Step next, Function<InputException, Step> onError) {
        this.next = next;
        this.onError = onError;
        this.coding = context.coding();
        this.budget = context.budget();
    }

    /**
     * Compiles the first of some literals. If it raises an error, those of the later tests that do not need its result are run, and
     * the error stands only if they all pass.
     */
    public static Step of(List<Literal> literals, Set<Variable> bound, Frame frame, Context context, Step next) {
        Literal literal = literals.get(0);
        Function<InputException, Step> onError = error -> {
            List<Literal> guards = BodyOrder.testsOver(bound, literals.subList(1, literals.size()));
            return all(guards, bound, frame, context, values -> {
                throw error.at(frame.place());
            });
        };
        if (literal instanceof Assignment assignment) {
            return new Assign(assignment, assignment.target().isBound(bound), frame, context, next, onError);
        }
        Literal test = literal instanceof Negation negation ? negation.negated() : literal;
        return new Compare((Condition) test, literal instanceof Negation, frame, context, next, onError);
    }

    private static Step all(List<Literal> literals, Set<Variable> bound, Frame frame, Context context, Step last) {
        if (literals.isEmpty()) {
            return last;
        }
        Set<Variable> after = new HashSet<>(bound);
        literals.get(0).addVariables(after);
        return of(
                literals,
                bound,
                frame,
                context,
                all(literals.subList(1, literals.size()), after, frame, context, last));
    }

    abstract boolean holds(int[] frame);

    final Value valueOf(Formula formula, int[] frame) {
        Value value = formula.value(frame);
        budget.spend(
                value instanceof Value.Text text ? WORK_OF_A_VALUE + text.text().length() : WORK_OF_A_VALUE);
        return value;
    }

    @Override
    public final void run(int[] frame) {
        boolean holds;
        try {
            holds = holds(frame);
        } catch (InputException error) {
            onError.apply(error).run(frame);
            return;
        }
        if (holds) {
            next.run(frame);
        }
    }

    private static final class Compare extends Computation {
        private final Comparison comparison;
        private final Formula left;
        private final Formula right;
        private final boolean negated;

        Compare(
                Condition condition,
                boolean negated,
                Frame frame,
                Context context,
                Step next,
                Function<InputException, Step> onError) {
            super(context, next, onError);
            this.comparison = condition.comparison();
            this.left = Formula.of(condition.left(), frame, coding, budget);
            this.right = Formula.of(condition.right(), frame, coding, budget);
            this.negated = negated;
        }

        @Override
        boolean holds(int[] frame) {
            return compare(frame) != negated;
        }

        private boolean compare(int[] frame) {
            int outcome = OnIds.compare(comparison, left.quickId(frame), right.quickId(frame));
            return outcome == OnIds.UNDECIDED
                    ? comparison.holds(valueOf(left, frame), valueOf(right, frame), budget)
                    : outcome == OnIds.TRUE;
        }
    }

    private static final class Assign extends Computation {
        private final int slot;
        private final boolean alreadyBound;
        private final Formula value;

        Assign(
                Assignment assignment,
                boolean alreadyBound,
                Frame frame,
                Context context,
                Step next,
                Function<InputException, Step> onError) {
            super(context, next, onError);
            this.slot = frame.slot(assignment.target());
            this.alreadyBound = alreadyBound;
            this.value = Formula.of(assignment.value(), frame, coding, budget);
        }

        @Override
        boolean holds(int[] frame) {
            int id = value.quickId(frame);
            if (id == Ids.NONE) {
                id = coding.encode(valueOf(value, frame));
            }
            if (!alreadyBound) {
                frame[slot] = id;
            }
            return frame[slot] == id;
        }
    }
}
