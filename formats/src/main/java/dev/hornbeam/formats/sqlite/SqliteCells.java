package dev.hornbeam.formats.sqlite;

import dev.hornbeam.formats.table.CellTable;
import dev.hornbeam.formats.table.Cells;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.TemporaryFiles;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.io.File;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;
import org.sqlite.JDBC;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteLimits;

/** One table of an SQLite file, which is opened only for reading. Its views, triggers and virtual tables never run. */
public final class SqliteCells implements CellTable.Source {
    private static final String TABLES =
            "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type = 'table' AND substr(name, 1, 7) <> 'sqlite_' ORDER BY name";
    private static final String OTHERS =
            "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type IN ('view', 'virtual') ORDER BY name";
    private static final int LONGEST_VALUE = 16 << 20;

    private final Input input;
    private final String table;
    private final List<String> headings = new ArrayList<>();
    private final Set<String> notes = new LinkedHashSet<>(
            List.of("SQLite: only the rows are taken. For keys, defaults and checks, load the output of .dump"));

    public SqliteCells(Input input, String table) {
        this.input = input;
        this.table = table;
        List<String> others = names(input, OTHERS);
        if (!others.isEmpty() && tablesIn(input).indexOf(table) == 0) {
            notes.add("skipped the views and virtual tables " + String.join(", ", others));
        }
    }

    public static List<String> tablesIn(Input input) {
        return names(input, TABLES);
    }

    /** The same database in one file. Its latest commits may lie in a write-ahead log beside it, which a plain copy would miss. */
    public static Input withItsLog(Input input) throws IOException {
        if (new File(input.file().toRealPath() + "-wal").length() == 0) {
            return input;
        }
        Path whole = TemporaryFiles.named();
        try {
            connect(input, connection -> {
                try (PreparedStatement copy = connection.prepareStatement("VACUUM INTO ?")) {
                    copy.setString(1, whole.toString());
                    copy.execute();
                }
            });
            return input.derive(input.name(), out -> Files.copy(whole, out));
        } finally {
            Files.delete(whole);
        }
    }

    private static List<String> names(Input input, String query) {
        List<String> names = new ArrayList<>();
        query(input, query, rows -> {
            while (rows.next()) {
                names.add(rows.getString(1));
            }
        });
        return names;
    }

    @Override
    public void forEach(ObjLongConsumer<List<Value>> sink) {
        query(input, "SELECT * FROM \"" + table.replace("\"", "\"\"") + '"', rows -> {
            ResultSetMetaData about = rows.getMetaData();
            List<String> declared = new ArrayList<>();
            headings.clear();
            for (int column = 1; column <= about.getColumnCount(); column++) {
                headings.add(about.getColumnName(column));
                declared.add(Texts.lower(about.getColumnTypeName(column)));
            }
            for (long number = 1; rows.next(); number++) {
                List<Value> row = new ArrayList<>();
                for (String type : declared) {
                    row.add(value(rows.getObject(row.size() + 1), type, headings.get(row.size())));
                }
                sink.accept(row, number);
            }
        });
    }

    /** SQLite has no dates and no truth values, so a column's declaration says what its texts and integers stand for. */
    private Value value(@Nullable Object cell, String declared, String column) {
        if (cell instanceof byte[] bytes) {
            notes.add("the bytes in " + column + " are kept as hexadecimal text");
            return Cells.ofBytes(bytes);
        } else if (cell instanceof Double number) {
            return number.isInfinite() ? Value.of(number.toString()) : Cells.ofNumber(BigDecimal.valueOf(number));
        }
        Value value = cell == null
                ? Value.NULL
                : cell instanceof Number number ? Value.of(number.longValue()) : Value.of(cell.toString());
        Type meant = switch (declared) {
            case "date" -> Type.DATE;
            case "datetime", "timestamp" -> Type.TIMESTAMP;
            case "bool", "boolean" -> Type.BOOLEAN;
            default -> value.type();
        };
        return Objects.requireNonNullElse(Cells.convert(value, meant), value);
    }

    private interface Use<T> {
        void of(T opened) throws SQLException;
    }

    private static void query(Input input, String query, Use<ResultSet> reading) {
        connect(input, connection -> {
            connection.setLimit(SQLiteLimits.SQLITE_LIMIT_LENGTH, LONGEST_VALUE);
            try (Statement statement = connection.createStatement();
                    ResultSet rows = statement.executeQuery(query)) {
                reading.of(rows);
            }
        });
    }

    private static void connect(Input input, Use<SQLiteConnection> use) {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(true);
        try (SQLiteConnection connection =
                        JDBC.createConnection("jdbc:sqlite:" + input.file().toUri(), config.toProperties());
                Statement statement = connection.createStatement()) {
            statement.execute("PRAGMA trusted_schema = OFF");
            use.of(connection);
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        } catch (SQLException failure) {
            throw FileProblems.unreadable(input.name(), new IOException(failure.getMessage(), failure));
        }
    }

    @Override
    public List<String> headings() {
        return headings;
    }

    @Override
    public String unit() {
        return "row";
    }

    @Override
    public List<String> notes() {
        return List.copyOf(notes);
    }
}
