package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** Finds rows in several tables of the same columns. */
final class TableLookup implements RowFinder {
    private final int[] keyColumns;
    private final int[] otherColumns;
    private final Index[] indexes;
    private final Slice slice = new Slice();

    TableLookup(List<Rows> tables, int arity, int[] keyColumns) {
        this.keyColumns = keyColumns;
        this.otherColumns = IntStream.range(0, arity)
                .filter(column -> Arrays.binarySearch(keyColumns, column) < 0)
                .toArray();
        this.indexes = tables.stream()
                .map(table -> table.index(keyColumns, otherColumns))
                .toArray(Index[]::new);
    }

    @Override
    public long count(int[] row) {
        long count = 0;
        for (Index index : indexes) {
            count += open(index, row) ? slice.to() - slice.from() : 0;
        }
        return count;
    }

    @Override
    public boolean forEach(int[] row, BooleanSupplier visitor) {
        for (Index index : indexes) {
            if (open(index, row)) {
                int[][] columns = slice.columns();
                for (int at = slice.from(), end = slice.to(); at < end; at++) {
                    for (int column : otherColumns) {
                        row[column] = columns[column][at];
                    }
                    if (!visitor.getAsBoolean()) {
                        return false;
                    }
                }
            }
        }
        return true;
    }

    private boolean open(Index index, int[] row) {
        int group = index.find(row, keyColumns);
        if (group != Index.NO_GROUP) {
            index.open(group, slice);
        }
        return group != Index.NO_GROUP;
    }
}
