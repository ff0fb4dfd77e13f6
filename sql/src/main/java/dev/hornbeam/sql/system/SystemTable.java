package dev.hornbeam.sql.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.ObjectRef;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A relation of pg_catalog, as pg_catalog.sql declares it: a table with its columns, or a view with its query. */
public record SystemTable(String name, List<String> columns, List<DataType> types, List<SqlToken> query) {
    public static final String SCHEMA = "pg_catalog";

    private static final Map<String, SystemTable> ALL = read();

    public static Optional<SystemTable> find(String name) {
        return Optional.ofNullable(ALL.get(Texts.lower(name)));
    }

    static Collection<SystemTable> all() {
        return ALL.values();
    }

    private static Map<String, SystemTable> read() {
        Map<String, SystemTable> all = new TreeMap<>();
        try (InputStream file = requireNonNull(SystemTable.class.getResourceAsStream("pg_catalog.sql"))) {
            for (Tokens statement :
                    Tokens.statements(new Source(SCHEMA, new String(file.readAllBytes(), UTF_8)), Meter.NONE)) {
                boolean isView = statement.next().is("view");
                String name = statement.name();
                List<Tokens> columns =
                        isView ? List.of() : statement.parenthesised().split();
                statement.accept("as");
                all.put(
                        name,
                        new SystemTable(
                                name,
                                columns.stream().map(Tokens::name).toList(),
                                columns.stream().map(SystemTable::typeIn).toList(),
                                statement.rest()));
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return all;
    }

    private static DataType typeIn(Tokens column) {
        DataType type = DataType.named(column.next().text()).orElseThrow();
        return column.accept("[") ? type.array() : type;
    }

    /** The value of a column in a row that names only some. The others are false, zero, the empty "char" or null. */
    public @Nullable Object valueIn(Map<String, Object> row, int column) {
        Object value = row.get(columns.get(column));
        DataType type = types.get(column);
        if (value != null) {
            return value instanceof Integer number ? (Object) number.longValue() : value;
        } else if (type.isObjectRef()) {
            return new ObjectRef(0, "-");
        }
        return type.equals(DataType.BOOLEAN)
                ? (Object) false
                : type.isInteger() ? (Object) 0L : type.alias() == DataType.Alias.CHAR ? "" : null;
    }
}
