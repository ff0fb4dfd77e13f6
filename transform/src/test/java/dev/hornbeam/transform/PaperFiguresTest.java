package dev.hornbeam.transform;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.testing.Programs;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The worked examples of the goal-termination paper, up to the names of variables. */
class PaperFiguresTest {
    private static Set<Rule.Shape> normalForm(String program) {
        String printed =
                new NormalForm(Programs.check(program), Set.of(Pass.LINEARISE)).print(false, table -> List.of());
        return shapes(printed);
    }

    private static Set<Rule.Shape> shapes(String program) {
        return Programs.check(program).normalised().rules().stream()
                .filter(rule -> rule.predicate() instanceof Named)
                .map(Rule::shape)
                .collect(Collectors.toSet());
    }

    @Test
    void figure5LosesItsLoop() {
        assertThat(normalForm(
                        "e(1, 2). q(X, Y) :- p(X, Y). p(X, Y) :- d(X, Y). d(A, B) :- q(A, B). q(X, Y) :- e(X, Y)."))
                .isEqualTo(shapes("e(1, 2). q(X, Y) :- e(X, Y). p(X, Y) :- e(X, Y). d(X, Y) :- e(X, Y)."));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "?- q(X, Y, Z).", "?- q(1, Y, Z)."})
    void figure6BecomesThreeExitRules(String query) {
        assertThat(normalForm("e(1, 2, 3). q(X, Y, Z) :- q(Z, X, Y). q(X, Y, Z) :- e(X, Y, Z). " + query))
                .isEqualTo(shapes(
                        "e(1, 2, 3). q(X, Y, Z) :- e(X, Y, Z). q(X, Y, Z) :- e(Z, X, Y). q(X, Y, Z) :- e(Y, Z, X)."));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "?- a(X, Y).", "?- a(1, Y)."})
    void figure8BecomesTheFiveRulesOfSection43(String query) {
        assertThat(normalForm("b(1, 2). a(X, Y) :- a(X, W), a(W, Y). a(X, Y) :- b(X, Y). " + query))
                .isEqualTo(shapes("""
                b(1, 2).
                a(X, Y) :- b(X, W), a_rest(W, Y).
                a_rest(X, Y) :- b(X, W), a_rest(W, D), a_rest(D, Y).
                a_rest(X, Y) :- b(X, W), a_rest(W, Y).
                a_rest(X, Y) :- b(X, Y).
                a(X, Y) :- b(X, Y)."""));
    }

    @Test
    void aPermutedLoopGivesAsManyRulesAsItsOrder() {
        assertThat(normalForm("e(1, 2, 3, 4, 5). q(A, B, C, D, E) :- q(B, A, D, E, C) ; e(A, B, C, D, E)."))
                .hasSize(6);
    }
}
