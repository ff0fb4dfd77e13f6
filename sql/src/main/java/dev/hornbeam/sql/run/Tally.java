package dev.hornbeam.sql.run;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.algebra.AggregateCall;
import dev.hornbeam.sql.algebra.SortKey;
import dev.hornbeam.sql.function.AggregateRoutine;
import dev.hornbeam.sql.function.Arguments;
import dev.hornbeam.sql.type.Datums;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One aggregate over one group. It is given the values of the call's {@linkplain AggregateCall#expressions expressions}. */
final class Tally {
    private final AggregateCall call;
    private final Budget holding;
    private final AggregateRoutine.Accumulator accumulator;
    private final @Nullable Set<Object> seen;

    /** The rows, if they have to be sorted first. */
    private final @Nullable RowBuffer waiting;

    Tally(AggregateCall call, Budget holding) {
        this.call = call;
        this.holding = holding;
        this.accumulator = call.routine().start().get();
        this.seen = call.distinct() ? new HashSet<>() : null;
        this.waiting = call.order().isEmpty() ? null : new RowBuffer(holding);
    }

    /** The values of a call's expressions. Nothing else is evaluated for a row that its filter leaves out. */
    static @Nullable Object[] inputs(Evaluator[] expressions, StatementFrame frame) {
        int last = expressions.length - 1;
        @Nullable Object[] values = new Object[last + 1];
        if (expressions[last].holds(frame)) {
            values[last] = true;
            for (int i = 0; i < last; i++) {
                values[i] = expressions[i].evaluate(frame);
            }
        }
        return values;
    }

    private boolean counts(@Nullable Object[] values) {
        for (int i = 0; i < call.routine().requiredArguments(); i++) {
            if (values[i] == null) {
                return false;
            }
        }
        return values[values.length - 1] != null;
    }

    /** Takes back the oldest row. If it cannot, the tally is of no further use. */
    boolean remove(@Nullable Object[] values) {
        return !counts(values) || (seen == null && waiting == null && accumulator.remove(arguments(values)));
    }

    void add(@Nullable Object[] values) {
        if (!counts(values)
                || (seen != null
                        && !Operators.isNew(
                                Arrays.copyOf(values, call.arguments().size()), seen, holding))) {
            return;
        }
        if (waiting != null) {
            waiting.add(values);
            return;
        } else if (call.routine().keepsValues()) {
            holding.charge(Datums.bytes(values));
        }
        accumulator.add(arguments(values));
    }

    @Nullable
    Object result() {
        try {
            if (waiting == null) {
                return accumulator.result();
            }
            AggregateRoutine.Accumulator sorted = call.routine().start().get();
            waiting.sort(SortKey.comparator(call.order(), call.arguments().size()));
            waiting.rows.forEach(values -> sorted.add(arguments(values)));
            return sorted.result();
        } catch (ArithmeticException overflow) {
            throw Failures.overflow(call.routine().result().toString());
        }
    }

    private Arguments arguments(@Nullable Object[] values) {
        return new Arguments(Arrays.copyOf(values, call.arguments().size()));
    }
}
