package dev.hornbeam.engine.relation;

/** A window on the rows {@code from} up to {@code to} of some columns. Its owner reuses it for each look-up. */
public final class Slice {
    private int[][] columns = {};
    private int from;
    private int to;

    public void show(int[][] shown, int first, int end) {
        // Skipping the store spares the collector's write barrier in the innermost loop.
        if (columns != shown) {
            columns = shown;
        }
        from = first;
        to = end;
    }

    public int[][] columns() {
        return columns;
    }

    public int from() {
        return from;
    }

    public int to() {
        return to;
    }
}
