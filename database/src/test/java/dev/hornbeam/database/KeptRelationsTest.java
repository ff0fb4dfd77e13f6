package dev.hornbeam.database;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.database.kept.Keepers;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.database.watch.Watch;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.sql.statement.SqlStatement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class KeptRelationsTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final String PATHS = """
            p(X, Y) :- e(X, Y) ; p(X, Z), e(Z, Y).
            size(X, count(Y)) :- p(X, Y).
            :- materialize size/2.
            """;

    private Database database;
    private Session session;

    KeptRelationsTest() {
        open(Settings.standard().keptBytes());
    }

    private void open(long keptBytes) {
        Settings usual = Settings.standard();
        database = Database.inMemory(
                new Settings(usual.limits(), usual.totalMemoryBytes(), usual.cacheBytes(), keptBytes));
        session = database.openSession(true);
        run("CREATE TABLE e (a BIGINT, b BIGINT)");
        run("INSERT INTO e VALUES (1, 2), (2, 3)");
    }

    @AfterEach
    void close() {
        database.close();
    }

    private List<String> run(String statement) {
        try (Result result = session.execute(
                SqlStatement.parse(new Source("test", statement)), List.of(), new Budget(Limits.standard()))) {
            return Programs.lines(result.toList());
        }
    }

    /** The rows of a statement that must come to read kept rows. */
    private List<String> kept(String statement) {
        await(() -> {
            try (Result result = session.execute(
                    SqlStatement.parse(new Source("test", statement)), List.of(), new Budget(Limits.standard()))) {
                result.count();
                return result.stats().containsKey("kept_relations_read");
            }
        });
        return run(statement);
    }

    private static void await(BooleanSupplier condition) {
        for (long start = System.nanoTime(); !condition.getAsBoolean(); LockSupport.parkNanos(10_000_000)) {
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(PATIENCE);
        }
    }

    private List<Diagnostic> put(String name, String rules) {
        return database.write(
                new Budget(Limits.standard()),
                transaction -> RuleSets.put(database, transaction, name, new Source(name, rules)));
    }

    private String explain(String goal, String rules) {
        return database.ask(
                        database.store().lease(),
                        new Source("goal", goal),
                        List.of(new Source("rules", rules)),
                        QueryOptions.DEFAULT,
                        new Budget(Limits.standard()),
                        (knowledge, sources, budget) -> knowledge.explain(sources, QueryOptions.DEFAULT))
                .value();
    }

    private String failure() {
        return database.keepers().statuses().stream()
                .map(Keepers.Status::failure)
                .collect(joining());
    }

    @Test
    void sqlAndGoalsSeeATransactionsOwnWrites() {
        put("paths", PATHS);
        assertThat(kept("SELECT * FROM size")).containsExactly("1,2", "2,1");
        run("BEGIN");
        run("SAVEPOINT s");
        run("INSERT INTO e VALUES (3, 4)");
        assertThat(kept("?- size(1, N)")).containsExactly("3");
        run("INSERT INTO e SELECT 9, y FROM size WHERE x = 1");
        assertThat(kept("SELECT y FROM size WHERE x = 9")).containsExactly("2");
        run("ROLLBACK TO s");
        assertThat(kept("?- size(1, N)")).containsExactly("2");
        run("ROLLBACK");
        assertThat(database.keepers().counts.computed)
                .as("each of the two groups, once")
                .hasValue(2);
    }

    @Test
    void smallCommitsAndOtherRulesCauseNoComputing() {
        put("paths", PATHS);
        kept("?- size(1, N)");
        put("other", "q(X) :- size(X, _).");
        run("CREATE TABLE unrelated (a INTEGER)");
        // Enough for the table to be folded into new blocks, and the kept rows into new sets.
        for (int i = 1; i <= 1500; i++) {
            run("INSERT INTO e VALUES (" + (i + 10) + ", 1)");
            assertThat(run("?- size(" + (i + 10) + ", N)")).containsExactly("3");
        }
        run("DELETE FROM e WHERE a = 11");
        assertThat(kept("SELECT count(*), sum(y) FROM size")).containsExactly("1501,4500");
        assertThat(database.keepers().counts.computed).hasValue(2);
    }

    @Test
    void anErrorInUpkeepFailsNoCommitAndLeavesNoStaleAnswer() {
        put("totals", "total(A, sum(B)) :- e(A, B). :- materialize total/2.");
        assertThat(kept("?- total(1, N)")).containsExactly("2");
        run("INSERT INTO e VALUES (1, " + Long.MAX_VALUE + ")");
        assertThatThrownBy(() -> run("?- total(1, N)")).hasMessageContaining("overflow");
        assertThat(run("?- total(2, N)")).containsExactly("3");
        await(() -> failure().contains("overflow"));
        assertThat(explain("total(2, N)", "")).contains("computed when asked, because integer overflow");
        run("DELETE FROM e WHERE b = 2");
        assertThat(kept("?- total(1, N)")).containsExactly(String.valueOf(Long.MAX_VALUE));
        assertThat(failure()).isEmpty();
    }

    @Test
    void pastTheBudgetTheLargestRelationsFallBack() {
        close();
        open(40_000);
        put("paths", PATHS + ":- materialize p/2. first(min(X)) :- e(X, _). :- materialize first/1.");
        kept("?- p(1, Y)");
        run("INSERT INTO e SELECT i * 100, i * 100 + 100 FROM generate_series(1, 300) AS s(i)");
        assertThat(run("SELECT count(*) FROM p")).containsExactly("45153");
        await(() -> failure().contains("memory budget"));
        assertThat(kept("?- size(100, N)")).containsExactly("300");
        run("DELETE FROM e WHERE a = 200");
        assertThat(kept("?- size(100, N)")).containsExactly("1");
        assertThat(kept("?- first(X)")).containsExactly("1");
        assertThat(database.keepers().memory.used()).isBetween(1L, 40_000L);
        put("paths", "");
        await(() -> database.keepers().memory.used() == 0);
    }

    @Test
    void aRelationThatTakesForEverHoldsUpNoOtherAndCanBeCancelled() {
        put(
                "slow",
                Stream.of("a", "b", "c")
                        .map(name -> name
                                + "(count(X)) :- between(1, 100000, X), between(1, 100000, Y), e(Z, _), X + Y + Z < 0. :- materialize "
                                + name + "/1.")
                        .collect(joining("\n")));
        put("paths", PATHS);
        assertThat(kept("?- size(1, N)")).containsExactly("2");
        await(() -> {
            database.jobs().running().stream()
                    .filter(job -> job.text().matches("materialize [abc]"))
                    .forEach(job -> job.budget().cancel());
            return database.keepers().statuses().stream()
                            .filter(status -> status.failure().contains("cancelled"))
                            .count()
                    == 3;
        });
        assertThat(explain("a(N)", "")).contains("computed when asked", "it calls between");
    }

    @Test
    void aQueryThatCouldNotHoldTheKeptRowsStreamsThemFromTheRules() {
        run("INSERT INTO e SELECT i, i + 1 FROM generate_series(3, 1500) AS s(i)");
        put("paths", PATHS + ":- materialize p/2.");
        kept("?- p(1500, Y)");
        Budget small = new Budget(new Limits(Duration.ZERO, 8 << 20, Limits.DEFAULT_ROUNDS));
        try (Result result = database.query(new Source("goal", "p(X, Y)"), List.of(), QueryOptions.DEFAULT, small)) {
            assertThat(result.count()).isEqualTo(1500 * 1501 / 2);
        }
    }

    @Test
    void explainSaysHowEachGroupIsKeptOrWhyItIsNot() {
        run("CREATE VIEW v AS SELECT a FROM e");
        put(
                "paths",
                PATHS
                        + "d(1, min(0)). d(Y, min(N)) :- d(X, M), e(X, Y), N = M + 1. w(X) :- v(X). :- materialize d/2, w/1.");
        assertThat(explain("size(X, N)", "")).contains("size is materialized", "p is updated row by row");
        assertThat(explain("d(X, N)", ""))
                .contains("d is computed again after each change, because it recurses through a min or max");
        assertThat(explain("w(X)", "")).contains("computed when asked, because it reads the view v");
        assertThat(explain("size(X, N)", "p(7, 7).")).contains("size is computed for this query");
        assertThat(run("?- w(X)")).containsExactly("1", "2");
    }

    @Test
    void aDeclarationThatCanHaveNoEffectIsPointedOut() {
        assertThat(put("r", "big(X) :- X > 3. :- materialize big/1, e/2."))
                .extracting(Diagnostic::code)
                .containsExactly(Code.NOT_KEPT);
        assertThatThrownBy(() -> put("r", "reach(X) :- e(X, _). :- materialize raech/1."))
                .hasMessageContaining("did you mean reach");
    }

    @Test
    void aWatchRunsOnlyForCommitsThatConcernIt() {
        put("paths", PATHS);
        for (String goal : List.of("p(1, Y)", "size(1, N)")) {
            kept("?- size(1, N)");
            try (Watch watch = watch(goal)) {
                assertThat(watch.next(PATIENCE)).isPresent();

                IntStream.range(10, 60).forEach(i -> run("INSERT INTO e VALUES (" + i + ", 1)"));
                run("INSERT INTO e VALUES (3, " + (100 + goal.length()) + ")");
                assertThat(watch.next(PATIENCE).orElseThrow().added()).hasSize(1);
                assertThat(watch.runs()).as("runs of " + goal).isEqualTo(2);
            }
        }
    }

    @Test
    void aWatchThatIsNotReadGetsMergedEventsAndHoldsLittle() {
        try (Watch watch = watch("e(A, B)")) {
            assertThat(watch.next(PATIENCE)).isPresent();
            IntStream.range(10, 710).forEach(i -> run("INSERT INTO e VALUES (" + i + ", 1)"));
            assertThat(database.store().openLeases()).isLessThan(520);
            Watch.Event merged = watch.next(PATIENCE).orElseThrow();
            assertThat(merged.added()).hasSize(700);
            assertThat(merged.commit()).isEqualTo(database.store().lastCommit());
        }
        await(() -> database.store().openLeases() == 0 && database.jobs().memoryInUse() == 0);
    }

    @Test
    void aKeptTotalFollowsEachCopyOfARow() {
        put("t", ":- materialize total/2. total(A, sum(B)) :- e(A, B).");
        assertThat(kept("?- total(1, S)")).containsExactly("2");
        run("INSERT INTO e VALUES (1, 2)");
        assertThat(kept("?- total(1, S)")).containsExactly("4");
        run("UPDATE e SET b = 5 WHERE a = 1");
        assertThat(kept("?- total(1, S)")).containsExactly("10");
    }

    private Watch watch(String goal) {
        Jobs.Job job = database.jobs().start(goal, "test", Duration.ZERO);
        return database.liveQueries().ofGoal(job, new Source("goal", goal), List.of(), QueryOptions.DEFAULT);
    }
}
