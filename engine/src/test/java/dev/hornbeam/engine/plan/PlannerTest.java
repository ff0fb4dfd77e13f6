package dev.hornbeam.engine.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.transform.Pass;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlannerTest {
    private static Plan plan(String text) {
        CheckedProgram program = Programs.check(text);
        return Planner.plan(program, program.queries().get(0), Planner.Options.STANDARD, Statistics.NO_TABLES);
    }

    @Test
    void aBoundQueryGoesToTheGoalEvaluator() {
        assertThat(plan("e(1, 2). t(X, Y) :- e(X, Y) ; t(X, Z), t(Z, Y). ?- t(1, Y).")
                        .groups())
                .extracting(Group::method)
                .containsOnly(Group.Method.GOAL_TERMINATION);
    }

    @Test
    void aRewriteThatWouldLoseABindingIsPassedOver() {
        Plan plan = plan(
                "e(a, b). t(X, Y) :- e(X, Y). t(X, Y) :- t(X, Z), e(Z, Y). t(a, Y) :- t(b, Z), e(Z, Y). ?- t(a, Y).");
        assertThat(plan.groups().get(0).passedOver())
                .anyMatch(note ->
                        note.pass() == Pass.LEFT_RECURSION && note.reason().contains("bound arguments"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1, 2, 3, 4, 5, F, G, H, I, J", "A, 2, C, D, E, F, G, H, I, J"})
    void aLoopThatGeneratesEveryPermutationOfTenIsKeptAsWritten(String arguments) {
        Group loop = plan("""
                e(1, 2, 3, 4, 5, 6, 7, 8, 9, 10).
                q(A, B, C, D, E, F, G, H, I, J) :- e(A, B, C, D, E, F, G, H, I, J) ; q(B, A, C, D, E, F, G, H, I, J) ; q(B, C, D, E, F, G, H, I, J, A).
                ?- q(%s).""".formatted(arguments)).groups().get(0);
        assertThat(loop.passedOver())
                .anyMatch(
                        note -> note.pass() == Pass.TAUTOLOGIES && note.reason().contains("budget"));
        assertThat(loop.rules().rules()).hasSizeLessThan(200);
    }
}
