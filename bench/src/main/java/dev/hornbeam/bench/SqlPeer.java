package dev.hornbeam.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** The process of a peer that has a JDBC driver. It loads a folder's tables in that peer's quickest way, and prints a query's rows. */
final class SqlPeer {
    private static final int BATCH = 10_000;

    private SqlPeer() {}

    static List<String> command(String url, Path tables, String type, String sql) {
        // A driver's start should not pay for the other drivers.
        boolean inHornbeamsJar = url.startsWith("jdbc:h2") || url.startsWith("jdbc:postgresql");
        String classes = Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> entry.endsWith("classes")
                        || entry.contains(inHornbeamsJar ? "hornbeam.jar" : url.split(":", -1)[1]))
                .collect(joining(File.pathSeparator));
        return Timing.words(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                "-cp",
                classes,
                SqlPeer.class.getName(),
                url,
                tables,
                type,
                sql);
    }

    public static void main(String[] arguments) throws IOException, SQLException {
        String url = arguments[0];
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement();
                Stream<Path> files = Files.list(Path.of(arguments[1]))) {
            if (url.startsWith("jdbc:postgresql")) {
                statement.execute("SET client_connection_check_interval = 200");
            }
            connection.setAutoCommit(false);
            for (Path file : files.toList()) {
                load(connection, url, file, arguments[2], url.startsWith("jdbc:postgresql"));
            }
            if (url.startsWith("jdbc:duckdb") && !arguments[3].contains("count(*)")) {
                statement.execute("COPY (" + arguments[3] + ") TO '/dev/stdout' (HEADER false, USE_TMP_FILE false)");
                return;
            }
            statement.setFetchSize(BATCH);
            print(statement.executeQuery(arguments[3]));
            connection.commit();
        }
    }

    /** Makes a table, with an index on each column where the peer gains by it. */
    static void load(Connection connection, String url, Path file, String type, boolean temporary)
            throws IOException, SQLException {
        String table = String.valueOf(file.getFileName()).replace(".csv", "");
        String quoted = "'" + file.toString().replace("'", "''") + "'";
        List<String> columns;
        try (BufferedReader lines = Files.newBufferedReader(file)) {
            columns = List.of(lines.readLine().split(",", -1));
        }
        try (Statement statement = connection.createStatement()) {
            statement.execute("CREATE " + (temporary ? "TEMPORARY " : "") + "TABLE " + table
                    + columns.stream().map(column -> column + " " + type).collect(joining(", ", " (", ")")));
            if (url.startsWith("jdbc:duckdb")) {
                statement.execute("COPY " + table + " FROM " + quoted + " (HEADER)");
                return;
            } else if (url.startsWith("jdbc:h2")) {
                statement.execute("INSERT INTO " + table + " SELECT * FROM CSVREAD(" + quoted + ")");
            } else {
                insert(connection, table, columns.size(), file, type);
            }
            List<String> key = new ArrayList<>(columns);
            for (String first : columns) {
                statement.execute(
                        "CREATE INDEX " + table + "_" + first + " ON " + table + " (" + String.join(", ", key) + ")");
                Collections.rotate(key, -1);
            }
            statement.execute(url.startsWith("jdbc:h2") ? "ANALYZE" : "ANALYZE " + table);
        }
    }

    private static void insert(Connection connection, String table, int columns, Path file, String type)
            throws IOException, SQLException {
        try (PreparedStatement insert = connection.prepareStatement(
                        "INSERT INTO " + table + " VALUES (?" + ", ?".repeat(columns - 1) + ")");
                BufferedReader lines = Files.newBufferedReader(file)) {
            lines.readLine();
            int count = 0;
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                String[] fields = line.split(",", -1);
                for (int i = 0; i < fields.length; i++) {
                    insert.setObject(i + 1, type.equals("INTEGER") ? Integer.valueOf(fields[i]) : fields[i]);
                }
                insert.addBatch();
                if (++count % BATCH == 0) {
                    insert.executeBatch();
                }
            }
            insert.executeBatch();
        }
    }

    private static void print(ResultSet rows) throws IOException, SQLException {
        Writer out = new BufferedWriter(new java.io.OutputStreamWriter(System.out, UTF_8), 1 << 16);
        int width = rows.getMetaData().getColumnCount();
        while (rows.next()) {
            for (int column = 1; column <= width; column++) {
                out.append(rows.getString(column)).append(column < width ? ',' : '\n');
            }
        }
        out.flush();
    }
}
