package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.language.value.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the engine for whole relations to the naive evaluator, on one thread and on several, and sees that each of its ways is reached. */
@Tag("slow")
class WholeEnginePropertiesTest {
    /** The naive evaluator would take too long over a program that derives more. */
    private static final long MOST_ROWS = 1500;

    private final Trial trial = new Trial();

    @Test
    void recursionsOverPairs() {
        RandomPrograms.seeds(350).forEach(seed -> trial.check(RandomPaths.program(seed), seed));
        trial.assertReached(
                50,
                "walks",
                "source_searches",
                "matrix_products",
                "separate_parts",
                "key_blocks",
                "parallel_joins",
                "join_of_sets",
                "relations_reused");
    }

    @Test
    void anyProgramOnThreads() {
        RandomPrograms.seeds(200)
                .forEach(seed -> trial.check(
                        RandomPrograms.valid(seed, RandomPrograms.Dialect.FULL).text(), seed));
        trial.assertReached(50, "parallel_joins");
    }

    @Test
    void cyclicBodies() {
        RandomPrograms.seeds(300).forEach(seed -> trial.check(RandomPaths.cycle(seed), seed));
        trial.assertReached(50, "intersections", "parallel_joins");
    }

    @Test
    void widePrograms() {
        RandomPrograms.seeds(400).forEach(seed -> {
            String text = WidePrograms.program(seed);
            if (isSmallEnough(text)) {
                trial.check(text, seed);
            }
        });
        trial.assertReached(1000, "several_answers");
        trial.assertReached(
                10,
                "list_sets",
                "hash_sets",
                "bitmap_sets",
                "split_streamed",
                "split_collected",
                "split_gathered",
                "split_chain",
                "split_seeded",
                "split_driven",
                "key_blocks",
                "parallel_joins",
                "intersections",
                "joins_reordered",
                "join_of_ids",
                "join_of_sets",
                "selection_pushed",
                "best_first",
                "best_first_given_up",
                "strict_rounds_agenda",
                "changed_to_goals",
                "changed_to_whole",
                "shared_calls",
                "relations_reused");
    }

    private static boolean isSmallEnough(String text) {
        String everything = Trial.queriesForAllRows(Programs.check(text));
        CheckedProgram program = Programs.check(text.substring(0, text.indexOf("?-")) + everything);
        Budget budget = new Budget(new Limits(Duration.ZERO, 2 << 20, Limits.DEFAULT_ROUNDS));
        long rows = 0;
        try {
            QuerySeries series =
                    new QuerySeries(program, program.queries(), Runs.NO_TABLES, Planner.Options.STANDARD, budget);
            for (int i = 0; i < program.queries().size() && rows <= MOST_ROWS; i++) {
                rows += series.next().count();
            }
        } catch (LimitException tooLarge) {
            return false;
        }
        return rows <= MOST_ROWS;
    }

