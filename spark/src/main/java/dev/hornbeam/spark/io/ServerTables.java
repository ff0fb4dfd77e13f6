package dev.hornbeam.spark.io;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.client.RemoteDriver;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.JavaValues;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Reads stored tables from a Hornbeam server, all from one snapshot. */
public final class ServerTables {
    private ServerTables() {}

    /** Adds those of the {@code wanted} tables that the server has, and returns the names of all that it has. */
    public static Set<String> read(String url, String token, Set<String> wanted, ClusterTables into) {
        Properties login = new Properties();
        login.setProperty("password", token);
        try (Connection server = requireNonNull(new RemoteDriver().connect("jdbc:hornbeam:" + url, login))) {
            server.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
            server.setAutoCommit(false);
            Set<String> names = new TreeSet<>();
            try (ResultSet tables = server.getMetaData().getTables(null, null, "%", new String[] {"TABLE"})) {
                while (tables.next()) {
                    names.add(Schema.tableName(tables.getString("TABLE_NAME")));
                }
            }
            for (String name : names.stream().filter(wanted::contains).toList()) {
                try (Statement statement = server.createStatement()) {
                    String all = "SELECT * FROM \"" + name.replace("\"", "\"\"") + '"';
                    List<Column> columns =
                            columnsOf(statement.executeQuery(all + " LIMIT 0").getMetaData());
                    boolean hasTimestamps = columns.stream().anyMatch(column -> column.type() == Type.TIMESTAMP);
                    ResultSet rows = statement.executeQuery(hasTimestamps ? withTimestampsAsText(name, columns) : all);
                    into.add(name, columns, sink -> copy(rows, columns, sink, url));
                }
            }
            return names;
        } catch (SQLException failure) {
            throw failed(url, failure);
        }
    }

    /** SQL, and JDBC's own type, would cut them to the millisecond. */
    private static String withTimestampsAsText(String table, List<Column> columns) {
        return IntStream.range(0, columns.size())
                        .mapToObj(i -> "_C" + i)
                        .collect(joining(", ", "?- " + Printer.text(table) + "(", ")"))
                + IntStream.range(0, columns.size())
                        .mapToObj(i -> ", X" + i
                                + (columns.get(i).type() == Type.TIMESTAMP ? " = concat(_C" + i + ")" : " = _C" + i))
                        .collect(joining());
    }

    private static List<Column> columnsOf(ResultSetMetaData described) throws SQLException {
        List<Column> columns = new ArrayList<>();
        for (int i = 1; i <= described.getColumnCount(); i++) {
            Type type = switch (described.getColumnType(i)) {
                case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT -> Type.INTEGER;
                case Types.DECIMAL, Types.NUMERIC, Types.REAL, Types.FLOAT, Types.DOUBLE -> Type.DECIMAL;
                case Types.BOOLEAN -> Type.BOOLEAN;
                case Types.DATE -> Type.DATE;
                case Types.TIMESTAMP -> Type.TIMESTAMP;
                default -> Type.TEXT;
            };
            columns.add(new Column(
                    described.getColumnLabel(i), type, described.isNullable(i) != ResultSetMetaData.columnNoNulls));
        }
        return columns;
    }

    private static void copy(ResultSet rows, List<Column> columns, Consumer<List<Value>> sink, String url) {
        try {
            while (rows.next()) {
                List<Value> row = new ArrayList<>();
                for (Column column : columns) {
                    boolean asText = column.type() == Type.TIMESTAMP;
                    Value value = JavaValues.read(rows, row.size() + 1, asText ? Type.TEXT : column.type());
                    row.add(
                            asText && !value.isNull()
                                    ? Times.timestamp(value.toString()).orElseThrow()
                                    : value);
                }
                sink.accept(row);
            }
        } catch (SQLException failure) {
            throw failed(url, failure);
        }
    }

    private static StorageException failed(String url, SQLException failure) {
        return new StorageException(
                Code.NETWORK_FAILURE,
                "cannot read from " + url + ": " + failure.getMessage(),
                "check --db and --token-file",
                failure);
    }
}
