package dev.hornbeam.engine.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.transform.Pass;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlannerTest {
    private static final String CLOSURE = "t(X, Y) :- e(X, Y) ; t(X, Z), e(Z, Y). ";

    /** Plans over a table e of a million rows, and a table few of ten. */
    private static Plan planOverTables(String text, double... distinctInE) {
        List<Column> two = List.of(new Column("a", Type.INTEGER, false), new Column("b", Type.INTEGER, false));
        CheckedProgram program = Programs.check(text, new Schema(Map.of("e", two, "few", two)));
        Statistics statistics =
                table -> table.equals("e") ? Profile.of(1e6, distinctInE) : Profile.of(10, new double[] {10, 10});
        return Planner.plan(program, program.queries().get(0), Planner.Options.STANDARD, statistics);
    }

    private static List<Group.Method> recursions(Plan plan) {
        return plan.groups().stream()
                .filter(Group::isRecursive)
                .map(Group::method)
                .toList();
    }

    @Test
    void bindingsGoIntoALowerGroupOnlyWhereTheyPickOutLittle() {
        assertThat(recursions(planOverTables(CLOSURE + "?- few(X, _), t(X, Y).", 5e5, 5e5)))
                .containsExactly(Group.Method.GOAL_TERMINATION);
        assertThat(recursions(planOverTables(CLOSURE + "?- e(_, X), t(X, Y).", 5e5, 5e5)))
                .containsExactly(Group.Method.SEMI_NAIVE);
    }

    @Test
    void aConstantThatPicksOutMuchIsPushedIntoTheWholeRelation() {
        Plan plan = planOverTables(CLOSURE + "?- t(1, Y).", 3, 5e5);
        assertThat(recursions(plan)).containsExactly(Group.Method.SEMI_NAIVE);
        assertThat(plan.groups().get(0).rules().rules())
                .anyMatch(rule -> rule.head().argument(0) instanceof Term.Constant);
        assertThat(plan.alternatives().wholeMayBeTooMuch()).isFalse();
        assertThat(plan.alternatives().goalsMayBeTooMany()).isFalse();
    }

    @Test
    void aQuestionWithoutBindingsIsNotSaidToHaveAny() {
        Plan plan = planOverTables(CLOSURE + "q(Y, X) :- t(X, Y), X != Y. ?- q(A, B).", 5e5, 5e5);
        assertThat(plan.groups()).noneMatch(group -> group.reason().contains("bound"));
        assertThat(plan.groups()).extracting(Group::method).containsOnly(Group.Method.SEMI_NAIVE);
    }

    @Test
    void aMemberThatNeedsAnArgumentKeepsItWhenItsGroupIsWantedWhole() {
        Plan plan = planOverTables("""
        p(X, Y) :- e(X, Y) ; e(X, Z), rest(X, Z, Y).
        rest(_, Z, Y) :- p(Z, Y).
        q(Y) :- e(X, Z), rest(X, Z, Y).
        ?- p(_, Y), q(Y).
        """, 5e5, 5e5);
        assertThat(plan.groups().stream().flatMap(group -> group.callees().stream()))
                .filteredOn(callee -> callee.userName().equals("rest"))
                .isNotEmpty()
                .noneMatch(callee -> callee.isWhole());
    }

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
