package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.KeyedSets;

/** Expands each row into the numbers of all the sets of a relation, or of its delta. */
final class ScanSets extends Expansion {
    private final KeyedSets source;
    private final int[] numbers;

    ScanSets(KeyedSets source, SetRegister result, Wiring wiring) {
        super(wiring);
        this.source = source;
        wiring.beginLayer();
        this.numbers = wiring.write(result);
    }

    @Override
    void run(int rows) {
        items = source.count();
        int end = Math.min(items, windowTo);
        int count = 0;
        for (int row = 0; row < rows; row++) {
            for (int number = windowFrom; number < end; ) {
                int taken = Math.min(end - number, parents.length - count);
                list(row, number, count, taken);
                number += taken;
                count += taken;
                if (count == parents.length) {
                    flush(count);
                    count = 0;
                }
            }
        }
        flush(count);
    }

    private void list(int parent, int firstNumber, int start, int count) {
        for (int i = 0; i < count; i++) {
            parents[start + i] = parent;
            numbers[start + i] = firstNumber + i;
        }
    }
}
