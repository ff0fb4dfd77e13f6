package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.diagnostic.InputException;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What programs mean, in values worked out from the language's definition. The property tests share the functions, so cannot judge them. */
class LanguageTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ?- X = 7 / 2, Y = -7 / 2, Z = -7 mod 2, W = 7 mod -2.                              | 3,-3,-1,1
            ?- X = 7.0 / 2, Y = 1 + 2 * 3 - (4 - 5).                                           | 3.5,8
            p(3.0). p(1.5). ?- p(_P), H = _P / 2.                                              | 0.75 1.5
            half(X, H) :- H = X / 2. ?- half(3.0, H).                                          | 1.5
            a(1). b(1.0). b(2.50). ?- a(X), b(X), b(2.5).                                      | 1
            a(1073741823). ?- a(_X), Y = _X + 1, Z = Y - 1, Z = _X.                            | 1073741824,1073741823
            ?- X = -9223372036854775808, Y = decimal(X) - 1.                                   | -9223372036854775808,-9223372036854775809
            ?- A = concat(ab, 1, 'C'), B = length('東京😀'), C = upper(a), D = substr(hello, 2, 3). | ab1C,3,A,ell
            ?- A = substr(hello, 0, 2), B = substr(hello, 4), C = length(substr(hello, 9)).    | h,lo,0
            w(libc). w(glib). ?- w(X), starts_with(X, lib), not contains(X, z).                | libc
            d(date("2026-01-31")). d(date("2025-12-01")). ?- d(X), X > date("2026-01-01").     | 2026-01-31
            ?- T = timestamp("2026-01-31T10:00"), T > date("2026-01-31").                      | 2026-01-31 10:00:00
            f(a, true). f(b, false). ?- f(X, true).                                            | a
            s(a, null). s(b, 1). ?- s(N, _S), M = _S + 1.                                      | a, b,2
            s(a, null). s(b, 1). t(null). ?- s(N, _S), not t(_S).                              | a b
            s(a, null). s(b, 1). ?- s(N, _S), _S != 2.                                         | b
            s(a, null). s(b, 1). ?- s(N, _S), _S is null.                                      | a
            v(a, 1). v(a, 2). v(a, null). t(G, count(X), sum(X), avg(X)) :- v(G, X). ?- t(a, C, S, A). | 2,3,1.5
            v(a, 1). v(b, 1). t(count(X), count_distinct(X)) :- v(_, X). ?- t(C, D).           | 2,1
            v(1). t(sum(X)) :- v(X), X > 1. m(min(X)) :- v(X), X > 1. ?- t(S), not m(_).       | 0
            a(1). b(1). b(2). n(count(X)) :- a(X) ; b(X). ?- n(N).                             | 2
            d(a, 9). d(X, min(K)) :- e(X, K). e(a, 4). e(b, 7). d(b, 2). ?- d(X, K).           | a,4 b,2
            v(0). v(5). ok(5). ?- v(X), Y = 10 / X, ok(X).                                     | 5,2
            v(3). v(4). ?- v(X), 12 / (X mod 3) > 1, X mod 3 != 0.                             | 4
            a(1). q(X, Y) :- a(Z), X = Z + 1, Y = 10 / X. ?- q(0, _).                          | false
            same(X, X). ?- same(a, Y).                                                         | a
            fib(0, 0). fib(1, 1). fib(N, A + B) :- N > 1, fib(N - 1, A), fib(N - 2, B). ?- fib(80, F). | 23416728348467685
            e(1, 2). e(2, 3). ?- e(X, _), not (e(X, Y), e(Y, _)).                              | 2
            :- coinductive dead/1. w(a, b). w(b, a). w(c, d). dead(X) :- w(X, Y), dead(Y). ?- dead(X). | a b
            """)
    void means(String program, String rows) {
        for (Strategy strategy : Strategy.values()) {
            assertThat(String.join(" ", Runs.lines(program, strategy)))
                    .as("%s", strategy)
                    .isEqualTo(rows);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            v(0). ?- v(X), Y = 1 / X.                                          | division by zero
            v(-9223372036854775808). ?- v(X), Y = X / -1.                      | overflow
            v(9223372036854775807). v(1). s(sum(X)) :- v(X). ?- s(S).          | overflow
            v(1). v(a). ?- v(X), Y = X + 1.                                    | needs numbers
            """)
    void failsWithThePlaceOfTheRule(String program, String words) {
        for (Strategy strategy : Strategy.values()) {
            assertThatThrownBy(() -> Runs.lines(program, strategy))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining(words)
                    .hasMessageStartingWith("test.dl:1:");
        }
    }

    @ParameterizedTest
    @EnumSource
    void bisimilarStatesAreAGreatestFixpoint(Strategy strategy) {
        assertThat(Runs.lines("""
                :- coinductive alike/2.
                out(a, 0). out(b, 0). out(c, 0). out(d, 0). out(e, 1).
                next(a, a). next(b, c). next(c, b). next(d, e). next(e, e).
                alike(X, Y) :- out(X, O), out(Y, O), next(X, A), next(Y, B), alike(A, B).
                ?- alike(a, Y).""", strategy)).containsExactly("a", "b", "c");
    }

    @ParameterizedTest
    @EnumSource
    void fiveThousandStrataNeedNoDeepStack(Strategy strategy) {
        String rules = IntStream.range(0, 5000)
                .mapToObj(i -> "p" + (i + 1) + "(X) :- n(X), not p" + i + "(X).")
                .collect(joining("\n"));
        assertThat(Runs.lines("n(1). n(2). p0(1).\n" + rules + " ?- p5000(1).", strategy))
                .containsExactly("true");
    }
}
