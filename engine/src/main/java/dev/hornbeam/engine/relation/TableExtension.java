package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table's rows, with the sets that one query builds from them. Many threads may read it. */
public final class TableExtension implements Extension {
    private final Rows rows;
    private final Memory memory;
    private final @Nullable SetRelation held;
    private final Orderings orderings;
    private final List<SetIndex> indexes = new ArrayList<>();

    public TableExtension(Rows rows, Memory memory) {
        this.rows = rows;
        this.held = rows.sets();
        this.memory = memory;
        this.orderings = new Orderings(memory);
    }

    @Override
    public long size() {
        return rows.size();
    }

    @Override
    public Profile profile() {
        return rows.profile();
    }

    @Override
    public Rows rows() {
        return rows;
    }

    @Override
    public Rows orderedBy(int column, Coding coding) {
        return orderings.of(rows, column, coding);
    }

    @Override
    public boolean isInMemory() {
        return rows.isInMemory();
    }

    @Override
    public synchronized SetIndex sets(int[] keyColumns, int setColumn, SetScratch scratch) {
        if (held != null) {
            return held.sets(keyColumns, setColumn, scratch);
        }
        for (SetIndex index : indexes) {
            if (index.has(keyColumns, setColumn)) {
                return index;
            }
        }
        SetIndex index = new SetIndex(keyColumns, setColumn, memory);
        int[] read = Arrays.copyOf(keyColumns, keyColumns.length + 1);
        read[keyColumns.length] = setColumn;
        Slice all = rows.scan(read);
        int[] numbers = new int[Math.min(SetIndex.ROWS_AT_A_TIME, all.to() - all.from())];
        int[][] batch = new int[rows.arity()][numbers.length];
        for (int first = all.from(); first < all.to(); first += numbers.length) {
            int count = Math.min(numbers.length, all.to() - first);
            for (int column : read) {
                System.arraycopy(all.columns()[column], first, batch[column], 0, count);
            }
            index.addRows(batch, count, numbers, scratch);
        }
        indexes.add(index);
        return index;
    }
}
