package dev.hornbeam.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.testing.RandomPrograms;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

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
            "view(At) :- point(K, At), K > 0. p(K, At) :- span(K, Low, High), view(At), TESTS.",
            "p(K, At) :- span(K, At, _), K < 1. p(K, At) :- p(K, Low), span(K, _, High), point(_, At), TESTS.");

    @Test
    @Tag("slow")
    void rangesOfEveryKindOfValueAgreeWithTheNaiveEvaluator() {
        Trial trial = new Trial();
        RandomPrograms.seeds(200).forEach(seed -> trial.check(program(new Random(seed * 0x9E3779B97F4A7C15L)), seed));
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

    private static String program(Random random) {
        List<String> values = pick(random, VALUES);
        Supplier<String> value = () -> random.nextInt(12) == 0 ? "null" : pick(random, values);
        List<String> sentences = new ArrayList<>();
        for (int row = 0; row < 25; row++) {
            sentences.add("span(" + random.nextInt(4) + ", " + value.get() + ", " + value.get() + ").");
            sentences.add("point(" + random.nextInt(4) + ", " + value.get() + ").");
        }
        String tests = pick(random, List.of("At >= Low", "Low < At", "Low <= At", "At > " + values.get(0))) + ", "
                + pick(random, List.of("At < High", "High >= At", "At <= High"));
        return String.join("\n", sentences) + "\n" + pick(random, RULES).replace("TESTS", tests)
                + "\n?- p(K, At). ?- p(1, At).";
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
