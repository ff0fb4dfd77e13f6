package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.diagnostic.InputException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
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
            half(X, Y) :- Y = X / 2. p(7.0). ?- half(7, A), half(0.5, B), p(_P), half(_P, C).   | 3,0.25,3.5
            h(0, zero). h(X, Y) :- X > 0, Y = X / 2. ?- h(0.0, A), h(1.0, B), h(1, C).          | zero,0.5,0
            ?- A = integer(" 12 "), B = integer(2.5), C = integer(-2.5), D = decimal("1.5") * 2, E = length(text(10)). | 12,3,-3,3,2
            ?- A = round(2.345, 2), B = round(1250, -2), C = floor(-1.5), D = ceil(1.2), E = round(7) / 2. | 2.35,1300,-2,2,3
            ?- A = least(3, 1, 2), B = greatest(a, b), C = coalesce(null, null, x), D = coalesce(null). | 1,b,x,
            ?- A = trim("  a b "), B = trim(xxaxx, x), C = replace(banana, an, o), D = split_part("a;b", ";", 2). | a b,a,booa,b
            ?- A = date("2024-03-01") - 1, B = 2 + date("2023-12-31"), C = A - B, D = year(B) * 100 + day(A). | 2024-02-29,2024-01-02,58,202429
            t("2024-03-01 10:00:00"). ?- t(_T), D = date(_T), M = month(timestamp(_T)).          | 2024-03-01,3
            d(date("2024-01-01")). t(timestamp("2024-01-01")). t(timestamp("2024-01-01 01:00")). ?- t(X), d(X). | 2024-01-01
            d(date("2024-01-01")). t(timestamp("2024-01-01")). ?- d(_D), t(_T), _D = _T, _D <= _T, _D >= _T, not _D != _T. | true
            d(date("2024-01-01")). t(timestamp("2024-01-01")). ?- (d(_D), not t(_D)) ; (t(_T), not d(_T)). | false
            t(timestamp("2024-01-01")). ?- t(date("2024-01-01")), _D = date("2024-01-01"), t(_D). | true
            ?- between(-1, 2.5, N).                                                             | -1 0 1 2
            ?- between(2, 1, N) ; between(null, 3, N).                                          | ``
            n(5). n(5.5). n(a). n(-1). ?- n(N), between(0, 9000000000000, N).                   | 5
            n(2). n(3). ?- n(X), not (between(2, X - 1, _D), 6 mod _D = 0).                     | 2
            ?- split("a, b,, a", ", ", P) ; split(xy, "", P).                                   | a b, xy
            w(ab12). w(ab). ?- w(X), matches(X, "[0-9]+$"), not matches(X, "^b").               | ab12
            i(a). i(b). p(a, 5). ?- i(X), (p(X, V) -> true ; V = 0).                            | a,5 b,0
            i(a). i(b). p(a, 5). k(0). k(5). ?- i(X), (p(X, V) -> true ; V = 0), k(V).          | a,5 b,0
            i(a). i(b). p(a, 5). d(a, 1). d(b, 1). k(1). k(5). ?- i(X), (p(X, V) -> true ; d(X, V)), k(V). | a,5 b,1
            i(a). i(b). p(a, 5). ?- (p(X, Z) -> V = Z ; V = 0), i(X).                           | a,5 b,0
            p(a, 5). f(X, V) :- (p(X, V) -> true ; V = X). ?- f(a, A), f(b, B).                 | 5,b
            n(-1). n(0). n(4). ?- n(X), (X < 0 -> S = low ; X = 0 -> S = none ; S = 8 / X).     | -1,low 0,none 4,2
            n(1). n(null). e(1, 2). ?- n(X), (e(X, _Y), _Y > 1 -> S = _Y ; S = no).               | ,no 1,2
            s(a). s(c). t(a, 10). ?- s(X), (t(X, _P), F = _P + 1 -> true ; F = 0).              | a,11 c,0
            s(a). s(c). ?- s(X), (X = a, F = 1 -> true ; 0 = F).                                | a,1 c,0
            s(a). s(c). ?- s(X), (F = upper(X), F = "A" -> true ; F = none).                    | a,A c,none
            s(a). s(c). t(a, 1). u(a, 5). u(c, 6). f(X, F) :- s(X), (t(X, G), F = G + 1 -> true ; u(X, F)). ?- f(X, F). | a,2 c,6
            e(0, b). e(1, c). f(X, Y) :- (X = 0 -> Y = a ; e(X, Y)). ?- f(X, Y).                | 0,a 1,c
            p(1). q(2). n(1). n(2). n(3). f(X, S) :- (p(X) -> S = a ; q(X) -> S = b ; S = c). ?- n(X), f(X, S). | 1,a 2,b 3,c
            s(9). t(5). f(F) :- s(F) ; (t(F) -> true ; F = 0). ?- f(F).                         | 5 9
            s(a). s(c). t(a, 10). ?- s(X), not (t(X, V) -> V > 50 ; true).                      | a
            s(a). s(c). t(a, 10). ?- s(X), ((t(X, F) ; F = 7) -> true ; F = 0).                 | a,10 a,7 c,7
            i(7). d(7). d(2.5). ?- i(_A), d(_B), _X = _A, _X = _B, _Z = _B, _Z = _A, P = _X / 2, Q = _Z / 2. | 3.5,3.5
            e(b, null). e(c, 2.5). ?- e(K, _X), Y = coalesce(_X, 7) / 2.                        | b,3.5 c,1.25
            ?- "ｚ" < "😀", greatest("ｚ", "😀") = "😀".                                             | true
            ?- X = date(timestamp("2026-01-31 10:00:00")).                                      | 2026-01-31
            on(u). f(K, R) :- on(U), (K = admin, on(U) -> R = all ; K = guest, on(U) -> R = read). ?- f(guest, R). | read
            o(a, 1). o(b, 3). o(c, 3). o(null, 9). o(d, null). b(min_by(S, P), max_by(S, P), count(P)) :- o(S, P). ?- b(A, B, N). | a,b,4
            o(b, 3). b(min(P), min_by(S, P)) :- o(S, P). b(2, z). b(min(P), min_by(y, P)) :- o(_, Q), P = Q - 1. ?- b(P, S). | 2,y
            :- acyclic t/1. a(1). b(1). t(sum(X)) :- a(X). t(sum(X)) :- b(X). t(1). ?- t(N).    | 3
            :- acyclic t/1. a(1). t(count(X)) :- a(X), X > 1, p(X). p(X) :- a(X), X > 5, t(X). ?- t(N). | 0
            :- acyclic z/1. n(0). n(2). z(0). z(Y) :- n(X), not z(X), X < 9, Y = X + 10, 10 / X > 1. ?- z(Y). | 0 12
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
            v(x). ?- v(X), Y = integer(X).                                     | x
            v("1.5"). ?- v(X), Y = integer(X).                                 | integer
            v(1.5). v("2"). ?- v(X), Y = X + 1.                                | needs numbers
            v("("). ?- v(X), matches(a, X).                                    | regular expression
            :- acyclic w/1. m(a, b). m(b, a). w(X) :- m(X, Y), not w(Y). ?- w(a). | depends on w(a)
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
    void aNegativeCycleIsNamedLongBeforeTheLimitOnRounds(Strategy strategy) {
        for (String rest : List.of(
                "d(X, Z, A), e(Z, Y, B), K = A + B. ?- d(X, Y, K).",
                "e(X, Z, A), d(Z, Y, B), K = A + B. ?- d(a, Y, K).")) {
            assertThatThrownBy(() -> Runs.lines(
                            "e(a, b, 1). e(b, a, -2). d(X, Y, min(K)) :- e(X, Y, K). d(X, Y, min(K)) :- " + rest,
                            strategy))
                    .hasMessageContaining("negative cycle");
        }
        assertThat(Runs.lines("d(1000). d(min(K)) :- d(A), K = greatest(A - 1, 0). ?- d(K).", strategy))
                .containsExactly("0");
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
    @Tag("slow")
    void fiveThousandStrataNeedNoDeepStack(Strategy strategy) {
        String rules = IntStream.range(0, 5000)
                .mapToObj(i -> "p" + (i + 1) + "(X) :- n(X), not p" + i + "(X).")
                .collect(joining("\n"));
        assertThat(Runs.lines("n(1). n(2). p0(1).\n" + rules + " ?- p5000(1).", strategy))
                .containsExactly("true");
    }
}
