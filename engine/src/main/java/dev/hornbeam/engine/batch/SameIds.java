package dev.hornbeam.engine.batch;

/** Keeps the rows in which two registers hold the same id. */
final class SameIds extends Filter {
    private final int[] left;
    private final int[] right;

    SameIds(Object one, Object other, Wiring wiring) {
        super(wiring);
        this.left = wiring.read(one);
        this.right = wiring.read(other);
    }

    @Override
    int select(int rows, int[] staying) {
        int count = 0;
        for (int row = 0; row < rows; row++) {
            staying[count] = row;
            count += left[row] == right[row] ? 1 : 0;
        }
        return count;
    }
}
