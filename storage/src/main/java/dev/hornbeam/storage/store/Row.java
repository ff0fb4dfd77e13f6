package dev.hornbeam.storage.store;

import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.List;

/** A stored row. Its id is never used again, and is negative while the row is not yet written. An update is a new row. */
public record Row(long id, List<Value> values) {
    public List<Value> project(int[] columns) {
        Value[] key = new Value[columns.length];
        Arrays.setAll(key, i -> values.get(columns[i]));
        return Arrays.asList(key);
    }

    /** The row's share of its table's checksum. It is stored, so it must stay the same in every release. */
    long checksum() {
        long hash = id;
        for (Value value : values) {
            long part = value.isNull()
                    ? -1
                    : value instanceof Value.Int integer
                            ? integer.number()
                            : value.toString().hashCode();
            hash = (Long.rotateLeft(hash, 31) + part) * 0x9E3779B97F4A7C15L;
        }
        return hash ^ (hash >>> 32);
    }

    /** Adds the values, and then the id. */
    void addTo(TableBuilder table, Coding coding) {
        table.startRow();
        for (int column = 0; column < values.size(); column++) {
            table.set(column, coding.encode(values.get(column)));
        }
        table.set(values.size(), coding.encode(Value.of(id)));
    }
}
