package dev.hornbeam.storage.store;

import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.block.ValueBytes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;
import org.jspecify.annotations.Nullable;

/** A stored row. Its id is never used again, and is negative while the row is not yet written. An update is a new row. */
public final class Row {
    /** Its values and its id, as one generation of the cache has encoded them. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Encoded(Object generationMark, int[] ids) {}

    private final long id;
    private final List<Value> values;
    private volatile @Nullable Encoded encoded;

    public Row(long id, List<Value> values) {
        this.id = id;
        this.values = values;
    }

    public long id() {
        return id;
    }

    public List<Value> values() {
        return values;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Row that && id == that.id && values.equals(that.values));
    }

    @Override
    public int hashCode() {
        return Long.hashCode(id);
    }

    @Override
    public String toString() {
        return id + " " + values;
    }

    /** The values and then the id. They are remembered, since each commit to a table encodes all of its changed rows again. */
    int[] idsIn(Object generationMark, Coding coding) {
        Encoded known = encoded;
        if (known == null || known.generationMark() != generationMark) {
            known = new Encoded(
                    generationMark,
                    Stream.concat(values.stream(), Stream.of(Value.of(id)))
                            .mapToInt(coding::encode)
                            .toArray());
            encoded = known;
        }
        return known.ids();
    }

    public List<Value> project(int[] columns) {
        Value[] key = new Value[columns.length];
        Arrays.setAll(key, i -> values.get(columns[i]));
        return Arrays.asList(key);
    }

    /** One row of columns whose last holds the id. */
    static Row of(int[][] columns, int row, Coding coding) {
        Value[] values = new Value[columns.length - 1];
        for (int column = 0; column < values.length; column++) {
            values[column] = coding.decode(columns[column][row]);
        }
        return new Row(((Value.Int) coding.decode(columns[values.length][row])).number(), Arrays.asList(values));
    }

    static Row read(ByteBuffer in, int arity) {
        long id = DataUtils.readVarLong(in);
        Value[] values = new Value[arity];
        for (int column = 0; column < arity; column++) {
            values[column] = ValueBytes.read(in);
        }
        return new Row(id, Arrays.asList(values));
    }

    void write(WriteBuffer out) {
        out.putVarLong(id);
        for (Value value : values) {
            ValueBytes.write(value, out);
        }
    }

    /** Roughly what its values take when they are written. */
    long bytes() {
        long bytes = 0;
        for (Value value : values) {
            bytes +=
                    Long.BYTES + (value instanceof Value.Text text ? text.text().length() : 0);
        }
        return bytes;
    }

    static long bytesOf(Collection<Row> rows) {
        long bytes = 0;
        for (Row row : rows) {
            bytes += row.bytes();
        }
        return bytes;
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
