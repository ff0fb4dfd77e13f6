package dev.hornbeam.storage.store;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.JavaValues;
import dev.hornbeam.storage.schema.TableDefinition;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The H2 table that holds one table's rows: {@code T<number>(ID, C0, C1, …)}. It remembers what has been deleted from
 * it for as long as an older snapshot may ask.
 */
final class DiskTable {
    /** A link in the chain of deletions. Readers hold the link at which they began, so old links are collected. */
    static final class Deletions {
        private final Collection<Row> rows;
        private volatile @Nullable Deletions next;

        Deletions(Collection<Row> rows) {
            this.rows = rows;
        }

        List<Row> since() {
            List<Row> later = new ArrayList<>();
            for (Deletions link = next; link != null; link = link.next) {
                later.addAll(link.rows);
            }
            return later;
        }
    }

    private static final int BATCH = 1000;

    final long number;
    final H2File file;
    private final List<Type> types;
    private final Set<String> indexes = new HashSet<>();
    private volatile Deletions latest = new Deletions(List.of());

    DiskTable(long number, TableDefinition definition, H2File file) {
        this.number = number;
        this.file = file;
        this.types = definition.columns().stream()
                .map(column -> column.type().valueType())
                .toList();
    }

    int arity() {
        return types.size();
    }

    Deletions latestDeletions() {
        return latest;
    }

    void create() {
        String columns = IntStream.range(0, arity())
                .mapToObj(i -> ", C" + i + " " + h2Type(types.get(i)))
                .collect(joining());
        file.write(connection ->
                H2File.execute(connection, "CREATE TABLE T" + number + "(ID BIGINT PRIMARY KEY" + columns + ")"));
    }

    static void drop(long number, H2File file) {
        file.write(connection -> H2File.execute(connection, "DROP TABLE IF EXISTS T" + number));
    }

    /** Adds rows whose ids follow {@code lastId}, after clearing away those that an abandoned load left there. */
    void insert(Connection connection, long lastId, Collection<Row> rows) throws SQLException {
        try (PreparedStatement clear = connection.prepareStatement("DELETE FROM T" + number + " WHERE ID > ?");
                PreparedStatement insert = connection.prepareStatement(
                        "INSERT INTO T" + number + " VALUES (?" + ", ?".repeat(arity()) + ")")) {
            clear.setLong(1, lastId);
            clear.executeUpdate();
            int batched = 0;
            for (Row row : rows) {
                insert.setLong(1, row.id());
                for (int column = 0; column < arity(); column++) {
                    insert.setObject(column + 2, JavaValues.toJava(row.values().get(column)));
                }
                insert.addBatch();
                if (++batched % BATCH == 0) {
                    insert.executeBatch();
                }
            }
            insert.executeBatch();
        }
    }

    /** Returns false if one of the rows is gone already. */
    boolean delete(Connection connection, Collection<Row> rows) throws SQLException {
        if (rows.isEmpty()) {
            return true;
        }
        // Before the rows go, so that a reader who misses one in H2 is sure to find it here.
        Deletions link = new Deletions(List.copyOf(rows));
        latest.next = link;
        latest = link;
        try (PreparedStatement delete = connection.prepareStatement("DELETE FROM T" + number + " WHERE ID = ?")) {
            for (Row row : rows) {
                delete.setLong(1, row.id());
                if (delete.executeUpdate() != 1) {
                    return false;
                }
            }
        }
        return true;
    }

    /** At most {@code count} rows with ids above {@code afterId} and up to {@code lastId}, in order of id. */
    List<Row> page(long afterId, long lastId, int count) {
        return select("ID > ? AND ID <= ? ORDER BY ID LIMIT " + count, List.of(Value.of(afterId), Value.of(lastId)));
    }

    /** The rows with the key, through an H2 index that is made when it is first needed. Column {@code arity} is the id. */
    List<Row> matching(int[] columns, List<Value> key) {
        for (int i = 0; i < columns.length; i++) {
            Type type = columns[i] == arity() ? Type.INTEGER : types.get(columns[i]);
            // H2 would convert the one to the other, and find 7 for '7'.
            if (!key.get(i).isNull()
                    && key.get(i).type() != type
                    && !(type == Type.DECIMAL && key.get(i).type().isNumber())) {
                return List.of();
            }
        }
        List<String> names = Arrays.stream(columns)
                .mapToObj(column -> column == arity() ? "ID" : "C" + column)
                .toList();
        if (!names.contains("ID")) {
            ensureIndex(names);
        }
        return select(
                names.stream().map(name -> name + " IS NOT DISTINCT FROM ?").collect(joining(" AND ")), key);
    }

    private synchronized void ensureIndex(List<String> columns) {
        String name = "I" + number + "_" + String.join("_", columns.subList(0, Math.min(columns.size(), 16)));
        if (!indexes.contains(name)) {
            file.write(connection -> H2File.execute(
                    connection,
                    "CREATE INDEX IF NOT EXISTS " + name + " ON T" + number + "(" + String.join(", ", columns) + ")"));
            indexes.add(name);
        }
    }

    private List<Row> select(String condition, List<Value> parameters) {
        return file.read(connection -> {
            try (PreparedStatement select =
                    connection.prepareStatement("SELECT * FROM T" + number + " WHERE " + condition)) {
                for (int i = 0; i < parameters.size(); i++) {
                    select.setObject(i + 1, JavaValues.toJava(parameters.get(i)));
                }
                List<Row> rows = new ArrayList<>();
                try (ResultSet found = select.executeQuery()) {
                    while (found.next()) {
                        Value[] values = new Value[arity()];
                        for (int column = 0; column < values.length; column++) {
                            values[column] = JavaValues.read(found, column + 2, types.get(column));
                        }
                        rows.add(new Row(found.getLong(1), Arrays.asList(values)));
                    }
                }
                return rows;
            }
        });
    }

    private static String h2Type(Type type) {
        return switch (type) {
            case TEXT, ANY -> "VARCHAR";
            case INTEGER -> "BIGINT";
            case DECIMAL -> "DECFLOAT";
            case BOOLEAN -> "BOOLEAN";
            case DATE -> "DATE";
            case TIMESTAMP -> "TIMESTAMP(9)";
        };
    }
}
