package dev.hornbeam.engine.relation;

/**
 * How an {@code int} stands for a value. A small integer is its own id, so it needs no dictionary and compares as it
 * is. Ids above those number the shared {@link Dictionary}, and ids below them a query's own values.
 */
public final class Ids {
    static final int FIRST_SHARED = 1 << 30;
    static final int FIRST_LOCAL = Integer.MIN_VALUE + 1;

    public static final int NULL = FIRST_SHARED;

    /** The id of no value at all. */
    public static final int NONE = Integer.MIN_VALUE;

    private Ids() {}

    /** Whether the number is its own id. */
    public static boolean isSmall(long number) {
        return number >= -FIRST_SHARED && number < FIRST_SHARED;
    }
}
