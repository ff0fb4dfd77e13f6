package dev.hornbeam.database;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.SqlStatement;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A bound question touches about as many rows as its answers need, however it is asked. */
class BoundQuestionsTest {
    private static final int USERS = 1000;
    private static final int FOLDERS = 2000;
    private static final int DOCUMENTS = 10_000;
    private static final int ASKED = 120;
    private static final int ROWS_OF_A_CHECK = 80;

    private static final String RULES = """
            in_group(U, G) :- member(U, G) ; in_group(U, H), subgroup(H, G).
            inside(D, F) :- doc(D, F) ; inside(D, E), folder(E, F).
            granted(U, D, P) :- in_group(U, G), allow(G, F, P), inside(D, F).
            denied(U, D) :- in_group(U, G), deny(G, F), inside(D, F).
            can(U, D, P) :- granted(U, D, P), not denied(U, D).""";

    private static Database database;
    private static Set<List<Value>> allowedOfAsked;

    private record Outcome(List<List<Value>> rows, long touched) {}

    @BeforeAll
    static void load() {
        database = Database.inMemory(Settings.standard());
        Random random = new Random(1);
        table("member(a INT, b INT)", 2 * USERS, i -> i / 2 + ", " + random.nextInt(200));
        table("subgroup(a INT, b INT)", 199, i -> i + 1 + ", " + i / 4);
        table("folder(a INT, b INT)", FOLDERS - 1, i -> i + 1 + ", " + i / 4);
        table("doc(a INT, b INT)", DOCUMENTS, i -> i + ", " + random.nextInt(FOLDERS));
        table(
                "allow(a INT, b INT, c VARCHAR)",
                1500,
                i -> i == 0
                        ? "0, 1, 'read'"
                        : random.nextInt(200) + ", " + random.nextInt(5, FOLDERS)
                                + (i % 2 == 0 ? ", 'read'" : ", 'write'"));
        table("deny(a INT, b INT)", 200, i -> random.nextInt(200) + ", " + random.nextInt(20, FOLDERS));
        table("asked(u INT, d INT)", ASKED, BoundQuestionsTest::pair);
        rules("sharing", RULES);
        allowedOfAsked = new HashSet<>();
        try (Result whole = database.query(
                new Source("q", "can(U, D, read), asked(U, D)"),
                List.of(),
                new QueryOptions(Map.of(), Strategy.BOTTOM_UP, Set.of(), Duration.ZERO),
                budget())) {
            allowedOfAsked.addAll(whole.toList());
        }
        assertThat(allowedOfAsked).hasSizeBetween(ASKED / 10, ASKED * 9 / 10);
    }

    @AfterAll
    static void close() {
        database.close();
    }

    @Test
    void oneCheckTouchesFewRows() {
        for (int i = 0; i < ASKED; i++) {
            Outcome check = ask("can(" + pair(i) + ", read)");
            assertThat(check.rows())
                    .containsExactly(List.of(
                            new Value.Bool(allowedOfAsked.contains(List.of(Value.of(7L * i), Value.of(71L * i))))));
            assertThat(check.touched()).isLessThan(ROWS_OF_A_CHECK);
        }
    }

    static Stream<String> manyChecks() {
        String pairs =
                IntStream.range(0, ASKED).mapToObj(i -> "(" + pair(i) + ")").collect(joining(", "));
        String alternatives = IntStream.range(0, ASKED)
                .mapToObj(i -> "u = " + 7 * i + " AND d = " + 71 * i)
                .collect(joining(" OR "));
        return Stream.of(
                "can(U, D, read), asked(U, D)",
                "granted(U, D, read), not denied(U, D), asked(U, D)",
                "SELECT c.u, c.d FROM can c JOIN asked a ON a.u = c.u AND a.d = c.d WHERE p = 'read'",
                "SELECT u, d FROM can WHERE p = 'read' AND (u, d) IN (SELECT u, d FROM asked)",
                "SELECT u, d FROM asked WHERE (u, d) IN (SELECT u, d FROM can WHERE p = 'read')",
                "SELECT u, d FROM asked a WHERE EXISTS (SELECT 1 FROM can c WHERE c.u = a.u AND c.d = a.d AND p = 'read')",
                "SELECT u, d FROM can c WHERE p = 'read' AND EXISTS (SELECT 1 FROM asked a WHERE c.u = a.u AND c.d = a.d)",
                "SELECT u, d FROM can WHERE p = 'read' AND (u, d) IN (" + pairs + ")",
                "SELECT u, d FROM can WHERE p = 'read' AND (" + alternatives
                        + " OR u = 0 AND d = 0 OR u = 1 AND d = NULL)");
    }

