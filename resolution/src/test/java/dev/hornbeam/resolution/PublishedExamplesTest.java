package dev.hornbeam.resolution;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The examples of the papers that docs/provers.md lists. */
class PublishedExamplesTest {
    private static final String BITS = "bit(0). bit(1). ";
    private static final String TAKE_FIRST_N = """
    from(X, [X|Y]) :- from(s(X), Y).
    take(0, Y, []).
    take(s(X), [Y|Z], [Y|R]) :- take(X, Z, R).
    taken(N, X) :- from(0, Y), take(N, Y, X).
    """;
    private static final String ARITHMETIC =
            "add(X, 0, X). add(X, s(Y), s(Z)) :- add(X, Y, Z). mul(X, 0, 0). mul(X, s(Y), Z) :- mul(X, Y, U), add(X, U, Z). ";

    @Test
    void figure3() {
        Proving run = Proving.of(
                Method.SLD,
                "p1(a, b). p1(b, c). q(X, Y) :- p1(X, A), q(A, Y). q(X, Y) :- p1(X, Y). ?- q(a, W).",
                proving -> proving.traced = true);
        assertThat(run.tree()).isEqualTo("1:3 2:1 3:3 4:2 5:3 6:FAIL 5:4 6:FAIL 3:4 4:2 5:ANSWER 1:4 2:1 3:ANSWER");
        assertThat(run.answers).containsExactly("W = c", "W = b");
        assertThat(run.events.get(1).unifier() + " " + run.events.get(1).resultant())
                .isEqualTo("{X_1/a, Y_1/W} q(a, W) :- p1(a, A_1), q(A_1, W).");
    }

    @ParameterizedTest
    @EnumSource
    void figures12To15(Method.History history) {
        Proving run = Proving.of(Method.GOAL_TERMINATION, """
     p(a, b). p(b, a). d(b, a). d(a, e).
     q(X, Y) :- p(X, A), l(A, B), q(B, Y).
     q(X, Y) :- d(X, Y).
     l(X, Y) :- d(X, Y).
     l(X, Y) :- p(X, A), q(A, B), l(B, Y).
     ?- q(a, W).""", proving -> {
            proving.history = history;
            proving.traced = true;
        });
        assertThat(run.answers).containsExactly("W = e");
        assertThat(run.finished()).isTrue();
        boolean early = history == Method.History.GLOBAL || history == Method.History.CLAUSE;
        String repeat = early ? "5:REPEAT" : "5:5 6:REPEAT";
        assertThat(run.tree()).isEqualTo("1:5 2:1 3:7 4:3 " + repeat + " 3:8 4:2 " + repeat + " 1:6 2:4 3:ANSWER");
    }

    @ParameterizedTest
    @EnumSource
    void theCounterexampleLosesAnswersAndSaysSo(Method.History history) {
        Proving run = Proving.of(Method.GOAL_TERMINATION, """
     up(a, a). flat(a, b). down(b, c). down(c, d). down(d, e).
     sg(X, Y) :- flat(X, Y).
     sg(X, Y) :- up(X, A), sg(A, B), down(B, Y).
     ?- sg(a, Y).""", proving -> proving.history = history);
        assertThat(run.answers).startsWith("Y = b").hasSizeLessThan(4);
        assertThat(run.report.mayHaveLostAnswers()).isTrue();
    }

    @Test
    void aRepeatInLastPositionLosesNothing() {
        Proving run = Proving.of(
                Method.GOAL_TERMINATION,
                "at(pencil, lamp). at(lamp, radio). at(radio, pencil). in(X, Y) :- at(X, Z), in(Z, Y). in(X, Y) :- at(X, Y). ?- in(pencil, W).");
        assertThat(run.answers).containsExactlyInAnyOrder("W = lamp", "W = radio", "W = pencil");
        assertThat(run.report.repeatsFailed()).isOne();
        assertThat(run.report.mayHaveLostAnswers()).isFalse();
    }

