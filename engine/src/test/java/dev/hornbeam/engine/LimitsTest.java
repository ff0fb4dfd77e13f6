package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.MemoryPool;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.testing.Programs;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LimitsTest {
    private static final String ENDLESS = "n(0).\nn(Y) :- n(X), Y = X + 1.\n?- n(X).";
    private static final String HUGE =
            IntStream.range(0, 300).mapToObj(i -> "n(" + i + ").").collect(joining(" "))
                    + "\nq(A, B, C, D) :- n(A), n(B), n(C), n(D).\n?- q(A, B, C, D).";

    private static LimitException stopped(String text, Strategy strategy, Budget budget) {
        CheckedProgram program = Programs.check(text);
        return catchThrowableOfType(
                LimitException.class,
                () -> Answers.of(Runs.plan(program, strategy), Runs.NO_TABLES, budget)
                        .count());
    }

    @ParameterizedTest
    @EnumSource
    void eachLimitStopsAQueryAndNamesTheRuleAndTheFlag(Strategy strategy) {
        assertThat(stopped(ENDLESS, strategy, new Budget(new Limits(Duration.ZERO, 1L << 30, 1000))))
                .hasMessageStartingWith("test.dl:2:1")
                .hasMessageContainingAll("kept growing", "--max-rounds");
        assertThat(stopped(HUGE, strategy, new Budget(new Limits(Duration.ZERO, 1 << 20, 1000))))
                .hasMessageStartingWith("test.dl:2:1")
                .hasMessageContainingAll("1 MB", "--query-memory");
        assertThat(stopped(HUGE, strategy, new Budget(new Limits(Duration.ofMillis(50), Long.MAX_VALUE, 1000))))
                .hasMessageContainingAll("0.05 s", "--timeout");
    }

    @Test
    void aTimeoutNamesTheRuleThatTookTheTimeAndNotTheOneThatDerivedMost() {
        String numbers = IntStream.range(0, 300).mapToObj(i -> "n(" + i + ").").collect(joining(" "));
        String text = numbers + "\npair(A, B) :- n(A), n(B).\n"
                + "q(A) :- pair(A, B), pair(C, D), pair(E, F), A + B + C + D + E + F < 0.\n?- q(A).";
        assertThat(stopped(text, Strategy.AUTO, new Budget(new Limits(Duration.ofMillis(700), Long.MAX_VALUE, 1000))))
                .hasMessageStartingWith("test.dl:3:1");
    }

    @Test
    void aGrowingTextIsStopped() {
        assertThat(stopped(
                        "t(a). t(Y) :- t(X), Y = concat(X, X). ?- t(X).", Strategy.AUTO, new Budget(Limits.standard())))
                .hasMessageContaining("concat");
    }

    @Test
    void aNegativeCycleIsStopped() {
        assertThat(stopped(
                        "e(a, a, -1). d(X, min(K)) :- e(X, _, K) ; d(Y, A), e(Y, X, B), K = A + B. ?- d(X, K).",
                        Strategy.AUTO,
                        new Budget(new Limits(Duration.ZERO, 1L << 30, 1000))))
                .hasMessageContaining("negative cycle");
    }

    @Test
    void aMinThatMightYetSettleRunsToTheLimitOnRounds() {
        assertThat(stopped(
                        "d(0). d(min(K)) :- d(A), K = greatest(A - 1, -5000). ?- d(K).",
                        Strategy.AUTO,
                        new Budget(new Limits(Duration.ZERO, 1L << 30, 1000))))
                .hasMessageContaining("--max-rounds");
    }

    @Test
    void aFailedStreamNeverEndsAsIfItWereWhole() {
        CheckedProgram program = Programs.check(HUGE);
        RowStream answers = Answers.of(
                Runs.plan(program, Strategy.GOAL),
                Runs.NO_TABLES,
                new Budget(new Limits(Duration.ZERO, 1 << 20, 1000)));
        assertThatThrownBy(answers::next).isInstanceOf(LimitException.class);
        assertThatThrownBy(answers::next).isInstanceOf(LimitException.class);
    }

    @Test
    void aFullPoolStopsTheLargeQueryAndNotTheSmallOne() {
        MemoryPool pool = new MemoryPool(1 << 20);
        Budget large = new Budget(Limits.standard(), pool);
        assertThatThrownBy(() -> large.charge(2 << 20)).hasMessageContaining("--total-memory");
        Budget small = new Budget(Limits.standard(), pool);
        small.charge(1000);
        large.release();
        assertThat(pool.used()).isEqualTo(1000);
    }
}
