package dev.hornbeam.server.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class StatementsTest extends BothDrivers {
    @Test
    void generatedKeysOfOneWriteAndOfABatch() throws SQLException {
        run("CREATE TABLE t (name TEXT DEFAULT 'none', id SERIAL PRIMARY KEY)");
        try (PreparedStatement insert = connection.prepareStatement(
                        "INSERT INTO t (name) VALUES (?) -- one", Statement.RETURN_GENERATED_KEYS);
                Statement plain = connection.createStatement()) {
            for (String name : List.of("a", "b")) {
                insert.setString(1, name);
                insert.addBatch();
            }
            assertThat(insert.executeBatch()).containsExactly(1, 1);
            assertThat(Jdbc.rows(insert.getGeneratedKeys())).containsExactly("1", "2");
            assertThat(insert.execute()).isFalse();
            assertThat(Jdbc.rows(insert.getGeneratedKeys())).containsExactly("3");
            assertThat(plain.executeUpdate("INSERT INTO t DEFAULT VALUES", new String[] {"ID", "name"}))
                    .isEqualTo(1);
            assertThat(Jdbc.rows(plain.getGeneratedKeys())).containsExactly("4,none");
            assertThat(plain.executeUpdate("DELETE FROM t WHERE id = 1", new int[] {1}))
                    .isEqualTo(1);
            assertThat(Jdbc.rows(plain.getGeneratedKeys())).containsExactly("a");
            assertThat(plain.execute("SELECT 1", Statement.RETURN_GENERATED_KEYS))
                    .isTrue();
            assertThat(Jdbc.rows(plain.getGeneratedKeys())).isEmpty();
        }
    }

    @Test
    void savepoints() throws SQLException {
        edges(12);
        assertThat(catchThrowableOfType(SQLException.class, connection::setSavepoint)
                        .getSQLState())
                .isEqualTo("25P01");
        connection.setAutoCommit(false);
        Savepoint first = connection.setSavepoint("it's \"mine\"");
        run("INSERT INTO e VALUES (2, 3)");
        Savepoint second = connection.setSavepoint();
        run("DELETE FROM e");
        connection.rollback(second);
        assertThat(query("SELECT a FROM e")).containsExactlyInAnyOrder("1", "2");
        connection.rollback(first);
        assertThat(catchThrowableOfType(SQLException.class, () -> connection.rollback(second))
                        .getSQLState())
                .isEqualTo("3B001");
        connection.releaseSavepoint(first);
        connection.commit();
        assertThat(query("SELECT a FROM e")).containsExactly("1");
    }

    @Test
    void executeUpdateRefusesAQuery() throws SQLException {
        edges(12, 23);
        try (Statement plain = connection.createStatement();
                PreparedStatement prepared = connection.prepareStatement("SELECT a FROM e")) {
            assertThat(catchThrowableOfType(SQLException.class, () -> plain.executeUpdate("SELECT 1"))
                            .getSQLState())
                    .isEqualTo("07003");
            assertThat(catchThrowableOfType(SQLException.class, prepared::executeLargeUpdate)
                            .getSQLState())
                    .isEqualTo("07003");
            assertThat(plain.executeUpdate("DELETE FROM e RETURNING a")).isEqualTo(2);
        }
    }

    /** A pool drops a connection after an error in the state 0A000 or 08…. */
    @Test
    void whatTheDriverLacksDoesNotLookLikeABrokenConnection() throws SQLException {
        assertThat(connection.getTypeMap()).isEmpty();
        assertThat(Arrays.stream(Connection.class.getDeclaredMethods())
                        .filter(method -> method.getParameterCount() == 0
                                && !method.getName().equals("close")))
                .allSatisfy(method -> {
                    Throwable failure = catchThrowable(() -> method.invoke(connection));
                    assertThat(failure == null ? "" : ((SQLException) failure.getCause()).getSQLState())
                            .as(method.getName())
                            .isIn("", "HYC00", "25P01");
                });
    }

    @Test
    void aResultKnowsWhereItIsAndEndsWithItsStatement() throws SQLException {
        Statement statement = connection.createStatement();
        statement.setFetchSize(2);
        statement.setMaxRows(4);
        ResultSet rows = statement.executeQuery("SELECT generate_series(1, 100)");
        List<String> places = new ArrayList<>();
        do {
            places.add(rows.getRow() + (rows.isBeforeFirst() ? " before" : "") + (rows.isLast() ? " last" : ""));
        } while (rows.next());
        assertThat(places).containsExactly("0 before", "1", "2", "3", "4 last");
        statement.closeOnCompletion();
        ResultSet next = statement.executeQuery("SELECT generate_series(1, 100)");
        assertThat(List.of(rows.isClosed(), statement.isClosed())).containsExactly(true, false);
        next.close();
        assertThat(statement.isClosed()).isTrue();
        assertThat(remote ? server.runningQueries() : 0).isZero();
    }

    @Test
    void aPreparedStatementDescribesItselfAndWarningsArrive() throws SQLException {
        edges(12);
        try (PreparedStatement select = connection.prepareStatement("SELECT a AS first FROM e WHERE b = ?");
                Statement plain = connection.createStatement()) {
            assertThat(List.of(
                            select.getParameterMetaData().getParameterType(1),
                            select.getMetaData().getColumnLabel(1)))
                    .containsExactly(Types.INTEGER, "first");
            plain.execute("CREATE RULES r AS $$ r(X) :- e(X, Unused). $$");
            assertThat(plain.getWarnings().getMessage()).contains("Unused");
        }
    }

    @Test
    void columnsAreLabelledAsInTheFirstRelease() throws SQLException {
        edges(2);
        assertThat(labels("SELECT * FROM e x, e y, e z")).containsExactly("a", "b", "a0", "b0", "a1", "b1");
        assertThat(labels("SELECT x.b, x.a, y.a, x.a + 1 FROM e x, e y")).containsExactly("b", "a", "a2", "EXPR$2");
        assertThat(labels("SELECT a, b AS A FROM e")).containsExactly("a", "A");
        assertThat(labels("SELECT b, *, a FROM e")).containsExactly("b", "a", "b0", "a3");
        assertThat(labels("SELECT * FROM (VALUES (1)) v, UNNEST(ARRAY[1]) WITH ORDINALITY"))
                .containsExactly("v", "EXPR$0", "ORDINALITY");
    }

    private List<String> labels(String query) throws SQLException {
        List<String> labels = new ArrayList<>();
        try (Statement plain = connection.createStatement();
                ResultSet rows = plain.executeQuery(query)) {
            for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
                labels.add(rows.getMetaData().getColumnLabel(column));
            }
        }
        return labels;
    }

    @Test
    void forUpdateKeepsOtherWritersWaiting() throws Exception {
        edges(10);
        ExecutorService threads = Executors.newCachedThreadPool();
        Callable<Boolean> increments = () -> {
            try (Connection own = connect()) {
                own.setAutoCommit(false);
                for (int i = 0; i < 20; i++) {
                    int seen = Integer.parseInt(
                            Jdbc.query(own, "SELECT b FROM e FOR UPDATE").get(0));
                    Jdbc.run(own, "UPDATE e SET b = " + (seen + 1));
                    own.commit();
                }
            }
            return true;
        };
        for (Future<Boolean> done : threads.invokeAll(Collections.nCopies(4, increments))) {
            done.get();
        }
        threads.shutdown();
        assertThat(query("SELECT b FROM e")).containsExactly("80");
    }
}
