package dev.hornbeam.database.load;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.language.value.Type;
import java.io.IOException;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * Streams the result of a query on another database into a CSV file, which any Hornbeam, local or remote, then loads
 * with options that leave nothing to guess.
 */
public final class JdbcExport {
    private static final int FETCH_SIZE = 10_000;

    private JdbcExport() {}

    /** Returns the options that read {@code file} back exactly. */
    public static Map<String, String> export(String url, String select, List<Path> driverJars, Path file) {
        String nullText = UUID.randomUUID().toString().substring(0, 13);
        try (URLClassLoader loader = new URLClassLoader(urls(driverJars), JdbcExport.class.getClassLoader());
                Connection connection = connect(url, loader);
                Writer out = Files.newBufferedWriter(file)) {
            // PostgreSQL streams only inside a transaction.
            connection.setAutoCommit(false);
            try (Statement statement = connection.createStatement()) {
                statement.setFetchSize(FETCH_SIZE);
                try (ResultSet rows = statement.executeQuery(select)) {
                    String types = write(rows, nullText, out);
                    return Map.of(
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
                            nullText,
                            "type",
                            types);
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
        } catch (IOException failure) {
            throw FileProblems.unwritable(file, failure);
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

    private static String write(ResultSet rows, String nullText, Writer out) throws SQLException, IOException {
        ResultSetMetaData about = rows.getMetaData();
        List<String> labels = new ArrayList<>();
        List<Type> types = new ArrayList<>();
        for (int column = 1; column <= about.getColumnCount(); column++) {
            labels.add(about.getColumnLabel(column));
            types.add(typeOf(about, column));
        }
        List<String> names = Names.ofColumns(labels);
        out.write(String.join(",", names) + "\n");
        while (rows.next()) {
            for (int column = 0; column < types.size(); column++) {
                // As text, since a driver's own objects bring time zones and binary fractions with them.
                String text = rows.getString(column + 1);
                out.write(column == 0 ? "" : ",");
                out.write(text == null ? nullText : '"' + text.replace("\"", "\"\"") + '"');
            }
            out.write('\n');
        }
        return IntStream.range(0, names.size())
                .mapToObj(i -> names.get(i) + "=" + types.get(i).id())
                .collect(joining(","));
    }

    /** What has no counterpart, such as a timestamp with a zone, keeps its value as text. */
    private static Type typeOf(ResultSetMetaData about, int column) throws SQLException {
        String name = String.valueOf(about.getColumnTypeName(column)).toLowerCase(Locale.ROOT);
        return switch (about.getColumnType(column)) {
            case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT -> Type.INTEGER;
            case Types.DECIMAL, Types.NUMERIC, Types.REAL, Types.FLOAT, Types.DOUBLE ->
                name.equals("money") ? Type.TEXT : Type.DECIMAL;
            case Types.BOOLEAN, Types.BIT -> name.startsWith("bool") ? Type.BOOLEAN : Type.TEXT;
            case Types.DATE -> Type.DATE;
            case Types.TIMESTAMP -> name.endsWith("tz") ? Type.TEXT : Type.TIMESTAMP;
            default -> Type.TEXT;
        };
    }
}
