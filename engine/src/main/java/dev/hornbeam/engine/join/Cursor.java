package dev.hornbeam.engine.join;

/** Rows, one at a time. Asking for the next may do the work of finding it. */
public interface Cursor {
    /** Fills in at least the free arguments of the next row, and returns false if there is none. */
    boolean next(int[] row);

    /** Consumes the rest, and returns how many there were. */
    default long count(int[] scratch) {
        long count = 0;
        while (next(scratch)) {
            count++;
        }
        return count;
    }
}
