package dev.hornbeam.engine.join;

import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Comparison;

/** The operations and comparisons that can often be worked out on ids alone, with no value made. */
public final class OnIds {
    /** The outcomes of a comparison. */
    public static final int FALSE = 0;

    public static final int TRUE = 1;
    public static final int UNDECIDED = -1;

    private OnIds() {}

    /** The id of the result if it and the operands are small integers, and else {@link Ids#NONE}. One operand is given twice. */
    public static int apply(Builtin operation, int left, int right) {
        long result;
        if (operation == Builtin.ADD) {
            result = (long) left + right;
        } else if (operation == Builtin.SUBTRACT) {
            result = (long) left - right;
        } else if (operation == Builtin.MULTIPLY) {
            result = (long) left * right;
        } else if (operation == Builtin.DIVIDE || operation == Builtin.MOD) {
            result = right == 0 ? Ids.NONE : operation == Builtin.DIVIDE ? left / right : left % right;
        } else if (operation == Builtin.ABS) {
            result = Math.abs(left);
        } else if (operation.isOnBits()) {
            result = operation.shifts() && (right < 0 || right >= Long.SIZE) ? Ids.NONE : operation.onBits(left, right);
        } else {
            result = operation == Builtin.LEAST ? Math.min(left, right) : Math.max(left, right);
        }
        return Ids.isSmall(left) && Ids.isSmall(right) && Ids.isSmall(result) ? (int) result : Ids.NONE;
    }

    /** {@link #TRUE} or {@link #FALSE}; or {@link #UNDECIDED} if it takes the values, or an id is {@link Ids#NONE}. */
    public static int compare(Comparison comparison, int left, int right) {
        boolean holds;
        if (left == Ids.NONE || right == Ids.NONE) {
            return UNDECIDED;
        } else if (left == Ids.NULL || right == Ids.NULL || comparison == Comparison.IS_NULL) {
            holds = left == Ids.NULL && comparison == Comparison.IS_NULL;
        } else if (isOnIdentity(comparison)) {
            holds = (left == right) != (comparison == Comparison.NOT_EQUAL);
        } else if (comparison.isOrdering() && Ids.isSmall(left) && Ids.isSmall(right)) {
            holds = comparison.accepts(Integer.compare(left, right));
        } else {
            return UNDECIDED;
        }
        return holds ? TRUE : FALSE;
    }

    /** Whether the comparison asks only which values are the same, and which are null. */
    public static boolean isOnIdentity(Comparison comparison) {
        return !comparison.isOrdering() && !comparison.isOnText();
    }
}
