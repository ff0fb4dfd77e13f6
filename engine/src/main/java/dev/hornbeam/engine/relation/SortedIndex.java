package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table's columns copied into the order of a key, each when it is first read. The rows are put in the order of the key's leading
 * column by a counting sort, and each run with one value there is sorted by the other key columns. So a look-up hashes at most one
 * id, and rows that are near one another in the table stay so.
 */
final class SortedIndex implements Index {
    private static final int ROWS_AT_A_TIME = 1024;

    /** A run of at most so many rows is sorted by insertion, and searched from its start. */
    private static final int SHORT_RUN = 12;

    private final int[][] source;
    private final int size;
    private final int[] keyColumns;
    private final Memory memory;
    private final int[][] sorted;

    /** The place in the key of the column with the most values, and the places of the others. */
    private final int leading;

    private final int[] following;

    /** Which columns have been sorted. Replacing it publishes them. */
    private volatile BitSet included = new BitSet();

    /** Numbers the values of the leading column; null where its ids are so close together that they serve as numbers. */
    private final @Nullable TupleSet numbering;

    private int lowestId = Integer.MAX_VALUE;
    private int highestId = Integer.MIN_VALUE;

    /** In a numbering by ids, null comes after them all, since its id is far from the integers. */
    private final int nullRun;

    /** The rows of run r are {@code starts[r]} up to {@code starts[r + 1]}. With a key of one column, a run is a group. */
    private final int[] starts;

    /** With a longer key, a group is known by its first row, and this has the first row of each. */
    private final BitSet firstRows = new BitSet();

    /** With a longer key, the row of the table that stands at each place. */
    private int[] order = {};

    /** Whether the table is in the order of the key already, so that its own columns serve. */
    private boolean inOrder = true;

    SortedIndex(int[][] source, int size, int[] keyColumns, int leading, Memory memory) {
        this.source = source;
        this.size = size;
        this.keyColumns = keyColumns.clone();
        this.leading = leading;
        this.following = IntStream.range(0, keyColumns.length)
                .filter(place -> place != leading)
                .toArray();
        this.memory = memory;
        this.sorted = new int[source.length][];
        for (int first = 0; first < size; first += ROWS_AT_A_TIME) {
            widenRange(source[keyColumns[leading]], first, first + rowsFrom(first));
        }
        long span = Math.max(0, (long) highestId - lowestId + 1);
        this.nullRun = (int) span;
        this.numbering = span <= 4L * size + 64 ? null : new TupleSet(1, memory);
        int[] counts = memory.allocate(numbering == null ? span + 2 : 1);
        int[][] batch = new int[1][rowsFrom(0)];
        int[] runs = new int[rowsFrom(0)];
        for (int first = 0, last = 0; first < size; first += ROWS_AT_A_TIME) {
            runsOfRows(first, batch, runs);
            if (numbering != null && numbering.size() >= counts.length) {
                counts = memory.grow(counts, numbering.size() + 1L);
            }
            last = count(runs, rowsFrom(first), last, counts);
        }
        this.starts = counts;
        for (int run = 1; run < counts.length; run++) {
            counts[run] += counts[run - 1];
        }
        if (following.length > 0) {
            sortRuns();
        }
    }

    boolean hasKey(int[] columns) {
        return Arrays.equals(keyColumns, columns);
    }

    boolean includes(int[] readColumns) {
        BitSet ready = included;
        for (int column : readColumns) {
            if (!ready.get(column)) {
                return false;
            }
        }
        return true;
    }

    /** Runs under the table's lock. */
    void include(int[] readColumns) {
        BitSet ready = (BitSet) included.clone();
        for (int column : readColumns) {
            if (sorted[column] == null) {
                sorted[column] =
                        inOrder ? source[column] : following.length > 0 ? gather(source[column]) : sort(source[column]);
            }
            ready.set(column);
        }
        included = ready;
    }

    @Override
    public int find(int[] frame, int[] keySlots) {
        int id = frame[keySlots[leading]];
        int run = numbering != null ? numbering.find(id) : runOf(id);
        return run == NO_GROUP || following.length == 0 ? run : groupIn(run, frame, keySlots);
    }

    private int groupIn(int run, int[] frame, int[] keySlots) {
        int from = starts[run];
        for (int i = 0, to = starts[run + 1]; i < following.length; i++) {
            int[] ids = sorted[keyColumns[following[i]]];
            int wanted = frame[keySlots[following[i]]];
            from = firstAtLeast(wanted, ids, from, to);
            if (from == to || ids[from] != wanted) {
                return NO_GROUP;
            }
            to = i + 1 < following.length ? firstAtLeast(wanted + 1L, ids, from, to) : to;
        }
        return from;
    }

    @Override
    public void findAll(int[][] key, int rows, int[] groups) {
        if (numbering != null) {
            numbering.findAll(key, new int[] {leading}, rows, groups);
        } else {
            int[] ids = key[leading];
            for (int row = 0; row < rows; row++) {
                groups[row] = runOf(ids[row]);
            }
        }
        if (following.length > 0 && size > 0) {
            findInRuns(key, rows, groups);
        }
    }

