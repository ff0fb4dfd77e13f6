package dev.hornbeam.language.check;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.testing.Programs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiagnosticsTest {
    private static InputException errors(String text) {
        return catchThrowableOfType(InputException.class, () -> Programs.check(text));
    }

    @Test
    void aMisspeltNameGetsItsPlaceAndTheNearName() {
        assertThat(errors("parent(a, b).\nq(X) :- parnet(X, _).")).hasMessage("""
                test.dl:2:9: error: parnet has no table, facts or rules
                    q(X) :- parnet(X, _).
                            ^^^^^^^^^^^^
                  help: did you mean parent?""");
    }

    @Test
    void aNegationCycleIsShownEdgeByEdge() {
        assertThat(errors("n(1).\na(X) :- n(X), not b(X).\nb(X) :- c(X).\nc(X) :- a(X)."))
                .hasMessage("""
                test.dl:2:19: error: a depends on its own negation
                    a(X) :- n(X), not b(X).
                                      ^^^^
                  test.dl:2:19: a negates b
                  test.dl:3:9: b calls c
                  test.dl:4:9: c calls a
                  help: if no fact depends on itself that way, declare :- acyclic a/1. Otherwise take one of these calls out of the cycle""");
    }

    @Test
    void allErrorsOfAFileComeAtOnceAndNoneCausesAnother() {
        InputException found = errors("""
                broken(1 2).
                n(1).
                a(X) :- broken(X, _), nn(X), n(X, X).
                b(X) :- n(Y), X > Y, not b(X).
                c(X) :- n(X), not n(Z).
                d(f(X)) :- n(X).
                """);
        assertThat(found.diagnostics())
                .extracting(error -> error.place().line() + " " + error.code().id())
                .containsExactly(
                        "1 syntax",
                        "3 unknown_predicate",
                        "3 arity_mismatch",
                        "4 not_stratified",
                        "5 unbound_variable",
                        "6 function_symbol");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            same(X, X). ?- same(A, B).                                  | unbound_variable  | variable X
            n(1). q(Y) :- n(X), Y = X + W. ?- q(Y).                     | unbound_variable  | variable W
            n(1). ?- n(X) ; n(Y).                                       | unbound_variable  | variable Y
            e(1, 2). c(X, count(Y)) :- e(X, Z), c(Z, Y).                | not_stratified    | c aggregates c
            :- coinductive p/1. e(1). p(X) :- e(X), q(X). q(X) :- p(X). | bad_coinduction   | ordinary q
            :- coinductive p/1. p(X) :- p(X).                           | bad_coinduction   | X is not bound
            :- relation r(a: integer). r(x).                            | type_mismatch     | declared integer
            a(1). q(X) :- a(X), X > abc.                                | type_mismatch     | compares integer with text
            :- relation r(a: intger).                                   | bad_declaration   | did you mean integer?
            :- relation r(name). ?- r(nmae: X).                         | unknown_column    | did you mean name?
            p(gcc-12).                                                  | type_mismatch     | 'gcc-12'
            p(a). ?- p($who).                                           | missing_parameter | --param who=
            p(date("2026-02-30")).                                      | syntax            | not a valid date
            n(1). q(X) :- n(Y), X = sum(Y).                             | bad_aggregate     | rule's head
            e(1). p(X) :- e(X), !e(X).                                  | syntax            | negation in Soufflé
            .decl edge(x: number, y: number)                            | syntax            | :- relation
            .output path                                                | syntax            | Soufflé
            e(1). // one, and it's all.                                 | syntax            | comment with %
            n(1..3).                                                    | syntax            | clingo
            e(1). ?- e(X), X = 1..3.                                    | syntax            | between(1, 3, N)
            e(1). p(X) <- e(X).                                         | syntax            | LogiQL
            e(1). n(N) :- N = count : { e(_) }.                         | syntax            | aggregate of Soufflé
            e(1). n(N) :- N = #count { X : e(X) }.                      | syntax            | aggregate of clingo
            o(a, 1). b(z). b(min_by(S, P)) :- o(S, P).                  | bad_aggregate     | no key
            :- acyclic t/1. a(1). t(sum(X)) :- a(X). t(max(X)) :- a(X). | bad_aggregate     | same aggregates
            :- acyclic w/1. w(X) :- Y = X - 1, not w(Y).                | unbound_variable  | variable X
            p(a, 1). f(X, V) :- (p(X, V) -> true ; p(V, X)).            | unbound_variable  | which of X, V
            """)
    void anErrorNamesItsCause(String program, String code, String words) {
        InputException found = errors(program);
        assertThat(found.firstError().code().id()).isEqualTo(code);
        assertThat(found).hasMessageContaining(words).hasMessageStartingWith("test.dl:1:");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            e(1, 2). q(X) :- e(X, Y).                                               | singleton_variable
            a(1). b('1'). q(X) :- a(X), b(X).                                       | never_matches
            a(1). q(X) :- a(X), X = abc.                                            | never_matches
            a(1). q(X) :- a(X), X = null.                                           | never_matches
            n(0). n(Y) :- n(X), Y = X + 1.                                          | may_not_end
            e(1, 2). d(X, min(K)) :- e(X, K) ; d(Y, A), e(Y, X), K = 9 - A.         | not_monotone
            a(1). t(sum(X)) :- a(X). t(10).                                         | separate_totals
            a(1). t(avg(X)) :- a(X). t(avg(X)) :- a(X), X > 0.                      | separate_totals
            p(1). e(2, b). f(X, Y) :- (p(X) -> Y = a ; e(X, Y)).                    | unclear_test
            p(1). e(2, b). f(X, Y) :- p(Z), (Z > 0, X = 0 -> Y = a ; e(X, Y)).      | unclear_test
            alias(a, b). f(N, C) :- (alias(N, C) -> true ; N = C).                  | unclear_test
            alias(a, b). f(N, C) :- (alias(N, C) -> true ; C = N).                  | ``
            f(N, R) :- (N =< 1 -> R = 1 ; M = N - 1, f(M, Q), R = Q * N).           | ``
            a(1). t(sum(X)) :- a(X). t(count(X)) :- a(X).                           | separate_totals
            :- acyclic b/2. b(0, 9). b(M, sum(X)) :- b(P, B), B > 0, M = P + 1, X = B - 1. | may_not_end
            :- acyclic b/2. b(0, 9). b(M, sum(X)) :- b(P, B), P < 9, M = P + 1, X = B - 1. | ``
            a(1). t(x, sum(X)) :- a(X). t(y, sum(X)) :- a(X).                       | ``
            e(1, 2). e(a, b). r(x, y) :- e(x, y).                                   | lower_case_variable
            e(x, y). r(x, y) :- e(x, y).                                            | ``
            e(1, 2). d(1, 0, 0). d(Y, H, min(K)) :- d(X, G, A), e(X, Y), H = G + 1, K = A + 2. | may_not_end
            n(0). n(Y) :- n(X), X < 9, Y = X + 1.                                   | ``
            e(1, 2). d(X, min(K)) :- e(X, K) ; d(Y, A), e(Y, X), K = A + 1, K < 9.  | ``
            e(1, 2). q(X) :- e(X, _Unused).                                         | ``
            """)
    void warnsOfWhatIsLikelyAMistakeAndOfNothingElse(String program, String code) {
        assertThat(Programs.check(program).warnings().stream()
                        .map(warning -> warning.code().id())
                        .collect(joining(" ")))
                .isEqualTo(code);
    }

    @Test
    void aBodyWithTooManyAlternativesIsRefused() {
        assertThatThrownBy(() -> Programs.check("a. b. p :- " + "(a ; b), ".repeat(40) + "a."))
                .isInstanceOf(LimitException.class)
                .hasMessageContaining("4096 alternatives");
    }
}
