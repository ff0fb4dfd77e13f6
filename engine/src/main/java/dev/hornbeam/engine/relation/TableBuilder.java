package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.language.value.Value;
import java.util.List;

/** Collects rows into columns. */
public final class TableBuilder {
    private final int[][] columns;
    private final Memory memory;
    private int size;

    public TableBuilder(int arity, Memory memory) {
        this.columns = new int[arity][0];
        this.memory = memory;
    }

    public int size() {
        return size;
    }

    /** Makes room for this many rows in all. */
    public void reserve(long rows) {
        for (int column = 0; column < columns.length; column++) {
            if (columns[column].length < rows) {
                columns[column] = memory.grow(columns[column], rows);
            }
        }
    }

    /** Adds a row whose values are then given through {@link #set}. */
    public void startRow() {
        if (columns.length > 0 && size == columns[0].length) {
            reserve(size + 1L);
        }
        size++;
    }

    /** Sets a value of the newest row. */
    public void set(int column, int id) {
        columns[column][size - 1] = id;
    }

    public void add(int[] row) {
        startRow();
        for (int column = 0; column < columns.length; column++) {
            set(column, row[column]);
        }
    }

    public void add(List<Value> row, Coding coding) {
        startRow();
        for (int column = 0; column < columns.length; column++) {
            set(column, coding.encode(row.get(column)));
        }
    }

    /** Adds one row of some columns. */
    public void add(int[][] from, int row) {
        startRow();
        for (int column = 0; column < columns.length; column++) {
            set(column, from[column][row]);
        }
    }

    public void addAll(Rows rows) {
        Slice all = rows.scan(TupleSet.firstSlots(columns.length));
        reserve((long) size + all.to() - all.from());
        for (int row = all.from(); row < all.to(); row++) {
            add(all.columns(), row);
        }
    }

    public void clear() {
        size = 0;
    }

    /** Shows rows that are here now. The slice stays right while more are added. */
    public void show(int from, int to, Slice into) {
        into.show(columns, from, to);
    }

    /** The builder must not be used afterwards. */
    public Table build() {
        return new Table(columns, size, memory);
    }
}
