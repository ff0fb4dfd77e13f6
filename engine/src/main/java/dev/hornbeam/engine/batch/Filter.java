package dev.hornbeam.engine.batch;

/** An operator that drops some rows, and closes the gaps in place. */
abstract class Filter extends BatchOperator {
    final Worker worker;

    /** The columns that later operators read. */
    int[][] live = {};

    private final int[] kept;

    Filter(Wiring wiring) {
        this.worker = wiring.worker;
        this.kept = wiring.selection();
    }

    /** Lists the rows that stay, in ascending order, and returns how many they are. */
    abstract int select(int rows, int[] staying);

    @Override
    final void run(int rows) {
        worker.spend(rows);
        int count = select(rows, kept);
        for (int column = 0; count < rows && column < live.length; column++) {
            Expansion.gather(live[column], kept, count, live[column]);
        }
        if (count > 0) {
            next.run(count);
        }
    }
}
