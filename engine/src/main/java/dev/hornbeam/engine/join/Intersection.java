package dev.hornbeam.engine.join;

/**
 * Two atoms that bind the same variables, as the last two of a triangle do. It scans whichever has fewer rows for the values
 * at hand and tests the other, so a node with many edges costs no more than its partner.
 */
final class Intersection implements Step {
    private final Scan first;
    private final Scan second;

    /** Each scan goes on to test the other's atom. */
    Intersection(Scan first, Scan second) {
        this.first = first;
        this.second = second;
    }

    @Override
    public void run(int[] frame) {
        int firstRows = first.rowsFor(frame);
        if (firstRows > 0) {
            (firstRows <= second.rowsFor(frame) ? first : second).run(frame);
        }
    }
}