    /** Replaces each row's run by its group. The runs' first ids are read in a loop of their own, so that those misses overlap. */
    private void findInRuns(int[][] key, int rows, int[] runs) {
        int[] ids = sorted[keyColumns[following[0]]];
        int[] lowest = new int[rows];
        for (int row = 0; row < rows; row++) {
            lowest[row] = ids[starts[Math.max(0, runs[row])]];
        }
        int[] frame = new int[key.length];
        int[] slots = TupleSet.firstSlots(key.length);
        for (int row = 0; row < rows; row++) {
            for (int place : following) {
                frame[place] = key[place][row];
            }
            runs[row] = runs[row] == NO_GROUP || frame[following[0]] < lowest[row]
                    ? NO_GROUP
                    : groupIn(runs[row], frame, slots);
        }
    }

    @Override
    public void open(int group, Slice into) {
        if (following.length == 0) {
            into.show(sorted, starts[group], starts[group + 1]);
        } else {
            into.show(sorted, group, firstRows.nextSetBit(group + 1));
        }
    }

    @Override
    public int groupLimit() {
        return following.length == 0 ? starts.length - 1 : size;
    }

    private static int firstAtLeast(long wanted, int[] ids, int from, int to) {
        int low = from;
        for (int high = to; high - low > SHORT_RUN; ) {
            int middle = (low + high) >>> 1;
            if (ids[middle] < wanted) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        while (low < to && ids[low] < wanted) {
            low++;
        }
        return low;
    }

    private int runOf(int id) {
        long offset = (long) id - lowestId;
        int run = id == Ids.NULL ? nullRun : offset >= 0 && offset < nullRun ? (int) offset : NO_GROUP;
        return run != NO_GROUP && starts[run] < starts[run + 1] ? run : NO_GROUP;
    }

    private int rowsFrom(int first) {
        return Math.min(ROWS_AT_A_TIME, size - first);
    }

    private void widenRange(int[] ids, int from, int to) {
        for (int row = from; row < to; row++) {
            if (ids[row] != Ids.NULL) {
                lowestId = Math.min(lowestId, ids[row]);
                highestId = Math.max(highestId, ids[row]);
            }
        }
    }

    /** Returns the last run, given the one before the first. */
    private int count(int[] runs, int rows, int before, int[] counts) {
        int last = before;
        int descents = 0;
        for (int row = 0; row < rows; row++) {
            counts[runs[row] + 1]++;
            descents |= runs[row] - last;
            last = runs[row];
        }
        inOrder &= descents >= 0;
        return last;
    }

    /** Puts some values into the order of the leading column, and keeps that of the table within a run. */
    private int[] sort(int[] values) {
        int[] ordered = memory.allocate(size);
        int[] next = starts.clone();
        int[][] batch = new int[1][rowsFrom(0)];
        int[] runs = new int[rowsFrom(0)];
        for (int first = 0; first < size; first += ROWS_AT_A_TIME) {
            runsOfRows(first, batch, runs);
            scatter(values, first, rowsFrom(first), runs, next, ordered);
        }
        return ordered;
    }

    private static void scatter(int[] values, int first, int rows, int[] runs, int[] next, int[] ordered) {
        for (int row = 0; row < rows; row++) {
            ordered[next[runs[row]]++] = values[first + row];
        }
    }

    private void runsOfRows(int first, int[][] batch, int[] runs) {
        int rows = rowsFrom(first);
        int[] ids = source[keyColumns[leading]];
        if (numbering != null) {
            System.arraycopy(ids, first, batch[0], 0, rows);
            numbering.internAll(batch, new int[1], rows, runs);
            return;
        }
        for (int row = 0; row < rows; row++) {
            runs[row] = ids[first + row] == Ids.NULL ? nullRun : ids[first + row] - lowestId;
        }
    }

    private void sortRuns() {
        memory.charge((long) size / Byte.SIZE + (inOrder ? (long) Integer.BYTES * size : 0));
        order = inOrder ? TupleSet.firstSlots(size) : sort(TupleSet.firstSlots(size));
        inOrder = false;
        firstRows.set(size);
        for (int run = 0; run + 1 < starts.length; run++) {
            if (starts[run] < starts[run + 1]) {
                sortRun(starts[run], starts[run + 1], 0);
            }
        }
        include(Arrays.stream(following).map(place -> keyColumns[place]).toArray());
    }

    /** Sorts rows that agree up to one of the following columns, by that and the rest. Equal keys keep their order. */
    private void sortRun(int from, int to, int depth) {
        firstRows.set(from);
        if (depth == following.length || to - from == 1) {
            return;
        }
        int[] ids = source[keyColumns[following[depth]]];
        if (to - from <= SHORT_RUN) {
            insertionSort(ids, from, to);
        } else {
            long[] pairs = new long[to - from];
            for (int i = 0; i < pairs.length; i++) {
                pairs[i] = (long) ids[order[from + i]] << Integer.SIZE | order[from + i];
            }
            Arrays.sort(pairs);
            for (int i = 0; i < pairs.length; i++) {
                order[from + i] = (int) pairs[i];
            }
        }
        for (int first = from, next = from + 1; first < to; next++) {
            if (next == to || ids[order[next]] != ids[order[first]]) {
                sortRun(first, next, depth + 1);
                first = next;
            }
        }
    }

    private void insertionSort(int[] ids, int from, int to) {
        for (int next = from + 1; next < to; next++) {
            int row = order[next];
            int place = next;
            for (; place > from && ids[order[place - 1]] > ids[row]; place--) {
                order[place] = order[place - 1];
            }
            order[place] = row;
        }
    }

    private int[] gather(int[] values) {
        int[] ordered = memory.allocate(size);
        for (int place = 0; place < size; place++) {
            ordered[place] = values[order[place]];
        }
        return ordered;
    }
}
