package dev.hornbeam.engine.limit;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;

/** Whoever pays for an array. */
public interface Memory {
    /** For structures whose size their owner bounds in some other way. */
    Memory UNCOUNTED = bytes -> {};

    /** Called before allocating, and with a negative number after freeing. May throw {@link LimitException}. */
    void charge(long bytes);

    default int[] allocate(long length) {
        if (length > Integer.MAX_VALUE - 8) {
            throw new LimitException(
                    Code.MEMORY_LIMIT,
                    null,
                    "one relation has grown past the 2 billion values that it can hold",
                    "bind an argument of the query");
        }
        charge(length * Integer.BYTES);
        return new int[(int) length];
    }

    default void free(int[] array) {
        charge(-(long) array.length * Integer.BYTES);
    }

    /** A copy of the array with room for {@code needed} values, and some to spare. */
    default int[] grow(int[] array, long needed) {
        int[] grown =
                allocate(Math.max(needed, Math.min(array.length + (long) array.length / 2 + 8, Integer.MAX_VALUE - 8)));
        System.arraycopy(array, 0, grown, 0, array.length);
        free(array);
        return grown;
    }
}