    /** The table in docs/provers.md. */
    @ParameterizedTest
    @CsvSource({"10, 46, 91", "100, 4951, 9901", "1000, 499501, 999001"})
    void onlyHistoriesOnAssertionsStayShort(int nodes, long withGoals, long withSideClauses) {
        String ring = IntStream.range(0, nodes)
                .mapToObj(i -> (i % 2 == 0 ? "road" : "rail") + "(n" + i + ", n" + (i + 1) % nodes + "). ")
                .collect(joining());
        String text = ring
                + "q(X, Y) :- link(X, A), q(A, Y). q(X, Y) :- link(X, Y). link(X, Y) :- road(X, Y) ; rail(X, Y). ?- q(n0, W).";
        assertThat(Method.History.values())
                .extracting(history -> Proving.of(Method.GOAL_TERMINATION, text, proving -> {
                            proving.history = history;
                            proving.maxSteps = 100_000;
                        })
                        .report
                        .comparisons())
                .containsExactly(withGoals, withGoals, withSideClauses, 1L);
    }

    @Test
    void happy() {
        Proving run = Proving.of(Method.SLD, """
     happy :- sun, holidays. happy :- snow, holidays. snow :- cold, precipitation. cold :- winter.
     precipitation :- holidays. winter. holidays. ?- happy.""", proving -> proving.traced = true);
        assertThat(run.tree()).isEqualTo("1:1 2:FAIL 1:2 2:3 3:4 4:6 5:5 6:7 7:7 8:ANSWER");
    }

    @Test
    void mul() {
        assertThat(Proving.of(Method.SLD, ARITHMETIC + "?- mul(s(s(0)), s(s(0)), V).").answers)
                .containsExactly("V = s(s(s(s(0))))");
        assertThat(Proving.of(Method.SLD, ARITHMETIC + "?- mul(V, W, s(s(0))).", proving -> {
                            proving.deepening = true;
                            proving.wanted = 2;
                        })
                        .answers)
                .containsExactlyInAnyOrder("V = s(s(0)), W = s(0)", "V = s(0), W = s(s(0))");
    }

    @Test
    void onlyLoopDetectionGoesWithoutTheOccursCheck() {
        assertThat(Proving.of(Method.SLD, "?- X = f(X).").answers).isEmpty();
        assertThat(Proving.of(Method.CO_SLD, "?- X = [0, 1, 0, 1|X], Y = [1, 0|Y], Z = g(W, _A, V), _A = f(f(_A)).")
                        .answers)
                .containsExactly("X = [0, 1|X], Y = [1|X], Z = g(W, _S1, V), _S1 = f(_S1)");
    }

    @Test
    void example10point1() {
        Proving run = Proving.of(
                Method.CO_SLD, BITS + "stream(cons(X, Xs)) :- bit(X), stream(Xs). ?- stream(cons(0, Xs)).", proving -> {
                    proving.wanted = 1;
                    proving.traced = true;
                });
        assertThat(run.answers).containsExactly("Xs = cons(0, Xs)");
        assertThat(run.tree()).isEqualTo("1:3 2:1 3:loop 4:ANSWER");
    }

    @Test
    void example13point1() {
        Proving run = Proving.of(
                Method.STRUCTURAL, "p(f(X)) :- q(X). q(a). r(f(a)). ?- p(X), r(X).", proving -> proving.traced = true);
        assertThat(run.answers).containsExactly("X = f(a)");
        assertThat(run.tree()).isEqualTo("1:substitute 1 2:rewrite 1 3:substitute 2 4:rewrite 2 5:rewrite 3 6:ANSWER");
    }

    @Test
    void example16point1() {
        Proving run =
                Proving.of(Method.CO_STRUCTURAL, "p(s(X)) :- q(X). q(X) :- p(X), r(X). r(X). ?- q(X).", proving -> {
                    proving.wanted = 1;
                    proving.traced = true;
                });
        assertThat(run.answers).containsExactly("X = s(X)");
        assertThat(run.tree()).isEqualTo("1:rewrite 2 2:substitute 1 3:rewrite 1 4:loop 5:rewrite 3 6:ANSWER");
    }

