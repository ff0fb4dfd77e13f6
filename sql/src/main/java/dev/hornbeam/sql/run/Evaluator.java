package dev.hornbeam.sql.run;

import org.jspecify.annotations.Nullable;

/** A compiled expression. */
public interface Evaluator {
    @Nullable
    Object evaluate(StatementFrame frame);

    default boolean holds(StatementFrame frame) {
        return evaluate(frame) instanceof Boolean truth && truth;
    }

    static @Nullable Object[] all(Evaluator[] evaluators, StatementFrame frame) {
        @Nullable Object[] values = new Object[evaluators.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = evaluators[i].evaluate(frame);
        }
        return values;
    }
}
