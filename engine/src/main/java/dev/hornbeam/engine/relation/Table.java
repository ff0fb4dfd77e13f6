package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rows held in memory column by column, with indexes built on first use. Many threads may read it. */
public final class Table implements Rows {
    private final int[][] columns;
    private final int size;
    private final Memory memory;
    private final Map<List<Integer>, SortedIndex> indexes = new HashMap<>();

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

    @Override
    public synchronized Index index(int[] keyColumns, int[] readColumns) {
        if (keyColumns.length == 0) {
            return new WholeTable();
        }
        List<Integer> key = new ArrayList<>();
        for (int column : keyColumns) {
            key.add(column);
        }
        SortedIndex index = indexes.computeIfAbsent(key, unused -> new SortedIndex(columns, size, keyColumns, memory));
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
