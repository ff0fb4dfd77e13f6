package dev.hornbeam.server.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.hornbeam.server.cli.Eventually;
import java.math.BigDecimal;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DriverTest extends BothDrivers {
    private static final String ENDLESS =
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 3000) SELECT count(*) FROM n a, n b, n c, n d WHERE a.i + b.i + c.i + d.i < 0";

    @Test
    void namesAndTextsAreWhatUsersWrite() throws SQLException {
        run(
                "CREATE TABLE edge (value TEXT, user TEXT, level INT, depth INT)",
                "INSERT INTO edge VALUES ('東京', 'u', 1, 2), ('?', 'v', 3, 4)");
        for (String table : List.of("edge", "EDGE", "\"edge\"")) {
            assertThat(query("SELECT value, user, level, depth FROM " + table + " WHERE value = '東京'"))
                    .containsExactly("東京,u,1,2");
        }
    }

    @Test
    void metadataListsTablesRelationsAndKeys() throws SQLException {
        run(
                "CREATE TABLE x_node (id BIGINT PRIMARY KEY, born DATE, parent BIGINT REFERENCES x_node)",
                "CREATE RULES x AS $$ x_born(Day) :- x_node(_, Day, _). $$");
        DatabaseMetaData about = connection.getMetaData();
        assertThat(Jdbc.rows(about.getTables(connection.getCatalog(), null, "x\\_%", null)))
                .satisfiesExactly(
                        row -> assertThat(row).contains(",x_node,TABLE,"),
                        row -> assertThat(row).contains(",x_born,VIEW,"));
        assertThat(Jdbc.rows(about.getColumns(null, null, "X_BORN", "%")))
                .singleElement()
                .asString()
                .contains(",day," + Types.DATE + ",DATE,");
        assertThat(Jdbc.rows(about.getPrimaryKeys(null, null, "x_node")))
                .singleElement()
                .asString()
                .contains(",x_node,id,1,");
        assertThat(Jdbc.rows(about.getImportedKeys(null, null, "x_node")))
                .singleElement()
                .asString()
                .contains(",x_node,id,", ",x_node,parent,");
    }

    /** Tools call whatever they like of it, and give up at the first exception. */
    @Test
    void everyMetadataMethodAnswers() {
        assertThat(DatabaseMetaData.class.getDeclaredMethods()).allSatisfy(method -> {
            Object[] arguments = Arrays.stream(method.getParameterTypes())
                    .map(type -> type == int.class ? (Object) 1 : type == boolean.class ? (Object) false : null)
                    .toArray();
            Object answer =
                    assertDoesNotThrow(() -> method.invoke(connection.getMetaData(), arguments), method.getName());
            if (answer instanceof ResultSet rows) {
                assertDoesNotThrow(() -> Jdbc.rows(rows), method.getName());
            }
        });
    }

    @Test
    void aTimeoutStopsTheWork() throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.setQueryTimeout(1);
            assertThatThrownBy(() -> statement.executeQuery(ENDLESS).next()).isInstanceOf(SQLTimeoutException.class);
        }
        assertThat(remote ? server.runningQueries() : 0).isZero();
    }

    @Test
    void aCancelStopsTheWork() throws SQLException {
        try (Statement statement = connection.createStatement()) {
            CompletableFuture<SQLException> running = CompletableFuture.supplyAsync(() -> catchThrowableOfType(
                    SQLException.class, () -> statement.executeQuery(ENDLESS).next()));
            Eventually.holds(
                    "it stops",
                    () -> assertDoesNotThrow(() -> {
                        statement.cancel();
                        return running.isDone();
                    }));
            assertThat(running.join().getSQLState()).isEqualTo("57014");
            assertThat(Jdbc.rows(statement.executeQuery("SELECT 1"))).containsExactly("1");
        }
        assertThat(remote ? server.runningQueries() : 0).isZero();
    }

    @Test
    void aTimestampKeepsItsMicroseconds() throws SQLException {
        run("CREATE TABLE t (at TIMESTAMP, n INTEGER)");
        for (String text : List.of("2026-06-01 10:00:00.123456", "1969-12-31 23:59:59.999999")) {
            try (PreparedStatement insert = connection.prepareStatement("INSERT INTO t VALUES (?, 0)")) {
                insert.setTimestamp(1, java.sql.Timestamp.valueOf(text));
                insert.execute();
            }
            run("UPDATE t SET n = n + 1");
            try (ResultSet row = connection.createStatement().executeQuery("SELECT at FROM t WHERE n = 1")) {
                assertThat(row.next()).isTrue();
                assertThat(List.of(row.getString(1), row.getTimestamp(1).toString()))
                        .containsOnly(text);
            }
        }
    }

    @Test
    void aTimestampIsTheSameInAnyTimeZone() throws SQLException {
        run(
                "CREATE TABLE t (at TIMESTAMP, day DATE)",
                "INSERT INTO t VALUES (TIMESTAMP '2026-06-01 10:00:00', DATE '1500-06-01')");
        TimeZone usual = TimeZone.getDefault();
        for (String zone : List.of("Asia/Tokyo", "America/Los_Angeles", "UTC")) {
            TimeZone.setDefault(TimeZone.getTimeZone(zone));
            try (Connection abroad = connect();
                    ResultSet row = abroad.createStatement().executeQuery("SELECT * FROM t")) {
                assertThat(row.next()).isTrue();
                assertThat(List.of(row.getTimestamp(1), row.getObject(1)))
                        .map(Object::toString)
                        .containsOnly("2026-06-01 10:00:00.0");
                assertThat(List.of(row.getDate(2), row.getObject(2), row.getObject(2, LocalDate.class)))
                        .map(Object::toString)
                        .containsOnly("1500-06-01");
                assertThat(row.getObject(1, LocalDateTime.class)).isEqualTo("2026-06-01T10:00");
                assertThat(Jdbc.query(
                                abroad,
                                "SELECT at FROM t WHERE at = ? AND day = ?",
                                Timestamp.valueOf("2026-06-01 10:00:00"),
                                LocalDate.of(1500, 6, 1)))
                        .containsExactly("2026-06-01 10:00:00");
                // Clocks in Los Angeles skip this hour.
                assertThat(Jdbc.query(
                                abroad,
                                "?- T = $time, D = $day.",
                                LocalDateTime.of(2026, 3, 8, 2, 30),
                                java.sql.Date.valueOf("2026-03-08")))
                        .containsExactly("2026-03-08 02:30:00,2026-03-08");
            } finally {
                TimeZone.setDefault(usual);
            }
        }
    }

    @Test
    void valuesComeBackAsTheyWent() throws SQLException {
        run("CREATE TABLE v (n BIGINT, d DECIMAL(30, 10), b BOOLEAN, day DATE, t TEXT)");
        try (PreparedStatement insert = connection.prepareStatement("INSERT INTO v VALUES (?, ?, ?, ?, ?)")) {
            for (Object[] row : new Object[][] {
                {Long.MIN_VALUE, new BigDecimal("12345678901234567890.0123456789"), true, LocalDate.of(1999, 12, 31), ""
                },
                new Object[5]
            }) {
                for (int i = 0; i < row.length; i++) {
                    insert.setObject(i + 1, row[i]);
                }
                insert.addBatch();
            }
            assertThat(insert.executeBatch()).containsExactly(1, 1);
        }
        for (String select : List.of("SELECT * FROM v", "?- v(N, D, B, Day, T).")) {
            assertThat(query(select))
                    .containsExactlyInAnyOrder(
                            "-9223372036854775808,12345678901234567890.0123456789,true,1999-12-31,",
                            "null,null,null,null,null");
        }
    }

    @Test
    void errorsHaveRealStatesAndNoServerStack() throws SQLException {
        run("CREATE TABLE k (id INT PRIMARY KEY)", "INSERT INTO k VALUES (1)");
        Map.of(
                        "SELEKT",
                        "42601",
                        "SELECT * FROM nowhere",
                        "42S02",
                        "SELECT no FROM k",
                        "42S22",
                        "INSERT INTO k VALUES (1)",
                        "23505",
                        "INSERT INTO k VALUES (NULL)",
                        "23502",
                        "SELECT 1 / (id - 1) FROM k",
                        "22012")
                .forEach((sql, state) -> {
                    SQLException failure = Jdbc.failure(connection, sql);
                    assertThat(failure.getSQLState()).as(failure.getMessage()).isEqualTo(state);
                    assertThat(failure.getMessage()).doesNotContain("Exception", "\tat ");
                });
    }

    @Test
    void aBatchTakesEffectWholeOrNotAtAll() throws SQLException {
        run("CREATE TABLE k (id INT PRIMARY KEY)");
        try (Statement batch = connection.createStatement()) {
            batch.addBatch("INSERT INTO k VALUES (1)");
            batch.addBatch("INSERT INTO k VALUES (1)");
            assertThatThrownBy(batch::executeBatch).isInstanceOf(BatchUpdateException.class);
        }
        assertThat(query("SELECT * FROM k")).isEmpty();
    }

    @Test
    void aTransactionsRecursionSeesItsOwnWritesAndNoOthers() throws SQLException {
        edges(12);
        run("CREATE RULES p AS $$ path(X, Y) :- e(X, Y) ; path(X, Z), e(Z, Y). $$");
        try (Connection other = connect()) {
            connection.setAutoCommit(false);
            run("INSERT INTO e VALUES (2, 3)");
            assertThat(query("?- path($from, Y).", 1)).containsExactlyInAnyOrder("2", "3");
            assertThat(Jdbc.query(other, "SELECT y FROM path WHERE x = 1")).containsExactly("2");
            connection.rollback();
            run("INSERT INTO e VALUES (2, 4)");
            connection.commit();
            assertThat(Jdbc.query(other, "SELECT y FROM path WHERE x = 1")).containsExactlyInAnyOrder("2", "4");
        }
    }

    @Test
    void readersNeverSeeARowBetweenTwoTables() throws Exception {
        run(
                "CREATE TABLE here (id INT)",
                "CREATE TABLE there (id INT)",
                "INSERT INTO here VALUES (0), (1), (2), (3)",
                "CREATE RULES both AS $$ at(X, here) :- here(X). at(X, there) :- there(X). $$");
        ExecutorService threads = Executors.newCachedThreadPool();
        List<Future<?>> writers = IntStream.range(0, 4)
                .<Future<?>>mapToObj(id -> threads.submit(() -> moveToAndFro(id)))
                .toList();
        do {
            assertThat(query("SELECT id FROM here UNION ALL SELECT id FROM there"))
                    .containsExactlyInAnyOrder("0", "1", "2", "3");
            assertThat(query("?- at(X, Where)."))
                    .map(row -> row.charAt(0))
                    .containsExactlyInAnyOrder('0', '1', '2', '3');
        } while (!writers.stream().allMatch(Future::isDone));
        threads.shutdown();
        for (Future<?> writer : writers) {
            writer.get();
        }
    }

    private boolean moveToAndFro(int id) throws SQLException {
        try (Connection writer = connect()) {
            writer.setAutoCommit(false);
            for (int move = 0; move < 40; move++) {
                Jdbc.run(
                        writer,
                        "DELETE FROM " + (move % 2 == 0 ? "here" : "there") + " WHERE id = " + id,
                        "INSERT INTO " + (move % 2 == 0 ? "there" : "here") + " VALUES (" + id + ")");
                writer.commit();
            }
        }
        return true;
    }
}
