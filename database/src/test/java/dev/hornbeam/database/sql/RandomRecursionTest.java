package dev.hornbeam.database.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.testing.NaiveEvaluator;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded random recursive queries: linear ones against SQLite, and the others against the naive evaluator. */
class RandomRecursionTest {
    private static final int NODES = 6;

    private static String pick(Random random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static List<String> rows(Connection connection, String sql) throws SQLException {
        List<String> rows = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet found = statement.executeQuery(sql)) {
            while (found.next()) {
                StringJoiner row = new StringJoiner(",");
                for (int column = 1; column <= found.getMetaData().getColumnCount(); column++) {
                    row.add(Objects.toString(found.getString(column), ""));
                }
                rows.add(row.toString());
            }
        }
        return rows.stream().sorted().toList();
    }

    /** Pairs such as "(1, 2)", some with a null. */
    private static List<String> edges(Random random, boolean acyclic) {
        return Stream.generate(() -> {
                    int from = random.nextInt(NODES - 1);
                    int to = acyclic ? from + 1 + random.nextInt(NODES - 1 - from) : random.nextInt(NODES);
                    return "(" + (random.nextInt(12) == 0 ? "null" : from) + ", "
                            + (random.nextInt(12) == 0 ? "null" : to) + ")";
                })
                .limit(5 + random.nextInt(6))
                .toList();
    }

