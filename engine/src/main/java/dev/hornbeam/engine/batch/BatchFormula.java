package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.join.OnIds;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Value;
import org.jspecify.annotations.Nullable;

/** An expression that is worked out on the ids of a whole batch. Where that cannot be done, a row gets {@link Ids#NONE}. */
final class BatchFormula {
    private final int[] results;
    private final @Nullable Builtin operation;
    private final BatchFormula[] arguments;

    private BatchFormula(int[] results, @Nullable Builtin operation, BatchFormula... arguments) {
        this.results = results;
        this.operation = operation;
        this.arguments = arguments;
    }

    static BatchFormula of(Expression expression, Wiring wiring) {
        if (expression instanceof Call call && call.operation().onSmallIntegers() != null) {
            BatchFormula[] arguments = new BatchFormula[call.arguments().size()];
            for (int i = 0; i < arguments.length; i++) {
                arguments[i] = of(call.arguments().get(i), wiring);
            }
            return new BatchFormula(wiring.newColumn(), call.operation().onSmallIntegers(), arguments);
        }
        // The id of 2.0 is that of 2, which would make a division by it an integer one.
        boolean needsValue = expression instanceof Call
                || (expression instanceof Constant constant && constant.value() instanceof Value.Decimal);
        return new BatchFormula(needsValue ? wiring.worker.constant(Ids.NONE) : wiring.read(expression), null);
    }

    int[] ids(int rows) {
        if (operation != null) {
            int[] left = arguments[0].ids(rows);
            int[] right = arguments.length == 1 ? left : arguments[1].ids(rows);
            for (int row = 0; row < rows; row++) {
                results[row] = OnIds.apply(operation, left[row], right[row]);
            }
        }
        return results;
    }
}
