package dev.hornbeam.engine.limit;

/**
 * How widely a query may spread its work.
 *
 * @param grain the fewest rows that are worth a thread
 */
public record Parallelism(int threads, int grain) {
    private static final int USUAL_GRAIN = 2048;

    public static Parallelism allCores() {
        return new Parallelism(Runtime.getRuntime().availableProcessors(), USUAL_GRAIN);
    }

    public int workersFor(long rows) {
        return (int) Math.max(1, Math.min(threads, rows / grain));
    }

    /** How many rows a worker takes at a time. */
    public int chunk() {
        return Math.max(1, grain / 16);
    }
}
