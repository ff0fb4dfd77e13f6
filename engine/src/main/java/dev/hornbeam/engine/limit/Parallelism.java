package dev.hornbeam.engine.limit;

/**
 * How widely a query may spread its work, and in what pieces. Every threshold follows from the grain, so that a test with a small
 * one reaches on a few rows what real work reaches on many.
 *
 * @param grain the fewest rows that are worth a thread
 */
public record Parallelism(int threads, int grain) {
    private static final int USUAL_GRAIN = 2048;

    public static Parallelism allCores() {
        return new Parallelism(Runtime.getRuntime().availableProcessors(), USUAL_GRAIN);
    }

    public Parallelism onOneThread() {
        return new Parallelism(1, grain);
    }

    public int workersFor(long rows) {
        return (int) Math.max(1, Math.min(threads, rows / grain));
    }

    /** How many rows of a matrix a worker takes at a time. */
    public int chunk() {
        return Math.max(1, grain / 16);
    }

    /** How many bindings an operator takes at a time. */
    public int batchRows() {
        return Math.max(3, grain / 4);
    }

    /** How many keys, or words of sets, fit a core's cache. */
    public int cacheKeys() {
        return 16 * grain;
    }

    /** How many keys the relations of one block should have: enough to fill the batches of its rounds. */
    public int blockKeys() {
        return 4 * grain;
    }

    /** Up to this many rows in each relation, the order of a join does not matter. */
    public int fewRows() {
        return grain / 32;
    }
}
