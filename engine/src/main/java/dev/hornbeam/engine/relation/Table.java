package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Rows held in memory column by column, with indexes built on first use. Many threads may read it. */
public final class Table implements Rows {
    private final int[][] columns;
    private final int size;
    private final Memory memory;

    /** Every small query asks for several, so they are found without a lock. */
    private final List<SortedIndex> indexes = new CopyOnWriteArrayList<>();

    private @Nullable Profile profile;

    /** Takes over the arrays, which may be longer than {@code size}. {@code memory} pays for the indexes. */
    public Table(int[][] columns, int size, Memory memory) {
        this.columns = columns;
        this.size = size;
        this.memory = memory;
    }

    @Override
    public int arity() {
        return columns.length;
    }

    @Override
    public long size() {
        return size;
    }

    public int get(int row, int column) {
        return columns[column][row];
    }

    public boolean hasRepeatedRow() {
        TupleSet seen = new TupleSet(arity(), Memory.UNCOUNTED);
        int[] slots = TupleSet.firstSlots(arity());
        int[] values = new int[arity()];
        for (int row = 0; row < size; row++) {
            for (int column : slots) {
                values[column] = columns[column][row];
            }
            if (!seen.add(values, slots)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public Index index(int[] keyColumns, int[] readColumns) {
        if (keyColumns.length == 0) {
            return new WholeTable();
        }
        SortedIndex index = known(keyColumns);
        return index != null && index.includes(readColumns) ? index : build(keyColumns, readColumns);
    }

    private @Nullable SortedIndex known(int[] keyColumns) {
        for (SortedIndex index : indexes) {
            if (index.hasKey(keyColumns)) {
                return index;
            }
        }
        return null;
    }

    private synchronized Index build(int[] keyColumns, int[] readColumns) {
        SortedIndex index = known(keyColumns);
        if (index == null) {
            int leading = 0;
            for (int place = 1; place < keyColumns.length; place++) {
                leading = profile().distinct(keyColumns[place]) > profile().distinct(keyColumns[leading])
                        ? place
                        : leading;
            }
            index = new SortedIndex(columns, size, keyColumns, leading, memory);
            indexes.add(index);
        }
        index.include(readColumns);
        return index;
    }

    @Override
    public synchronized Profile profile() {
        if (profile == null) {
            profile = Sample.of(columns, size);
        }
        return profile;
    }

    private final class WholeTable implements Index {
        @Override
        public int find(int[] frame, int[] keySlots) {
            return size == 0 ? NO_GROUP : 0;
        }

        @Override
        public void open(int group, Slice into) {
            into.show(columns, 0, size);
        }

        @Override
        public int groupLimit() {
            return 1;
        }
    }
}
