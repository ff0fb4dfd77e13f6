package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.Entries;

/** Expands each row into the ids of its run. */
final class Unpack extends Expansion {
    private final Entries entries;
    private final int[] from;
    private final int[] to;
    private final int[] ids;

    Unpack(Run run, Object result, Wiring wiring) {
        super(wiring);
        this.entries = run.entries;
        this.from = wiring.read(run.from);
        this.to = wiring.read(run.to);
        wiring.beginLayer();
        this.ids = wiring.write(result);
    }

    @Override
    void run(int rows) {
        long[] array = entries.array();
        int count = 0;
        for (int row = 0; row < rows; row++) {
            items = to[row] - from[row];
            int end = from[row] + Math.min(items, windowTo);
            for (int i = from[row] + windowFrom; i < end; i++) {
                for (int bits = Entries.bits(array[i]); bits != 0; bits &= bits - 1) {
                    parents[count] = row;
                    ids[count++] = Entries.lowestId(array[i], bits);
                    if (count == ids.length) {
                        flush(count);
                        count = 0;
                    }
                }
            }
        }
        flush(count);
    }
}
