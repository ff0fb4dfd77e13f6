package dev.hornbeam.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A pair of inequalities is a range in an ordered index. */
class RangesTest {
    private static final List<List<String>> VALUES = List.of(
            List.of("-3", "0", "1", "2", "5", "8", "13"),
            List.of("-5000000000", "-1", "0.5", "1", "1.25", "7", "1073741824", "5000000000"),
            List.of("zebra", "apple", "\"\"", "\"Émile\"", "mango", "\"apple pie\"", "\"10\"", "\"9\""),
            List.of(
                    "date(\"2026-03-01\")",
                    "timestamp(\"2026-03-01 00:00:00\")",
                    "timestamp(\"2026-02-28 12:00:00\")",
                    "date(\"2026-02-28\")",
                    "date(\"2025-12-31\")"));

    private static final List<String> RULES = List.of(
            "p(K, At) :- span(K, Low, High), point(_, At), TESTS.",
            "p(K, At) :- span(K, Low, High), point(K, At), TESTS.",
            "p(K, count(At)) :- span(K, Low, High), point(J, At), TESTS, J != K.",
            "p(K, min(At)) :- span(K, Low, High), point(_, At), TESTS.",
            "p(K, max(At)) :- span(K, Low, High), point(K, At), TESTS.",
            "p(Low, min(At)) :- span(_, Low, High), point(_, At), FIRST.",
            "p(High, max(At)) :- span(_, Low, High), point(_, At), SECOND.",
            "p(Low, max(At)) :- span(_, Low, High), point(_, At), FIRST.",
            "p(K, min(At)) :- span(K, Low, High), point(_, At), FIRST, At != High.",
            "near(High, max(At)) :- point(_, At), SECOND. p(K, At) :- span(K, _, High), near(High, At).",
            "p(K, max(At)) :- span(K, _, _), point(_, At), At < K * 2 - 1.",
            "view(At) :- point(K, At), K > 0. p(K, At) :- span(K, Low, High), view(At), TESTS.",
            "p(K, At) :- span(K, At, _), K < 1. p(K, At) :- p(K, Low), span(K, _, High), point(_, At), TESTS.");

    @Test
    @Tag("slow")
    void rangesOfEveryKindOfValueAgreeWithTheNaiveEvaluator() {
        Trial trial = new Trial();
        RandomPrograms.seeds(400).forEach(seed -> trial.check(program(new Random(seed * 0x9E3779B97F4A7C15L)), seed));
        trial.assertReached(50, "range_scans");
    }

    @Test
    void theWorkGrowsWithTheAnswersAndNotWithThePairs() {
        int size = 20_000;
        RowStream answers = Runs.onTable(
                "inside(At, Low) :- e(Low, High), e(At, _), At >= Low, At < High. ?- inside(At, Low).",
                Strategy.AUTO,
                size,
                row -> new int[] {7 * row, 7 * row + 15});
        assertThat(answers.toList()).hasSize(3 * size - 3);
        assertThat(answers.stats().get("join_steps")).isBetween(3L * size, 50L * size);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "next(X, min(Y)) :- e(X, _), e(Y, _), Y > X.",
                "next(X, max(Y)) :- e(X, _), e(Y, _), Y <= X - 3.",
                "next(X, Y) :- e(X, _), Y = min(Z : (e(Z, _), Z > X))."
            })
    void theNearestValueIsFoundWithoutReadingTheOthers(String rule) {
        int size = 20_000;
        RowStream answers = Runs.onTable(rule + " ?- next(X, Y).", Strategy.AUTO, size, row -> new int[] {7 * row, 0});
        assertThat(answers.toList())
                .hasSize(size - 1)
                .allMatch(row -> Math.abs(((Value.Int) row.get(0)).number() - ((Value.Int) row.get(1)).number()) == 7);
        assertThat(answers.stats().get("join_steps")).isBetween((long) size, 100L * size);
    }

    private static String program(Random random) {
        List<String> values = pick(random, VALUES);
        Supplier<String> value = () -> random.nextInt(12) == 0 ? "null" : pick(random, values);
        List<String> sentences = new ArrayList<>();
        for (int row = 0; row < 25; row++) {
            sentences.add("span(" + random.nextInt(4) + ", " + value.get() + ", " + value.get() + ").");
            sentences.add("point(" + random.nextInt(4) + ", " + value.get() + ").");
        }
        String first = pick(random, List.of("At >= Low", "Low < At", "Low <= At", "At > " + values.get(0)));
        String second = pick(random, List.of("At < High", "High >= At", "At <= High"));
        return String.join("\n", sentences) + "\n"
                + pick(
                                random,
                                RULES.stream()
                                        .filter(rule -> values.contains("1") || !rule.contains("*"))
                                        .toList())
                        .replace("TESTS", "FIRST, SECOND")
                        .replace("FIRST", first)
                        .replace("SECOND", second)
                + "\n?- p(K, At). ?- p(1, At).";
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
