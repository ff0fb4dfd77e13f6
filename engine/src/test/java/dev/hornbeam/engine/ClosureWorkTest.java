package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.testing.Programs;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** However a closure is written and whichever end is bound, answering it is one search over the edges reached. */
class ClosureWorkTest {
    private static final int CHAIN = 1_000_000;
    private static final int NODES = 200;

    /** The exit rule and the recursive rule each read an edge, once in the first step and once in the search. */
    private static final int TOUCHES_PER_EDGE = 4;

    static Stream<Arguments> forms() {
        return Stream.of("t(X, Z), e(Z, Y)", "e(X, Z), t(Z, Y)", "t(X, Z), t(Z, Y)")
                // With a test beside it, the rule is no plain walk, and takes the whole evaluator.
                .flatMap(body -> Stream.of(body, body + ", Z >= 0"))
                .flatMap(body -> Stream.of(true, false)
                        .map(forwards -> Arguments.of("t(X, Y) :- e(X, Y). t(X, Y) :- " + body + ".", forwards)));
    }

    @ParameterizedTest
    @MethodSource("forms")
    void onACompleteGraph(String rules, boolean forwards) {
        RowStream answers =
                Runs.onTable(rules + (forwards ? "?- t(0, Y)." : "?- t(X, 0)."), Strategy.AUTO, NODES * NODES, i ->
                        new int[] {i / NODES, i % NODES});
        assertThat(answers.count()).isEqualTo(NODES);
        assertThat(answers.stats().get("assertions_touched"))
                .isBetween((long) NODES * NODES, (long) TOUCHES_PER_EDGE * NODES * NODES);
        assertThat(answers.stats().get("goals_expanded")).isBetween((long) NODES, NODES + 2L);
        assertThat(answers.stats().get("repeats_terminated")).isGreaterThan((NODES - 1L) * NODES);
    }

    @ParameterizedTest
    @MethodSource("forms")
    @Tag("slow")
    void onALongChain(String rules, boolean forwards) {
        RowStream answers =
                Runs.onTable(rules + (forwards ? "?- t(0, Y)." : "?- t(X, " + CHAIN + ")."), Strategy.AUTO, CHAIN, i ->
                        new int[] {i, i + 1});
        assertThat(answers.count()).isEqualTo(CHAIN);
        assertThat(answers.stats().get("assertions_touched")).isBetween((long) CHAIN, (long) TOUCHES_PER_EDGE * CHAIN);
        assertThat(answers.stats().get("rows_derived")).isEqualTo(CHAIN);
    }

    @ParameterizedTest
    @MethodSource("forms")
    void nearTheEndOfALongChain(String rules, boolean forwards) {
        RowStream answers =
                Runs.onTable(rules + (forwards ? "?- t(99990, Y)." : "?- t(X, 10)."), Strategy.AUTO, 100_000, i ->
                        new int[] {i, i + 1});
        assertThat(answers.count()).isEqualTo(10);
        assertThat(answers.stats().get("assertions_touched")).isLessThanOrEqualTo(10 * TOUCHES_PER_EDGE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ends(100000). ends(X) :- e(X, Y), ends(Y). ?- e(X, _), ends(X).",
                "root(100000, 100000). root(X, R) :- e(X, Y), root(Y, R). ?- e(X, _), root(X, R)."
            })
    void manyOwnersShareOneChain(String program) {
        RowStream answers = Runs.onTable(program, Strategy.GOAL, 100_000, i -> new int[] {i, i + 1});
        assertThat(answers.count()).isEqualTo(100_000);
        assertThat(answers.stats().get("assertions_touched")).isLessThan(20 * 100_000);
    }

    @ParameterizedTest
    @EnumSource
    void aBoundShortestPathDoesNoWorkInAComponentThatItCannotReach(Strategy strategy) {
        for (String step :
                List.of("dist(X, Z, A), e(Z, Y, B)", "e(X, Z, B), dist(Z, Y, A)", "dist(X, Z, A), dist(Z, Y, B)")) {
            String program = "dist(X, Y, min(K)) :- e(X, Y, K). dist(X, Y, min(K)) :- " + step
                    + ", K = A + B. ?- dist(0, Y, K).";
            RowStream answers =
                    Runs.onTable(program, strategy, 100_000, i -> new int[] {i, i < 3 ? (i + 1) % 3 : i + 1, 5});
            assertThat(Programs.lines(answers.toList())).containsExactly("0,15", "1,5", "2,10");
            assertThat(answers.stats().get("assertions_touched")).isLessThan(30);
            assertThat(answers.stats().get("rows_derived")).isLessThan(60);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aLongJoinDoesNotWalkEveryPath(Strategy strategy) {
        String body = IntStream.range(0, 12)
                .mapToObj(i -> "e(V" + i + ", V" + (i + 1) + ")")
                .collect(joining(", "));
        RowStream answers = Runs.onTable(
                "far(V0, V12) :- " + body + ". ?- far(0, Y).", strategy, 400, i -> new int[] {i / 20, i % 20});
        assertThat(answers.count()).isEqualTo(20);
        assertThat(answers.stats().get("assertions_touched")).isLessThan(20_000);
    }
}
