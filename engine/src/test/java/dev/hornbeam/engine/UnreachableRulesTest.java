package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What an operator does follows from its own operands, and not from what other callers pass. */
@Tag("slow")
class UnreachableRulesTest {
    private static final String RULES = """
            whole(7). whole(-3). price(7.0). price(0.5).
            half(X, Y) :- Y = X / 2.
            same(X, X).
            twice(X, Z) :- half(X, Y), half(Y, Z).
            of_whole(X, Y) :- whole(X), half(X, Y).
            down(X, 0) :- X < 1.
            down(X, N) :- X >= 1, half(X, H), down(H, M), N = M + H.
            """;
    private static final List<String> CALLS = List.of(
            "half(%s, Y)",
            "twice(%s, Y)", "of_whole(%s, Y)", "down(%s, Y)", "same(%s, _S), Y = _S / 2", "same(%s, _S), half(_S, Y)");
    private static final List<String> SOURCES = List.of("_X = 7", "_X = 7.0", "_X = 0.5", "whole(_X)", "price(_X)");

    private static String call(Random random) {
        return SOURCES.get(random.nextInt(SOURCES.size())) + ", "
                + CALLS.get(random.nextInt(CALLS.size())).replace("%s", "_X");
    }

    @Test
    void rulesAndQueriesThatAGoalDoesNotReachChangeNothing() {
        RandomPrograms.seeds(200).forEach(seed -> {
            Random random = new Random(new Random(seed).nextLong());
            String alone = RULES + "?- " + call(random) + ".\n";
            String text = alone + "other(Y) :- " + call(random) + ".\n?- " + call(random) + ".";
            assertThat(Runs.lines(text, List.of(Strategy.values()).get((int) (seed % 3))))
                    .as(text)
                    .isEqualTo(Runs.lines(alone, Strategy.AUTO));
        });
    }

    @Test
    void norDoTheyInAnyRandomProgram() {
        long withRows = RandomPrograms.seeds(100)
                .filter(seed -> {
                    String alone = RandomPrograms.valid(seed, RandomPrograms.Dialect.FULL)
                            .text();
                    String text = alone
                            + Programs.check(alone).relations().stream()
                                    .map(relation -> "\nunreached :- "
                                            + relation.predicate().userName() + "("
                                            + String.join(
                                                    ", ",
                                                    Collections.nCopies(
                                                            relation.columns().size(), "0.5")) + ").")
                                    .collect(joining());
                    List<String> expected = Runs.lines(alone, Strategy.AUTO);
                    assertThat(Runs.lines(text, Strategy.AUTO)).as(text).isEqualTo(expected);
                    return expected.size() > 1;
                })
                .count();
        assertThat(withRows).isGreaterThan(RandomPrograms.seeds(100).count() / 10);
    }
}
