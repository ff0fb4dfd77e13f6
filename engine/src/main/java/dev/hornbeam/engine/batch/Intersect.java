package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.Entries;
import dev.hornbeam.engine.relation.IdSets;
import java.util.ArrayList;
import java.util.List;

/**
 * Works out, for each row, the ids that are in all of some sets, in none of some others, and pass some tests. It reads the smallest
 * set and checks the rest against it, so a key with many values costs no more than its partner. Rows with no such id are dropped.
 */
final class Intersect extends Expansion {
    /** A batch is passed on when its runs hold this many entries for each row that it has room for. */
    private static final int ENTRIES_PER_ROW = 8;

    /** The sets that must hold an id come first. */
    private final IdSets[] sets;

    private final int[][] numbers;
    private final int required;
    private final Mask[] masks;
    private final Entries entries;
    private final int[] from;
    private final int[] to;
    private final int[] positions;

    Intersect(List<SetRegister> within, List<SetRegister> without, List<Mask> masks, Run result, Wiring wiring) {
        super(wiring);
        List<SetRegister> all = new ArrayList<>(within);
        all.addAll(without);
        this.sets = new IdSets[all.size()];
        for (int i = 0; i < sets.length; i++) {
            sets[i] = all.get(i).sets();
        }
        this.numbers = wiring.readAll(all);
        this.required = within.size();
        this.positions = worker.positions();
        this.masks = masks.toArray(new Mask[0]);
        this.entries = result.entries;
        wiring.beginLayer();
        this.from = wiring.write(result.from);
        this.to = wiring.write(result.to);
    }

    @Override
    void run(int rows) {
        entries.clear();
        if (sets.length == 1 && masks.length == 0 && sets[0].readWords(numbers[0], rows, entries.reserve(rows))) {
            passWords(rows);
            return;
        }
        for (int row = 0; row < rows; ) {
            entries.clear();
            row = fillBatch(row, rows);
        }
    }

    /** Passes the batch on when each row's set is a single bitmap word: that of row i is entry i. */
    private void passWords(int rows) {
        entries.resize(rows);
        System.arraycopy(positions, 0, parents, 0, rows);
        System.arraycopy(positions, 0, from, 0, rows);
        System.arraycopy(positions, 1, to, 0, rows);
        flush(rows);
    }

    /** Returns the first row that is left. */
    private int fillBatch(int first, int rows) {
        int count = 0;
        int start = 0;
        int read = 0;
        int row = first;
        for (; row < rows && entries.size() < ENTRIES_PER_ROW * parents.length; row++) {
            if (row == first || !repeatsLast(row)) {
                start = entries.size();
                read += intersect(row, start);
            }
            parents[count] = row;
            from[count] = start;
            to[count] = entries.size();
            count += entries.size() > start ? 1 : 0;
        }
        worker.spend(read);
        flush(count);
        return row;
    }

    private boolean repeatsLast(int row) {
        for (int[] column : numbers) {
            if (column[row] != column[row - 1]) {
                return false;
            }
        }
        return masks.length == 0;
    }

    /** Appends the row's run, and returns how many entries that read. */
    private int intersect(int row, int start) {
        int smallest = 0;
        for (int i = 1; i < required; i++) {
            if (sets[i].entryCount(numbers[i][row]) < sets[smallest].entryCount(numbers[smallest][row])) {
                smallest = i;
            }
        }
        sets[smallest].read(numbers[smallest][row], entries);
        long[] array = entries.array();
        int end = entries.size();
        int read = end - start;
        for (int i = 0; i < sets.length && end > start; i++) {
            if (i != smallest && numbers[i][row] >= 0) {
                end = sets[i].filter(numbers[i][row], i < required, array, start, end, array, start);
            }
        }
        for (Mask mask : masks) {
            end = mask.filter(row, array, start, end);
        }
        entries.resize(end);
        return read;
    }
}
