package dev.hornbeam.engine.batch;

/** An operator that makes any number of rows from each, in batches of its own. */
abstract class Expansion extends BatchOperator {
    final Worker worker;

    /** For each row of the batch being made, the row that it comes from. */
    final int[] parents;

    /** The incoming columns that later operators read, and their copies. */
    int[][] sources = {};

    int[][] copies = {};

    /** In the operator that drives a pipeline: which of the items that its one row expands into are wanted in this run. */
    int windowFrom;

    int windowTo = Integer.MAX_VALUE;

    /** How many such items there were. */
    int items;

    Expansion(Wiring wiring) {
        this.worker = wiring.worker;
        this.parents = wiring.newColumn();
    }

    static void gather(int[] from, int[] positions, int count, int[] into) {
        for (int i = 0; i < count; i++) {
            into[i] = from[positions[i]];
        }
    }

    /** Whether it can expand just a given range of its items, so that threads can divide the pipeline's work. */
    boolean canDrive() {
        return true;
    }

    final void flush(int rows) {
        if (rows > 0) {
            worker.spend(rows);
            for (int column = 0; column < sources.length; column++) {
                gather(sources[column], parents, rows, copies[column]);
            }
            next.run(rows);
        }
    }
}
