package dev.hornbeam.database.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.UUID;

/**
 * Streams the result of a query on another database into a CSV file, which any Hornbeam, local or remote, then loads
 * with options that leave nothing to guess.
 */
public final class JdbcExport {
    private static final int FETCH_SIZE = 10_000;

    /** What a number or a time may be elsewhere, and is not here. */
    private static final Set<String> NOT_FINITE = Set.of("nan", "infinity", "-infinity", "inf", "-inf");

    private final String nullText = UUID.randomUUID().toString().substring(0, 13);
    private final Map<String, Type> wanted;
    private final Map<String, Type> types = new LinkedHashMap<>();
    private final List<String> notes = new ArrayList<>();

    private JdbcExport(Map<String, Type> wanted) {
        this.wanted = wanted;
    }

    /** The rows, the options that read them back exactly, and a line for each column that had to be text. */
    public record Export(Input rows, Map<String, String> options, List<String> notes) {}

    /** {@code wanted} are the types that the user gave to columns. */
    public static Export of(String url, String select, List<Path> driverJars, Map<String, Type> wanted)
            throws IOException {
        JdbcExport export = new JdbcExport(wanted);
        Input rows = Input.madeBy("the query's rows", out -> export.run(url, select, driverJars, out));
        return new Export(
                rows,
                Map.of(
                        "encoding",
                        "utf-8",
                        "delimiter",
                        "comma",
                        "header",
                        "true",
                        "skip-lines",
                        "0",
                        "decimal",
                        "point",
                        "null",
                        export.nullText,
                        "type",
                        export.types.entrySet().stream()
                                .map(column -> column.getKey() + "="
                                        + column.getValue().id())
                                .collect(joining(","))),
                export.notes);
    }

    private void run(String url, String select, List<Path> driverJars, OutputStream bytes) throws IOException {
        Writer out = new BufferedWriter(new OutputStreamWriter(bytes, UTF_8));
        try (URLClassLoader loader = new URLClassLoader(urls(driverJars), JdbcExport.class.getClassLoader());
                Connection connection = connect(url, loader)) {
            // PostgreSQL streams only inside a transaction.
            connection.setAutoCommit(false);
            try (Statement statement = connection.createStatement()) {
                statement.setFetchSize(FETCH_SIZE);
                if (connection.getMetaData().getDatabaseProductName().equals("PostgreSQL")) {
                    // Its driver passes on this machine's zone, which would decide the day of a cast and the text of an
                    // array.
                    statement.execute("SET TIME ZONE 'UTC'");
                }
                try (ResultSet rows = statement.executeQuery(select)) {
                    write(rows, out);
                    out.flush();
                }
            } finally {
                connection.rollback();
            }
        } catch (SQLException failure) {
            String message = "the source database says: "
                    + String.valueOf(failure.getMessage()).replace(url, "the URL");
            if (String.valueOf(failure.getSQLState()).startsWith("08")) {
                throw new StorageException(
                        Code.NETWORK_FAILURE, message, "check --from, and that the database is running", failure);
            }
            throw new InputException(Code.SQL_ERROR, message, "check --from and --select; nothing was loaded");
        }
    }

    private static URL[] urls(List<Path> jars) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (Path jar : jars) {
            if (!Files.isRegularFile(jar)) {
                throw FileProblems.unreadable(jar, new NoSuchFileException(jar.toString()));
            }
            urls.add(jar.toUri().toURL());
        }
        return urls.toArray(URL[]::new);
    }

    private static Connection connect(String url, ClassLoader loader) throws SQLException {
        for (Driver driver : ServiceLoader.load(Driver.class, loader)) {
            if (driver.acceptsURL(url)) {
                return driver.connect(url, new Properties());
            }
        }
        throw new InputException(
                Code.BAD_REQUEST,
                "no JDBC driver takes the URL in --from",
                "check that it begins like jdbc:postgresql://, or name the driver's jar with --driver");
    }

    private void write(ResultSet rows, Writer out) throws SQLException, IOException {
        ResultSetMetaData about = rows.getMetaData();
        List<String> labels = new ArrayList<>();
        for (int column = 1; column <= about.getColumnCount(); column++) {
            labels.add(about.getColumnLabel(column));
        }
        List<String> names = Names.ofColumns(labels);
        Type[] own = new Type[names.size()];
        boolean[] zoned = new boolean[names.size()];
        for (int column = 0; column < names.size(); column++) {
            zoned[column] = about.getColumnType(column + 1) == Types.TIMESTAMP_WITH_TIMEZONE
                    || "timestamptz".equalsIgnoreCase(about.getColumnTypeName(column + 1));
            own[column] = zoned[column] ? Type.TIMESTAMP : typeOf(about, column + 1);
            types.put(names.get(column), own[column]);
        }
        types.putAll(wanted);
        out.write(String.join(",", names) + "\n");
        while (rows.next()) {
            for (int column = 0; column < names.size(); column++) {
                // As text, since a driver's own objects bring time zones and binary fractions with them.
                String text = rows.getString(column + 1);
                if (text != null && own[column] != Type.TEXT && NOT_FINITE.contains(Texts.lower(text))) {
                    keepAsText(names.get(column), text);
                } else if (text != null && zoned[column]) {
                    text = new Value.Timestamp(rows.getObject(column + 1, OffsetDateTime.class)
                                    .withOffsetSameInstant(ZoneOffset.UTC)
                                    .toLocalDateTime())
                            .toString();
                }
                out.write(column == 0 ? "" : ",");
                out.write(text == null ? nullText : '"' + text.replace("\"", "\"\"") + '"');
            }
            out.write('\n');
        }
    }

    private void keepAsText(String column, String value) {
        Type type = requireNonNull(types.put(column, Type.TEXT));
        String remedy = "in --select, write nullif(" + column + ", '" + value + "') to make it null";
        if (type != Type.TEXT && wanted.containsKey(column)) {
            throw new InputException(
                    Code.BAD_DATA,
                    "column " + column + " is to be " + type.id() + ", and cannot hold " + value,
                    remedy);
        } else if (type != Type.TEXT) {
            notes.add("column " + column + " is text, because it holds " + value + "; " + remedy);
        }
    }

    /** What has no counterpart, such as an interval, keeps its value as text. */
    private static Type typeOf(ResultSetMetaData about, int column) throws SQLException {
        String name = Texts.lower(String.valueOf(about.getColumnTypeName(column)));
        return switch (about.getColumnType(column)) {
            case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT -> Type.INTEGER;
            case Types.DECIMAL, Types.NUMERIC, Types.REAL, Types.FLOAT, Types.DOUBLE ->
                name.equals("money") ? Type.TEXT : Type.DECIMAL;
            case Types.BOOLEAN, Types.BIT -> name.startsWith("bool") ? Type.BOOLEAN : Type.TEXT;
            case Types.DATE -> Type.DATE;
            case Types.TIMESTAMP -> Type.TIMESTAMP;
            default -> Type.TEXT;
        };
    }
}
