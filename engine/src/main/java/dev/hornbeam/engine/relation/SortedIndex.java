package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import org.jspecify.annotations.Nullable;

/** A table's columns copied into the order of a key by a counting sort, each when it is first read. */
final class SortedIndex implements Index {
    private final int[][] source;
    private final int size;
    private final int[] keyColumns;
    private final Memory memory;
    private final int[][] sorted;

    /** Numbers the keys; null where the key is one column of ids so close together that they serve as numbers. */
    private final @Nullable TupleSet keys;

    private final int lowestId;

    /** In a numbering by ids, null comes after them all, since its id is far from the integers. */
    private final int nullGroup;

    /** The rows of group g are {@code starts[g]} up to {@code starts[g + 1]}. */
    private final int[] starts;

    SortedIndex(int[][] source, int size, int[] keyColumns, Memory memory) {
        this.source = source;
        this.size = size;
        this.keyColumns = keyColumns.clone();
        this.memory = memory;
        this.sorted = new int[source.length][];
        int lowest = Integer.MAX_VALUE;
        int highest = Integer.MIN_VALUE;
        int[] first = source[keyColumns[0]];
        for (int row = 0; row < size; row++) {
            if (first[row] != Ids.NULL) {
                lowest = Math.min(lowest, first[row]);
                highest = Math.max(highest, first[row]);
            }
        }
        long span = Math.max(0, (long) highest - lowest + 1);
        this.lowestId = lowest;
        this.keys = keyColumns.length == 1 && span <= 4L * size + 64 ? null : numberKeys();
        this.nullGroup = (int) span;
        this.starts = memory.allocate((keys == null ? span + 1 : keys.size()) + 1);
        int[] key = new int[source.length];
        for (int row = 0; row < size; row++) {
            starts[groupOfRow(row, key) + 1]++;
        }
        for (int group = 1; group < starts.length; group++) {
            starts[group] += starts[group - 1];
        }
    }

    /** Runs under the table's lock, which also publishes the new columns to the threads that ask for them. */
    void include(int[] readColumns) {
        for (int column : readColumns) {
            if (sorted[column] == null) {
                int[] values = source[column];
                int[] ordered = memory.allocate(size);
                int[] next = starts.clone();
                int[] key = new int[source.length];
                for (int row = 0; row < size; row++) {
                    ordered[next[groupOfRow(row, key)]++] = values[row];
                }
                sorted[column] = ordered;
            }
        }
    }

    @Override
    public int find(int[] frame, int[] keySlots) {
        if (keys != null) {
            return keys.find(frame, keySlots);
        }
        int id = frame[keySlots[0]];
        long offset = (long) id - lowestId;
        int group = id == Ids.NULL ? nullGroup : offset >= 0 && offset < nullGroup ? (int) offset : NO_GROUP;
        return group != NO_GROUP && starts[group] < starts[group + 1] ? group : NO_GROUP;
    }

    @Override
    public void open(int group, Slice into) {
        into.show(sorted, starts[group], starts[group + 1]);
    }

    @Override
    public int groupLimit() {
        return starts.length - 1;
    }

    private TupleSet numberKeys() {
        TupleSet distinct = new TupleSet(keyColumns.length, memory);
        int[] key = new int[source.length];
        for (int row = 0; row < size; row++) {
            distinct.intern(keyOfRow(row, key), keyColumns);
        }
        return distinct;
    }

    private int groupOfRow(int row, int[] scratch) {
        if (keys != null) {
            return keys.find(keyOfRow(row, scratch), keyColumns);
        }
        int id = source[keyColumns[0]][row];
        return id == Ids.NULL ? nullGroup : id - lowestId;
    }

    private int[] keyOfRow(int row, int[] into) {
        for (int column : keyColumns) {
            into[column] = source[column][row];
        }
        return into;
    }
}
