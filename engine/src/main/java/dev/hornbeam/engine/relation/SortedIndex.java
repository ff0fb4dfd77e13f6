package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A table's columns copied into the order of a key by a counting sort, each when it is first read. */
final class SortedIndex implements Index {
    private static final int ROWS_AT_A_TIME = 1024;

    private final int[][] source;
    private final int size;
    private final int[] keyColumns;
    private final int[] keyPositions;
    private final Memory memory;
    private final int[][] sorted;

    /** Which columns have been sorted. Replacing it publishes them. */
    private volatile BitSet included = new BitSet();

    /** Numbers the keys; null where the key is one column of ids so close together that they serve as numbers. */
    private final @Nullable TupleSet keys;

    private int lowestId = Integer.MAX_VALUE;
    private int highestId = Integer.MIN_VALUE;

    /** In a numbering by ids, null comes after them all, since its id is far from the integers. */
    private final int nullGroup;

    /** The rows of group g are {@code starts[g]} up to {@code starts[g + 1]}. */
    private final int[] starts;

    /** Whether the table is in the order of the key already, so that its own columns serve. */
    private boolean inOrder = true;

    SortedIndex(int[][] source, int size, int[] keyColumns, Memory memory) {
        this.source = source;
        this.size = size;
        this.keyColumns = keyColumns.clone();
        this.keyPositions = TupleSet.firstSlots(keyColumns.length);
        this.memory = memory;
        this.sorted = new int[source.length][];
        for (int first = 0; keyColumns.length == 1 && first < size; first += ROWS_AT_A_TIME) {
            widenRange(source[keyColumns[0]], first, first + rowsFrom(first));
        }
        long span = Math.max(0, (long) highestId - lowestId + 1);
        this.nullGroup = (int) span;
        this.keys = keyColumns.length == 1 && span <= 4L * size + 64 ? null : new TupleSet(keyColumns.length, memory);
        int[] counts = memory.allocate(keys == null ? span + 2 : 1);
        int[][] batch = newBatch();
        int[] groups = new int[batch[0].length];
        for (int first = 0, last = 0; first < size; first += ROWS_AT_A_TIME) {
            groupsOfRows(first, batch, groups);
            if (keys != null && keys.size() >= counts.length) {
                counts = memory.grow(counts, keys.size() + 1L);
            }
            last = count(groups, rowsFrom(first), last, counts);
        }
        this.starts = counts;
        for (int group = 1; group < counts.length; group++) {
            counts[group] += counts[group - 1];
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
                sorted[column] = inOrder ? source[column] : sort(source[column]);
            }
            ready.set(column);
        }
        included = ready;
    }

    @Override
    public int find(int[] frame, int[] keySlots) {
        return keys != null ? keys.find(frame, keySlots) : find(frame[keySlots[0]]);
    }

    @Override
    public void findAll(int[][] key, int rows, int[] groups) {
        if (keys != null) {
            keys.findAll(key, keyPositions, rows, groups);
            return;
        }
        int[] ids = key[0];
        for (int row = 0; row < rows; row++) {
            groups[row] = find(ids[row]);
        }
    }

    @Override
    public void open(int group, Slice into) {
        into.show(sorted, starts[group], starts[group + 1]);
    }

    @Override
    public int groupLimit() {
        return starts.length - 1;
    }

    private int find(int id) {
        long offset = (long) id - lowestId;
        int group = id == Ids.NULL ? nullGroup : offset >= 0 && offset < nullGroup ? (int) offset : NO_GROUP;
        return group != NO_GROUP && starts[group] < starts[group + 1] ? group : NO_GROUP;
    }

    private int rowsFrom(int first) {
        return Math.min(ROWS_AT_A_TIME, size - first);
    }

    private int[][] newBatch() {
        return new int[keyColumns.length][rowsFrom(0)];
    }

    private void widenRange(int[] ids, int from, int to) {
        for (int row = from; row < to; row++) {
            if (ids[row] != Ids.NULL) {
                lowestId = Math.min(lowestId, ids[row]);
                highestId = Math.max(highestId, ids[row]);
            }
        }
    }

    /** Returns the last group, given the one before the first. */
    private int count(int[] groups, int rows, int before, int[] counts) {
        int last = before;
        int descents = 0;
        for (int row = 0; row < rows; row++) {
            counts[groups[row] + 1]++;
            descents |= groups[row] - last;
            last = groups[row];
        }
        inOrder &= descents >= 0;
        return last;
    }

    private int[] sort(int[] values) {
        int[] ordered = memory.allocate(size);
        int[] next = starts.clone();
        int[][] batch = newBatch();
        int[] groups = new int[batch[0].length];
        for (int first = 0; first < size; first += ROWS_AT_A_TIME) {
            groupsOfRows(first, batch, groups);
            scatter(values, first, rowsFrom(first), groups, next, ordered);
        }
        return ordered;
    }

    private static void scatter(int[] values, int first, int rows, int[] groups, int[] next, int[] ordered) {
        for (int row = 0; row < rows; row++) {
            ordered[next[groups[row]]++] = values[first + row];
        }
    }

    private void groupsOfRows(int first, int[][] batch, int[] groups) {
        int rows = rowsFrom(first);
        if (keys != null) {
            for (int position = 0; position < batch.length; position++) {
                System.arraycopy(source[keyColumns[position]], first, batch[position], 0, rows);
            }
            keys.internAll(batch, keyPositions, rows, groups);
            return;
        }
        int[] ids = source[keyColumns[0]];
        for (int row = 0; row < rows; row++) {
            groups[row] = ids[first + row] == Ids.NULL ? nullGroup : ids[first + row] - lowestId;
        }
    }
}
