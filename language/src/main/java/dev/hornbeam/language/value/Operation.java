package dev.hornbeam.language.value;

import dev.hornbeam.language.diagnostic.Meter;
import org.jspecify.annotations.Nullable;

/** A function from values to a value: a built-in one, or a scalar expression of SQL. */
public interface Operation {
    /** How the operation is written. */
    String symbol();

    /** Throws {@link InputException}, with no place, where the result is undefined. */
    Value apply(Value[] arguments, Meter meter);

    /** Whether it can fail on ordinary values, as division does, and not just on huge ones. */
    boolean needsGuard();

    /** The type of its result, or {@code ANY} where that follows from the numbers it is given. */
    Type resultType();

    /** Whether any thread may call it, and it gives null only when it is given one. */
    default boolean isBuiltIn() {
        return false;
    }

    /** Whether it has a value for all that it can be given, so that it may run on rows that a later literal rules out. */
    default boolean isTotal() {
        return false;
    }

    /** The function that it agrees with on integers that are far from 64 bits, if there is one. */
    default @Nullable Builtin onSmallIntegers() {
        return null;
    }
}
