package dev.hornbeam.engine.join;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.Value;
import java.util.function.Function;

/** A condition, a negated condition or an assignment. */
abstract class Computation implements Step {
    private static final int WORK_OF_A_VALUE = 8;

    private final Step next;
    private final Function<InputException, Step> onError;
    final Coding coding;
    private final Budget budget;

    /** {@code onError} gives the step to take in place of the next, which throws unless a later test rules the frame out. */
    private Computation(Context context, Step next, Function<InputException, Step> onError) {
        this.next = next;
        this.onError = onError;
        this.coding = context.coding();
        this.budget = context.budget();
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

    static final class Compare extends Computation {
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
            this.left = Formula.of(condition.left(), frame, coding);
            this.right = Formula.of(condition.right(), frame, coding);
            this.negated = negated;
        }

        @Override
        boolean holds(int[] frame) {
            return compare(frame) != negated;
        }

        private boolean compare(int[] frame) {
            int a = left.quickId(frame);
            int b = right.quickId(frame);
            if (a != Ids.NONE && b != Ids.NONE) {
                if (a == Ids.NULL || b == Ids.NULL || comparison == Comparison.IS_NULL) {
                    return a == Ids.NULL && comparison == Comparison.IS_NULL;
                } else if (comparison == Comparison.IS_NOT_NULL
                        || comparison == Comparison.EQUAL
                        || comparison == Comparison.NOT_EQUAL) {
                    return (a == b) != (comparison == Comparison.NOT_EQUAL);
                } else if (comparison.isOrdering() && Ids.isSmall(a) && Ids.isSmall(b)) {
                    return comparison.accepts(Integer.compare(a, b));
                }
            }
            return comparison.holds(valueOf(left, frame), valueOf(right, frame));
        }
    }

    static final class Assign extends Computation {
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
            this.value = Formula.of(assignment.value(), frame, coding);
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
