package dev.hornbeam.engine;

import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** The rows of a result, read once. Reading may do the work, and so may throw {@link HornbeamException}. */
public interface RowStream extends AutoCloseable {
    List<Column> columns();

    /** Moves to the next row, and returns false if there is none. */
    boolean next();

    Value get(int column);

    /** Consumes the remaining rows, and returns how many there were. */
    default long count() {
        long count = 0;
        while (next()) {
            count++;
        }
        return count;
    }

    /** Counters of the work done so far, by name. */
    default Map<String, Long> stats() {
        return Map.of();
    }

    default List<Value> row() {
        Value[] values = new Value[columns().size()];
        Arrays.setAll(values, this::get);
        return List.of(values);
    }

    /** Consumes the remaining rows. */
    default List<List<Value>> toList() {
        List<List<Value>> rows = new ArrayList<>();
        while (next()) {
            rows.add(row());
        }
        return rows;
    }

    @Override
    default void close() {}

    static RowStream of(List<Column> columns, List<List<Value>> rows) {
        return new RowStream() {
            private int position = -1;

            @Override
            public List<Column> columns() {
                return columns;
            }

            @Override
            public boolean next() {
                position = Math.min(position + 1, rows.size());
                return position < rows.size();
            }

            @Override
            public Value get(int column) {
                return rows.get(position).get(column);
            }
        };
    }
}