    @ParameterizedTest
    @MethodSource
    void manyChecks(String question) {
        Outcome checks = ask(question);
        assertThat(checks.rows()).containsExactlyInAnyOrderElementsOf(allowedOfAsked);
        assertThat(checks.touched()).isLessThan(ASKED * ROWS_OF_A_CHECK);
    }

    @Test
    void aLongListOfParametersIsData() {
        List<Value> values = IntStream.range(0, ASKED)
                .boxed()
                .<Value>flatMap(i -> Stream.of(Value.of(7L * i), Value.of(71L * i)))
                .toList();
        for (String list : List.of(
                "(u, d) IN (" + String.join(", ", Collections.nCopies(ASKED, "(?, ?)")) + ")",
                String.join(" OR ", Collections.nCopies(ASKED, "u = ? AND d = ?")))) {
            assertThat(sql("SELECT u, d FROM can WHERE p = 'read' AND (" + list + ")", values)
                            .rows())
                    .containsExactlyInAnyOrderElementsOf(allowedOfAsked);
            assertThat(sql("EXPLAIN SELECT u FROM asked WHERE " + list, values)
                            .rows()
                            .toString())
                    .contains(ASKED + " rows of constants");
        }
    }

    @Test
    void aNegationSharesTheWorkForItsFixedArgument() {
        Outcome granted = ask("granted(1, D, read)");
        Outcome denied = ask("denied(1, D)");
        Outcome both = ask("can(1, D, read)");
        assertThat(both.rows())
                .hasSizeGreaterThan(1000)
                .containsExactlyInAnyOrderElementsOf(granted.rows().stream()
                        .filter(row -> !denied.rows().contains(row))
                        .toList());
        assertThat(both.touched()).isPositive().isLessThanOrEqualTo(granted.touched() + denied.touched());
    }

    @Test
    void aLimitAndAFirstProofStopTheWork() {
        long all = ask("can(1, D, read)").touched();
        for (String question : List.of(
                "can(1, _, read)",
                "SELECT d FROM can WHERE u = 1 AND p = 'read' LIMIT 5",
                "SELECT EXISTS (SELECT 1 FROM can WHERE u = 1 AND p = 'read')")) {
            assertThat(ask(question).touched()).as(question).isLessThan(all / 4);
        }
    }

    @Test
    void aSearchStartsFromTheEndThatBranchesLessAndTurnsWhenTheDataDoes() {
        table("link(a INT, b INT)", 5000, i -> i + 1 + ", " + i / 8);
        rules(
                "links",
                "left(X, Y) :- link(X, Y) ; left(X, Z), link(Z, Y). right(X, Y) :- link(X, Y) ; link(X, Z), right(Z, Y). both(X, Y) :- link(X, Y) ; both(X, Z), both(Z, Y).");
        for (String goal : List.of("(5000, 2)", "(2, 5000)")) {
            for (String form : List.of("left", "right", "both")) {
                Outcome check = ask(form + goal);
                assertThat(check.rows()).containsExactly(List.of(new Value.Bool(false)));
                assertThat(check.touched()).as(form + goal).isLessThan(20);
            }
            sql("UPDATE link SET a = b, b = a", List.of());
            sql("INSERT INTO link SELECT a + 10000, b + 10000 FROM link", List.of());
        }
    }

    private static String pair(int i) {
        return 7 * i + ", " + 71 * i;
    }

    private static void table(String definition, int rows, IntFunction<String> row) {
        sql("CREATE TABLE " + definition, List.of());
        sql(
                "INSERT INTO " + definition.substring(0, definition.indexOf('('))
                        + IntStream.range(0, rows).mapToObj(row).collect(joining("), (", " VALUES (", ")")),
                List.of());
    }

    private static void rules(String name, String text) {
        database.write(budget(), transaction -> RuleSets.put(database, transaction, name, new Source(name, text)));
    }

    private static Outcome ask(String question) {
        return question.startsWith("SELECT")
                ? sql(question, List.of())
                : outcome(database.query(new Source("q", question), List.of(), QueryOptions.DEFAULT, budget()));
    }

    private static Outcome sql(String text, List<Value> parameters) {
        return outcome(LoneStatements.run(
                database, true, SqlStatement.parse(new Source("q", text)), parameters, DraftRules.NONE, budget()));
    }

    private static Outcome outcome(Result result) {
        try (result) {
            return new Outcome(result.toList(), result.stats().getOrDefault("assertions_touched", 0L));
        }
    }

    private static Budget budget() {
        return new Budget(Limits.standard());
    }
}