    /** Large enough for many words in a set, many batches and real races. The judge is the goal evaluator, which the others hold. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "p(X, Z), e(Z, Y)",
                "e(X, Z), p(Z, Y), X != Y",
                "e(X, A), p(A, B), e(Y, B)",
                "p(Z, X), e(Z, W), p(W, Y)"
            })
    void largeGraphs(String body) {
        Random random = new Random(1);
        int nodes = body.contains("W") ? 300 : 1100;
        int[][] edges = Stream.generate(() -> new int[] {random.nextInt(nodes) * 1001, random.nextInt(nodes) * 1001})
                .limit(body.contains("W") ? nodes : 2 * nodes)
                .toArray(int[][]::new);
        String program = "p(X, Y) :- e(X, Y). p(X, Y) :- " + body + ". ?- p(X, Y).";
        Function<Strategy, RowStream> start = strategy -> Runs.onTable(program, strategy, edges.length, i -> edges[i]);
        List<Long> expected = packed(start.apply(Strategy.GOAL));
        assertThat(expected).hasSizeGreaterThan(nodes);
        assertThat(packed(start.apply(Strategy.AUTO)).equals(expected)).isTrue();
        RowStream partlyRead = start.apply(Strategy.AUTO);
        assertThat(partlyRead.next()).isTrue();
        assertThat(partlyRead.count()).isEqualTo(expected.size() - 1);
        assertThat(partlyRead.stats()).containsKey(body.contains("Z, Y") ? "source_searches" : "matrix_products");
        // A third column leaves the work to the general engine.
        RowStream general = Runs.onTable(
                program.replaceAll("p\\((\\w), ", "p($1, 0, "), Strategy.AUTO, edges.length, i -> edges[i]);
        assertThat(packed(general).equals(expected)).isTrue();
        assertThat(general.stats().containsKey("key_blocks")).isEqualTo(body.contains("Z, Y"));
    }

    @Test
    void aWholeClosureStreamsInMemoryProportionalToItsNodes() {
        Budget small = new Budget(new Limits(Duration.ZERO, 8 << 20, 1).withParallelism(new Parallelism(2, 1)));
        CheckedProgram program = Programs.check(
                IntStream.range(0, 4000)
                                .mapToObj(i -> "e(" + i + ", " + (i + 1) % 4000 + ").")
                                .collect(joining(" ")) + " p(X, Y) :- e(X, Y) ; p(X, Z), p(Z, Y). ?- p(X, Y).");
        RowStream answers = Answers.of(Runs.plan(program, Strategy.AUTO), Runs.NO_TABLES, small);
        assertThat(Stream.generate(answers::next).takeWhile(more -> more).count())
                .isEqualTo(4000 * 4000);
    }

    @Test
    void aRecursionThatStartsFromFewRowsDoesNotReadItsWholeTable() {
        RowStream answers = Runs.onTable(
                "p(X, Y) :- e(X, Y), X = 99990. p(X, Y) :- p(X, Z), e(Z, Y). ?- p(X, Y).", Strategy.AUTO, 100_000, i ->
                        new int[] {i, i + 1});
        assertThat(answers.count()).isEqualTo(10);
        assertThat(answers.stats().get("assertions_touched")).isLessThan(50);
        assertThat(answers.stats().get("join_steps")).isLessThan(500);
    }

    /** A constant in a column of few values is no reason for goals, and so is pushed into the exits. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "p(T, X, Y) :- e(T, X, Y) ; p(T, X, Z), e(T, Z, Y).",
                "p(T, X, Y) :- e(T, X, Y) ; e(_, X, Y), T = 1, X < 9 ; p(T, X, Z), e(_, Z, Y).",
                "p(T, X, Y) :- e(T, X, Y) ; e(T, X, Z), q(Z, Y, T). q(X, Y, T) :- p(T, X, Y), X != 5. q(X, X, 0) :- e(_, X, _).",
                "p(T, X, min(Y)) :- e(T, X, Y) ; e(T, X, Z), p(T, Z, Y)."
            })
    void constantsPushedDown(String rules) {
        Random random = new Random(1);
        int[][] rows = Stream.generate(
                        () -> new int[] {random.nextInt(2), random.nextInt(50_000), random.nextInt(50_000)})
                .limit(30_000)
                .toArray(int[][]::new);
        Function<Strategy, RowStream> start =
                strategy -> Runs.onTable(rules + " ?- p(1, X, Y).", strategy, rows.length, i -> rows[i]);
        RowStream pushed = start.apply(Strategy.AUTO);
        assertThat(packed(pushed).equals(packed(start.apply(Strategy.GOAL)))).isTrue();
        assertThat(pushed.stats().get("goals_expanded")).isZero();
    }

    @Test
    void aTriangleDoesNotWalkEveryPathThroughAHub() {
        RowStream answers = Runs.onTable(
                "?- e(X, Y), e(Y, Z), e(Z, X).",
                Strategy.AUTO,
                20_000,
                i -> i % 2 == 0 ? new int[] {-1, i} : new int[] {i, -1});
        assertThat(answers.count()).isZero();
        assertThat(answers.stats().get("assertions_touched")).isLessThan(100_000);
        assertThat(answers.stats().get("join_steps")).isLessThan(1_000_000);
    }

    private static List<Long> packed(RowStream answers) {
        List<Long> rows = new ArrayList<>();
        while (answers.next()) {
            rows.add(((Value.Int) answers.get(0)).number() << 32 | ((Value.Int) answers.get(1)).number());
        }
        Collections.sort(rows);
        return rows;
    }
}
