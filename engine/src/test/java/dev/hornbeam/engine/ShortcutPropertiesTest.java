package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.testing.NaiveEvaluator;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.language.value.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds each faster way to the naive evaluator, on one thread and on several, and sees that each is reached. */
class ShortcutPropertiesTest {
    private final Map<String, Integer> reached = new HashMap<>();

    @Test
    void recursionsOverPairs() {
        RandomPrograms.seeds(900).forEach(seed -> check(RandomPaths.program(seed), seed));
        assertReached("walks", "source_searches", "matrix_products", "separate_parts");
    }

    @Test
    void anyProgramOnThreads() {
        RandomPrograms.seeds(600)
                .forEach(seed -> check(
                        RandomPrograms.valid(seed, RandomPrograms.Dialect.FULL).text(), seed));
        assertReached("parallel_joins");
    }

    @Test
    void cyclicBodies() {
        RandomPrograms.seeds(300).forEach(seed -> check(RandomPaths.cycle(seed), seed));
        assertReached("intersections", "parallel_joins");
    }

    /** Large enough for many words in a set, many batches and real races. The judge is the general evaluator, which the others hold. */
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
        Function<String, Answers> start = text -> Runs.onTable(text, Strategy.AUTO, edges.length, i -> edges[i]);
        List<Long> expected = packed(start.apply(program.replaceAll("p\\((\\w), ", "p($1, 0, ")));
        assertThat(expected).hasSizeGreaterThan(nodes);
        assertThat(packed(start.apply(program)).equals(expected)).isTrue();
        Answers partlyRead = start.apply(program);
        assertThat(partlyRead.next()).isTrue();
        assertThat(partlyRead.count()).isEqualTo(expected.size() - 1);
        assertThat(partlyRead.stats()).containsKey(body.contains("Z, Y") ? "source_searches" : "matrix_products");
    }

    @Test
    void aWholeClosureStreamsInMemoryProportionalToItsNodes() {
        Budget small = new Budget(new Limits(Duration.ZERO, 8 << 20, 1).withParallelism(new Parallelism(2, 1)));
        CheckedProgram program = Programs.check(
                IntStream.range(0, 4000)
                                .mapToObj(i -> "e(" + i + ", " + (i + 1) % 4000 + ").")
                                .collect(joining(" ")) + " p(X, Y) :- e(X, Y) ; p(X, Z), p(Z, Y). ?- p(X, Y).");
        Answers answers = Answers.of(
                Planner.plan(program, program.queries().get(0), Strategy.AUTO, Set.of()), Runs.NO_TABLES, small);
        assertThat(Stream.generate(answers::next).takeWhile(more -> more).count())
                .isEqualTo(4000 * 4000);
    }

    @Test
    void aRecursionThatStartsFromFewRowsDoesNotReadItsWholeTable() {
        Answers answers = Runs.onTable(
                "p(X, Y) :- e(X, Y), X = 99990. p(X, Y) :- p(X, Z), e(Z, Y). ?- p(X, Y).", Strategy.AUTO, 100_000, i ->
                        new int[] {i, i + 1});
        assertThat(answers.count()).isEqualTo(10);
        assertThat(answers.stats().get("assertions_touched")).isLessThan(50);
    }

    @Test
    void aTriangleDoesNotWalkEveryPathThroughAHub() {
        Answers answers = Runs.onTable(
                "?- e(X, Y), e(Y, Z), e(Z, X).",
                Strategy.AUTO,
                20_000,
                i -> i % 2 == 0 ? new int[] {-1, i} : new int[] {i, -1});
        assertThat(answers.count()).isZero();
        assertThat(answers.stats().get("assertions_touched")).isLessThan(100_000);
    }

    private static List<Long> packed(Answers answers) {
        List<Long> rows = new ArrayList<>();
        while (answers.next()) {
            rows.add(((Value.Int) answers.get(0)).number() << 32 | ((Value.Int) answers.get(1)).number());
        }
        Collections.sort(rows);
        return rows;
    }

    private void assertReached(String... shortcuts) {
        assertThat(shortcuts)
                .allSatisfy(shortcut ->
                        assertThat(reached.get(shortcut)).as(shortcut).isGreaterThan(50));
    }

    private void check(String text, long seed) {
        CheckedProgram program = Programs.check(text);
        List<Set<List<Value>>> expected = NaiveEvaluator.answers(program);
        for (int i = 0; i < expected.size(); i++) {
            Query query = program.queries().get(i);
            if (!query.variables().isEmpty()) {
                Strategy strategy = List.of(Strategy.values()).get((int) (seed % 3));
                for (Answers answers : List.of(
                        Runs.start(program, query, strategy, Set.of()),
                        Runs.onThreads(program, query, Strategy.AUTO))) {
                    assertThat(Programs.lines(answers.toList()))
                            .as("seed %d, ?- %s%n%s", seed, query.text(), text)
                            .isEqualTo(Programs.lines(expected.get(i)));
                    answers.stats().keySet().forEach(counter -> reached.merge(counter, 1, Integer::sum));
                }
                assertThat(Runs.onThreads(program, query, Strategy.BOTTOM_UP).count())
                        .as("seed %d%n%s", seed, text)
                        .isEqualTo(expected.get(i).size());
            }
        }
    }
}