    private static void fill(Connection connection, List<String> e, List<String> f) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            for (String table : List.of("e", "f")) {
                statement.execute("CREATE TABLE " + table + " (a INTEGER, b INTEGER)");
                statement.execute("INSERT INTO " + table + " VALUES " + String.join(", ", table.equals("e") ? e : f));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UNION", "UNION ALL"})
    void linearQueriesAgreeWithSqlite(String union) throws SQLException {
        int withRows = 0;
        long[] seeds = RandomPrograms.seeds(120).toArray();
        for (long seed : seeds) {
            Random random = new Random(seed * 7919);
            List<String> e = edges(random, !union.equals("UNION"));
            List<String> f = edges(random, !union.equals("UNION"));
            String sql = "WITH RECURSIVE r(x, y, n) AS (" + seed(random) + " " + union + " " + step(random, union)
                    + (random.nextInt(3) == 0 ? " " + union + " " + step(random, union) : "") + ") " + reader(random);
            try (Connection hornbeam = DriverManager.getConnection("jdbc:hornbeam:mem:");
                    Connection sqlite = DriverManager.getConnection("jdbc:sqlite::memory:")) {
                fill(hornbeam, e, f);
                fill(sqlite, e, f);
                List<String> expected = rows(sqlite, sql);
                assertThat(rows(hornbeam, sql))
                        .as("seed %d: %s%ne = %s, f = %s", seed, sql, e, f)
                        .isEqualTo(expected);
                withRows += expected.size() > 1 ? 1 : 0;
            } catch (SQLException failure) {
                throw new AssertionError("seed " + seed + ": " + sql, failure);
            }
        }
        assertThat(withRows).isGreaterThan(seeds.length / 3);
    }

    private static String seed(Random random) {
        return pick(
                random,
                "SELECT a, b, 0 FROM e",
                "SELECT a, b, 0 FROM e",
                "SELECT 0, 1, 1",
                "SELECT a, a, b FROM f WHERE a < 3",
                "SELECT a, max(b), count(*) FROM e GROUP BY a",
                "SELECT e.a, f.b, NULL FROM e LEFT JOIN f ON f.a = e.b");
    }

    /** Under UNION ALL every step moves y forwards, so that it ends. */
    private static String step(Random random, String union) {
        String source = pick(
                random,
                "e",
                "f",
                "e",
                "(SELECT a, min(b) AS b FROM f GROUP BY a)",
                "(SELECT * FROM e UNION ALL SELECT * FROM f)");
        boolean backwards = union.equals("UNION") && random.nextInt(3) == 0;
        String count = pick(
                random,
                "r.n",
                "r.n",
                "(r.n + 1) % 3",
                "s.a",
                "CASE WHEN s.b > 2 THEN r.n ELSE NULL END",
                "coalesce(r.n, s.b)",
                "(SELECT count(*) FROM f WHERE f.a = s.b)");
        String join = pick(random, "", "", "", "", " LEFT JOIN f g ON g.a = s.b", " JOIN f g ON g.b = r.x");
        String test = pick(
                random,
                "",
                "",
                "",
                " WHERE s.b <> r.x",
                " WHERE r.n IS NULL OR s.b < 4",
                " WHERE s.b IN (1, 3, 4, 5)",
                " WHERE s.b NOT IN (SELECT b FROM f WHERE a = 0)",
                " WHERE EXISTS (SELECT 1 FROM f WHERE f.a = s.b)",
                " WHERE NOT EXISTS (SELECT 1 FROM f WHERE f.b = r.x)");
        return "SELECT " + (backwards ? "s.a, r.y, " : "r.x, s.b, ") + count + " FROM r JOIN " + source + " s ON "
                + (backwards ? "s.b = r.x" : "s.a = r.y") + join + test;
    }

    private static String reader(Random random) {
        return pick(
                random,
                "SELECT * FROM r",
                "SELECT * FROM r WHERE x = 1",
                "SELECT x, n FROM r WHERE y = 4",
                "SELECT * FROM r WHERE x IN (0, 2) AND y IN (3, 4, 5)",
                "SELECT * FROM r WHERE n = 0 OR x = 1",
                "SELECT r.y, f.b FROM f JOIN r ON r.x = f.a",
                "SELECT f.a, r.n FROM f LEFT JOIN r ON r.y = f.b",
                "SELECT r.x, f.a FROM r LEFT JOIN f ON r.y = f.b",
                "SELECT x, count(*) FROM r GROUP BY x HAVING x = 0",
                "SELECT a FROM f WHERE b NOT IN (SELECT y FROM r WHERE x = 0)",
                "SELECT p.x, q.y FROM r p JOIN r q ON p.y = q.x WHERE p.x = 0");
    }

    @Test
    void joinsAndSubqueriesAgreeWithSqlite() throws SQLException {
        long[] seeds = RandomPrograms.seeds(150).toArray();
        int withRows = 0;
        for (long seed : seeds) {
            Random random = new Random(seed * 7919);
            List<String> e = edges(random, false);
            List<String> f = edges(random, false);
            String sql = query(random, 2, "x");
            try (Connection hornbeam = DriverManager.getConnection("jdbc:hornbeam:mem:");
                    Connection sqlite = DriverManager.getConnection("jdbc:sqlite::memory:")) {
                fill(hornbeam, e, f);
                fill(sqlite, e, f);
                List<String> expected = rows(sqlite, sql);
                assertThat(rows(hornbeam, sql))
                        .as("seed %d: %s%ne = %s, f = %s", seed, sql, e, f)
                        .isEqualTo(expected);
                withRows += expected.isEmpty() ? 0 : 1;
            } catch (SQLException failure) {
                throw new AssertionError("seed " + seed + ": " + sql, failure);
            }
        }
        assertThat(withRows).isGreaterThan(seeds.length / 4);
    }

    /** A query with the columns a and b. Its tables have aliases that begin with {@code name}. */
    private static String query(Random random, int depth, String name) {
        Function<String, String> source = alias -> (depth > 0 && random.nextBoolean()
                        ? "(" + query(random, depth - 1, alias) + ")"
                        : pick(random, "e", "f"))
                + " " + alias;
        String l = name + "l";
        String r = name + "r";
        boolean joins = random.nextBoolean();
        Supplier<String> column = () -> (joins && random.nextBoolean() ? r : l) + pick(random, ".a", ".b");
        Function<String, String> subquery =
                selected -> "(SELECT " + selected + " FROM " + source.apply(name + "s") + " WHERE " + name + "s.a "
                        + pick(random, "=", "=", "<") + " " + (random.nextInt(4) == 0 ? "2" : column.get()) + ")";
        Supplier<String> value = () -> switch (random.nextInt(8)) {
            case 0 -> column.get() + " + 1";
            case 1 -> "coalesce(" + column.get() + ", 2)";
            case 2 -> subquery.apply(pick(random, "count(*)", "max(" + name + "s.b)"));
            default -> column.get();
        };
        String test = switch (random.nextInt(8)) {
            case 0 -> pick(random, "", "NOT ") + "EXISTS " + subquery.apply("1");
            case 1 -> column.get() + pick(random, "", " NOT") + " IN " + subquery.apply(name + "s.b");
            case 2 -> column.get() + pick(random, " = 2", " IN (1, 2, 3)", " IS NULL");
            case 3 -> value.get() + " <= " + value.get();
            default -> "TRUE";
        };
        String from = source.apply(l)
                + (joins
                        ? pick(random, " ", " ", " LEFT ", " RIGHT ", " FULL ") + "JOIN " + source.apply(r) + " ON " + l
                                + ".b = " + r + ".a"
                        : "");
        if (random.nextInt(6) == 0) {
            return "SELECT " + l + ".a AS a, " + pick(random, "sum(", "count(", "count(DISTINCT ") + column.get()
                    + ") AS b FROM " + from + " WHERE " + test + " GROUP BY " + l + ".a";
        }
        return "SELECT " + pick(random, "", "", "DISTINCT ") + value.get() + " AS a, " + value.get() + " AS b FROM "
                + from + " WHERE " + test;
    }

    @Test
    void nonLinearAndMutualQueriesAgreeWithTheNaiveEvaluator() throws SQLException {
        for (long seed : RandomPrograms.seeds(120).toArray()) {
            Random random = new Random(seed * 7919);
            List<String> e = edges(random, false);
            List<String> f = edges(random, false);
            StringBuilder rules = new StringBuilder("p(X, Y) :- e(X, Y). q(X, Y) :- f(X, Y).\n");
            e.forEach(edge -> rules.append("e").append(edge).append(". "));
            f.forEach(edge -> rules.append("f").append(edge).append(". "));
            StringJoiner with = new StringJoiner(", ", "WITH RECURSIVE ", " ");
            for (String name : List.of("p", "q")) {
                StringBuilder branches = new StringBuilder("SELECT a, b FROM " + (name.equals("p") ? "e" : "f"));
                for (int left = random.nextInt(2); left >= 0; left--) {
                    String first = pick(random, "p", "q", name);
                    String second = pick(random, "p", "q", "e", name);
                    String meets = pick(random, "a", "a", "b");
                    boolean swapped = random.nextInt(4) == 0;
                    String far = "r." + (meets.equals("a") ? "b" : "a");
                    branches.append(" UNION SELECT %s FROM %s l JOIN %s r ON l.b = r.%s"
                            .formatted(swapped ? far + ", l.a" : "l.a, " + far, first, second, meets));
                    rules.append("%s(%s) :- %s(X, Z), %s(%s).%n"
                            .formatted(
                                    name,
                                    swapped ? "Y, X" : "X, Y",
                                    first,
                                    second,
                                    meets.equals("a") ? "Z, Y" : "Y, Z"));
                }
                with.add(name + "(a, b) AS (" + branches + ")");
            }
            int form = random.nextInt(3);
            String sql = with
                    + List.of("SELECT * FROM p", "SELECT b FROM p WHERE a = 1", "SELECT a FROM q WHERE b = 2")
                            .get(form);
            List<String> expected = Programs.lines(NaiveEvaluator.answers(Programs.check(rules
                            + List.of("?- p(A, B).", "?- p(1, B).", "?- q(A, 2).")
                                    .get(form)))
                    .get(0));
            try (Connection hornbeam = DriverManager.getConnection("jdbc:hornbeam:mem:")) {
                fill(hornbeam, e, f);
                assertThat(rows(hornbeam, sql)).as("seed %d: %s", seed, sql).isEqualTo(expected);
            }
        }
    }
}