    @Test
    void bitListInAnyOrder() {
        for (int seed = 0; seed < 60; seed++) {
            List<String> clauses = new ArrayList<>(List.of(
                    "bit(0).",
                    "bit(1).",
                    "list([]).",
                    seed % 2 == 0 ? "list([X|Y]) :- bit(X), list(Y)." : "list([X|Y]) :- list(Y), bit(X)."));
            Collections.shuffle(clauses, new Random(seed));
            String program = String.join(" ", clauses);
            assertThat(Proving.of(Method.COALP, program + " ?- list(L).", proving -> proving.wanted = 3).answers)
                    .containsExactlyInAnyOrder("L = []", "L = [0]", "L = [1]");
            assertThat(Proving.of(Method.COALP, program + " ?- list([1, 2|T])."))
                    .matches(run -> run.finished() && run.answers.isEmpty());
        }
    }

    @Test
    void bitStreamShowsAFinitePart() {
        String program = BITS + "stream([X|Y]) :- bit(X), stream(Y). ";
        assertThat(Proving.of(Method.COALP, program + "?- stream(S).").answers)
                .hasSize(8)
                .contains("S = [0, 1, 0|_1]  % so far; it goes on with stream(_1)");
        assertThat(Proving.of(Method.CO_SLD, program + "?- stream(X).", proving -> proving.wanted = 1).answers)
                .containsExactly("X = [0|X]");
    }

    @Test
    void takeFirstN() {
        String goal = "?- taken(s(s(0)), X).";
        assertThat(Proving.of(Method.COALP, TAKE_FIRST_N + goal).answers)
                .containsExactly("X = [0, s(0)]  % so far; it goes on with from(s(s(0)), _1)");
        assertThat(Proving.of(Method.COALP, TAKE_FIRST_N + "?- taken(s(s(s(s(s(0))))), [0, _, _, _, 0]).").answers)
                .isEmpty();
        assertThat(Proving.of(Method.CO_SLD, TAKE_FIRST_N + goal))
                .matches(run -> run.answers.isEmpty() && run.report.ending() == Report.Ending.CUT_OFF);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
    1 # bad([X|Y]) :- bad([X|Y]).
    0 # stream([X|Y]) :- bit(X), stream(Y). bit(0).
    1 # connected(X, X). connected(X, Y) :- edge(X, Z), connected(Z, Y). edge(0, 1).
    0 # connected(X, cons(Y, Z)) :- edge(X, Y), connected(Y, Z). connected(X, nil). edge(0, 1).
    1 # drop(H, [H|T], T). drop(H, [G|T], U) :- drop(H, T, U). comember(X, S) :- drop(X, S, T), comember(X, T).
    0 # drop(H, [H|T]). drop(X, [H|T]) :- drop(X, T). comember(X, [H|T]) :- drop(X, [H|T]), comember(X, T).
    0 # from(X, [X|Y]) :- from(s(X), Y). take(s(X), [Y|Z], [Y|R]) :- take(X, Z, R). taken(N, X) :- from(0, Y), take(N, Y, X).
    2 # p(f(X)) :- q(X). q(X) :- p(f(X)).
    3 # nat(0). nat(s(X)) :- nat(X). stream2([s(X)|Y], Z) :- nat(X), aux([s(X)|Y], Z). aux(X, [s(Y)|Z]) :- nat(Y), stream2(X, [s(Y)|Z]).
    """)
    void theFirstGuardednessCheckToFail(int check, String program) {
        assertThat(Guardedness.check(Proving.program(program), 5000, new Budget(Limits.standard()))
                        .map(Guardedness.Loop::check)
                        .orElse(0))
                .isEqualTo(check);
    }

    @ParameterizedTest
    @EnumSource
    @Tag("slow")
    void everyMethodEndsAtItsLimitWithoutADeepStack(Method method) {
        for (String endless : List.of("p(X) :- p(f(X)), q.", "p(X) :- p(f(X, X)).", "p(X) :- e(X), p(f(X)). e(_).")) {
            assertThat(Proving.of(
                                    method,
                                    ":- coinductive other/0. " + endless + " ?- p(a).",
                                    proving -> proving.maxSteps = 20_000)
                            .report
                            .ending())
                    .as(endless)
                    .isEqualTo(Report.Ending.CUT_OFF);
        }
        String items = "a, ".repeat(50_000) + "a";
        assertThat(Proving.of(
                                method,
                                "long([" + items + "]). ?- long(X), long(X).",
                                proving -> proving.maxSteps = 100_000)
                        .answers)
                .containsExactly("X = [" + items + "]");
    }
}
