package dev.hornbeam.server.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each is a kind of fault that users have reported against another database. */
class RecursionCasesTest extends BothDrivers {
    private static final String FROM_ONE =
            "WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT b FROM r JOIN e ON a = x) SELECT x FROM r";
    private static final String FROM_ONE_ALL = FROM_ONE.replace("UNION", "UNION ALL");
    private static final String CLOSURE =
            "WITH RECURSIVE r(x, y) AS (SELECT a, b FROM e UNION SELECT p.x, q.y FROM r p JOIN r q ON p.y = q.x) ";

    @Test
    void unionEndsOnACycleAndLeavesNoWorkTable() throws SQLException {
        edges(12, 21);
        List<String> before = Jdbc.rows(connection.getMetaData().getTables(null, null, "%", null));
        assertThat(query(FROM_ONE)).containsExactlyInAnyOrder("1", "2");
        assertThat(query(FROM_ONE)).containsExactlyInAnyOrder("1", "2");
        assertThat(Jdbc.rows(connection.getMetaData().getTables(null, null, "%", null)))
                .isEqualTo(before);
    }

    @Test
    void unionAllOnACycleIsStoppedUnlessItHasALimit() throws SQLException {
        edges(11);
        SQLException failure = Jdbc.failure(connection, FROM_ONE_ALL);
        assertThat(failure.getSQLState()).isEqualTo("54000");
        assertThat(failure.getMessage()).containsPattern("UNION(?! ALL)");
        assertThat(query(FROM_ONE_ALL + " LIMIT 5")).containsExactly("1", "1", "1", "1", "1");
    }

    @Test
    void unionAllKeepsDuplicates() throws SQLException {
        edges(12, 13, 24, 34);
        assertThat(query(FROM_ONE_ALL)).containsExactlyInAnyOrder("1", "2", "3", "4", "4");
    }

    @Test
    void nonLinearRecursionLosesNoRow() throws SQLException {
        edges(12, 23, 34, 45);
        assertThat(query(CLOSURE + "SELECT x * 10 + y FROM r"))
                .containsExactlyInAnyOrder("12", "13", "14", "15", "23", "24", "25", "34", "35", "45");
    }

    @Test
    void mutualRecursion() throws SQLException {
        edges(1, 12, 23, 30);
        String both =
                "WITH RECURSIVE even(x) AS (SELECT 0 UNION SELECT b FROM odd JOIN e ON a = x), odd(x) AS (SELECT b FROM even JOIN e ON a = x) ";
        assertThat(query(both + "SELECT x FROM even")).containsExactlyInAnyOrder("0", "2");
        assertThat(query(both + "SELECT x FROM odd")).containsExactlyInAnyOrder("1", "3");
    }

    @Test
    void twoRecursiveBranches() throws SQLException {
        edges(12, 32);
        assertThat(query(FROM_ONE.replace("a = x", "a = x UNION SELECT a FROM r JOIN e ON b = x")))
                .containsExactlyInAnyOrder("1", "2", "3");
    }

    @Test
    void aBareParameterIsASeed() throws SQLException {
        edges(12, 23);
        try (PreparedStatement statement = connection.prepareStatement(FROM_ONE.replace("SELECT 1", "SELECT ?"))) {
            assertThat(Jdbc.query(statement, 1)).containsExactlyInAnyOrder("1", "2", "3");
            assertThat(Jdbc.query(statement, 2)).containsExactlyInAnyOrder("2", "3");
        }
    }

    @Test
    void eachCteKeepsItsOwnParameter() throws SQLException {
        assertThat(query(
                        "WITH RECURSIVE p(n) AS (SELECT 1 UNION SELECT n + 1 FROM p WHERE n < ?), q(n) AS (SELECT 1 UNION SELECT n + 1 FROM q WHERE n < ?) SELECT p.n FROM p JOIN q ON p.n = q.n",
                        3,
                        2))
                .containsExactlyInAnyOrder("1", "2");
    }

    @Test
    void unionIsDistinctWithoutRecursion() throws SQLException {
        assertThat(query("WITH RECURSIVE r(x) AS (SELECT 7 UNION SELECT 7) SELECT * FROM r"))
                .containsExactly("7");
    }

    @Test
    void theWordRecursiveMayBeLeftOut() throws SQLException {
        edges(12);
        assertThat(Jdbc.query(connection, FROM_ONE.replace("RECURSIVE ", ""))).containsExactlyInAnyOrder("1", "2");
    }

    @Test
    void negatingTheCteItselfIsRefused() throws SQLException {
        edges(12, 21);
        assertThat(Jdbc.failure(connection, FROM_ONE.replace("a = x", "a = x WHERE b NOT IN (SELECT x FROM r)"))
                        .getSQLState())
                .isEqualTo("42P19");
    }

    @Test
    void anOrgChartWithLevelsAndPaths() throws SQLException {
        run(
                "CREATE TABLE staff (id INT, name VARCHAR(5), manager INT)",
                "INSERT INTO staff VALUES (1, 'Ann', NULL), (2, 'Bo', 1), (3, 'Cyril', 2)");
        assertThat(query("""
                WITH RECURSIVE chart AS (
                  SELECT id, manager, 1 AS level, name AS path FROM staff WHERE manager IS NULL
                  UNION ALL SELECT s.id, s.manager, level + 1, path || ' > ' || s.name FROM staff s JOIN chart c ON s.manager = c.id)
                SELECT * FROM chart ORDER BY id""")).containsExactly("1,null,1,Ann", "2,1,2,Ann > Bo", "3,2,3,Ann > Bo > Cyril");
    }

    /** The whole closure has 32 million rows. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "WHERE x = ?",
                "WHERE y = ? + 8",
                "WHERE x IN (?, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 116, 117, 118, 119, 120, 121, 122, 123, 124, 125, 126, 127, 128, 129)",
                "JOIN few ON x = id WHERE id = ? OR id > 100"
            })
    void bindingsReachTheRecursion(String binding) throws SQLException {
        edges(12, 23, 34, 45, 56, 67, 78, 89);
        run(
                "INSERT INTO e WITH RECURSIVE n(i) AS (SELECT 1000 UNION ALL SELECT i + 1 FROM n WHERE i < 9000) SELECT i, i + 1 FROM n",
                "CREATE TABLE few AS SELECT a + 100 AS id FROM e WHERE a < 10 UNION VALUES (1), (999)",
                "CREATE RULES paths AS $$ path(X, Y) :- e(X, Y). path(X, Y) :- path(X, Z), path(Z, Y). $$");
        for (String select : List.of("SELECT x, y FROM path ", CLOSURE + "SELECT x, y FROM r ")) {
            assertThat(query(select + binding, 1)).hasSize(8);
            assertThat(query("EXPLAIN " + select + binding, 1).get(0)).contains("bound: ");
            if (remote) {
                JsonNode stats = server.http()
                        .sql(select + binding.replace("?", "1"))
                        .ok()
                        .json()
                        .get("stats");
                assertThat(stats.get("assertions_touched").asLong()).isBetween(8L, 100L);
            }
        }
    }
}
