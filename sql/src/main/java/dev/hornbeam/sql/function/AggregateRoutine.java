package dev.hornbeam.sql.function;

import dev.hornbeam.sql.type.DataType;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate, for one list of types.
 *
 * @param requiredArguments how many of the first arguments must not be null for a row to count
 * @param keepsValues whether its memory grows with the rows
 */
public record AggregateRoutine(
        String name,
        List<DataType> parameters,
        DataType result,
        int requiredArguments,
        boolean keepsValues,
        Supplier<Accumulator> start)
        implements Signature {
    /** The state of one group. Asking for the result does not end it. */
    public interface Accumulator {
        void add(Arguments arguments);

        /** Takes back the oldest row, if that gives just the state that there would be without it. */
        default boolean remove(Arguments arguments) {
            return false;
        }

        @Nullable
        Object result();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AggregateRoutine routine
                && name.equals(routine.name)
                && parameters.equals(routine.parameters);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, parameters);
    }
}
