package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.testing.RandomPrograms;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A computation gives an atom its key, forwards or backwards, and yet raises no error that the rule's guards rule out. */
class SpeculationTest {
    private static final List<List<String>> VALUES = List.of(
            List.of("-2", "-1", "0", "1", "2", "3", "4"),
            List.of("0", "1", "2", "1073741823", "1073741824", "1073741825", "-1073741824", "-1073741825"),
            List.of("0", "0.5", "1", "1.5", "2", "2.5", "3"));

    private static final List<String> RULES = List.of(
            "p(X, Y) :- a(X, _), b(X + 1, Y).",
            "p(X, Y) :- a(X, K), b(K - X, Y).",
            "p(X, Y) :- a(X, K), b(Y, J), J = X + K.",
            "p(X, Y) :- a(X, _), b(Y, _), X + 1 = Y - 1.",
            "p(X, Y) :- a(X, K), b(Y, _), 2 = X - Y, K != Y.",
            "p(X, Y) :- a(X, K), b(K, Y), b(6 / X, _), X != 0.",
            "p(X, Y) :- a(X, K), b(K, _), safe(X), Y = 6 / X. safe(X) :- a(X, _), X > 0.",
            "p(X, Y) :- b(X, Y). p(X, Y) :- a(X, K), p(X - 1, Y), p(Y + K, _).");

    @Test
    @Tag("slow")
    void sumsOfEveryKindOfNumberAgreeWithTheNaiveEvaluator() {
        Trial trial = new Trial();
        RandomPrograms.seeds(240).forEach(seed -> trial.check(program(new Random(seed * 0x9E3779B97F4A7C15L)), seed));
        trial.assertReached(30, "backwards");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "p(X) :- e(X, _), e(Y, _), X + 1 = Y - 2. ?- p(X).",
                "p(X) :- e(0, X). p(X) :- e(X, _), p(X - 1), X < 19998. ?- p(X)."
            })
    void theWorkGrowsWithTheRowsAndNotWithThePairs(String program) {
        int size = 20_000;
        RowStream answers = Runs.onTable(program, Strategy.AUTO, size, row -> new int[] {row, row + 1});
        assertThat(answers.count()).isEqualTo(size - 3);
        assertThat(answers.stats().get("join_steps")).isBetween((long) size, 50L * size);
    }

    @Test
    void anErrorThatNoGuardRulesOutIsStillRaised() {
        assertThatThrownBy(() -> Runs.onTable("?- e(X, Y), e(Y, _), Z = 6 / (X - 7).", Strategy.AUTO, 20_000, row ->
                                new int[] {row, row + 1})
                        .count())
                .hasMessageContaining("division by zero");
    }

    private static String program(Random random) {
        List<String> values = VALUES.get(random.nextInt(VALUES.size()));
        Supplier<String> value = () -> random.nextInt(15) == 0 ? "null" : values.get(random.nextInt(values.size()));
        return IntStream.range(0, 40)
                        .mapToObj(row -> (row % 2 == 0 ? "a(" : "b(") + value.get() + ", " + value.get() + ").\n")
                        .collect(joining())
                + RULES.get(random.nextInt(RULES.size())) + "\n?- p(X, Y). ?- p(1, Y).";
    }
}
