package dev.hornbeam.engine.limit;

import java.time.Duration;

/**
 * The limits of one query.
 *
 * @param timeout zero for none
 * @param rounds how many rounds a recursion that computes new values may run, beyond those that its tables explain
 */
public record Limits(Duration timeout, long memoryBytes, long rounds, Parallelism parallelism) {
    public static final long DEFAULT_ROUNDS = 10_000_000;

    /** Under magic sets, following one stored row can take this many rounds, each of which adds to one helper. */
    private static final int ROUNDS_PER_STORED_ROW = 4;

    public Limits(Duration timeout, long memoryBytes, long rounds) {
        this(timeout, memoryBytes, rounds, Parallelism.allCores());
    }

    /** No deadline, and half of the heap. */
    public static Limits standard() {
        return new Limits(Duration.ZERO, Runtime.getRuntime().maxMemory() / 2, DEFAULT_ROUNDS);
    }

    public Limits withTimeout(Duration other) {
        return new Limits(other, memoryBytes, rounds, parallelism);
    }

    public Limits withParallelism(Parallelism other) {
        return new Limits(timeout, memoryBytes, rounds, other);
    }

    /** These limits with the shorter of the two timeouts. */
    public Limits within(Duration other) {
        return withTimeout(shorter(timeout, other));
    }

    /** Of two timeouts, where zero is none. */
    public static Duration shorter(Duration first, Duration second) {
        return second.isZero() || (!first.isZero() && first.compareTo(second) < 0) ? first : second;
    }

    /** How many rounds a recursion that computes new values may run in all, when the query reads so many rows. */
    public long roundsOver(long storedRows) {
        long allowed = rounds + ROUNDS_PER_STORED_ROW * storedRows;
        return allowed < 0 ? Long.MAX_VALUE : allowed;
    }
}
