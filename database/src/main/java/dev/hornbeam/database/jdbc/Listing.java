package dev.hornbeam.database.jdbc;

import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.storage.schema.SqlType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.avatica.Meta;
import org.jspecify.annotations.Nullable;

/** A few rows that go to the driver in one frame. */
final class Listing {
    private final List<String> names;
    private final List<SqlType> types;
    private final List<Object> rows = new ArrayList<>();

    /** A column whose name ends in # holds integers, and one that ends in ? truth values. */
    Listing(String heading) {
        List<String> words = List.of(heading.split(" "));
        this.names = words.stream().map(name -> name.replaceAll("[#?]", "")).toList();
        this.types = words.stream()
                .map(name -> new SqlType(
                        name.endsWith("#")
                                ? SqlType.Kind.INTEGER
                                : name.endsWith("?") ? SqlType.Kind.BOOLEAN : SqlType.Kind.VARCHAR))
                .toList();
    }

    Listing(Heading heading) {
        this.names = heading.names();
        this.types = JdbcTypes.of(heading);
    }

    /** The columns that are not given are null. */
    Listing add(@Nullable Object... values) {
        rows.add(Arrays.asList(Arrays.copyOf(values, names.size())));
        return this;
    }

    void addValues(List<Value> row) {
        add(IntStream.range(0, row.size())
                .mapToObj(i -> JdbcTypes.toWire(row.get(i), types.get(i)))
                .toArray());
    }

    Meta.MetaResultSet result(String connectionId, int statementId) {
        return Meta.MetaResultSet.create(
                connectionId,
                statementId,
                true,
                JdbcTypes.signature("", names, types, List.of()),
                new Meta.Frame(0, true, rows));
    }
}
