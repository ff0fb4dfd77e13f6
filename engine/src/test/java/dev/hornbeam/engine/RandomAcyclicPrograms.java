package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Programs that recurse through negation and aggregates. An edge {@code e} leads down a level, and {@code same} stays on one. */
final class RandomAcyclicPrograms {
    private static final int NODES = 8;
    private static final List<String> NEGATIONS = List.of(
            "%p(X) :- e(X, Y, _), not %p(Y).",
            "%p(X) :- e(X, Y, _), %p(Y), not %p(Y).",
            "%p(X) :- e(X, Y, W), e(X, Z, W), Y < Z, not %p(Y), %p(Z).",
            "%p(X) :- same(X, Y), %p(Y).",
            "%p(X) :- n(X), not e(X, _, _).",
            "%p(X) :- e(X, Y, _), not link(Y, _).",
            "link(X, Y) :- e(X, Y, W), W > %d, not %p(Y).",
            "link(X, Z) :- same(X, Y), link(Y, Z).",
            "%p(X) :- n(X), Y = X / 2 - 1, not %p(Y).");
    private static final List<String> TOTALS = List.of(
            "s(X, %a(V)) :- e(X, Y, W), s(Y, A), V = A * W.",
            "s(X, %a(W)) :- e(X, Y, W), not %p(Y).",
            "s(X, W) :- e(X, _, W), W < %d.",
            "s(%d, %d).",
            "%p(X) :- e(X, Y, _), s(Y, V), V > %d.",
            "%p(X) :- e(X, Y, W), not s(Y, W).",
            "%p(X) :- e(X, Y, _), s(Y, V), n(V).",
            "%p(X) :- e(X, Y, _), s(Y, V), not n(V).",
            "%p(X) :- n(X), not (e(X, Y, _), not %p(Y)).",
            "v(X, V) :- s(X, A), (A > %d -> V = A ; V = 0).",
            "v(X, V) :- same(X, Y), v(Y, V).",
            "s(X, %a(V)) :- e(X, Y, _), v(Y, V).",
            "b(X, max(V), min_by(Y, V), count(Y)) :- e(X, Y, _), s(Y, V).",
            "%p(X) :- e(X, Y, _), b(Y, _, Z, _), %p(Z).");

    private RandomAcyclicPrograms() {}

    static String facts(Random random, boolean mayBeCyclic) {
        StringBuilder text = new StringBuilder();
        for (int x = 0; x < NODES; x++) {
            text.append("n(" + x + "). ").append(random.nextBoolean() ? "same(" + x + ", " + (x ^ 1) + "). " : "");
            for (int y = 0; y < NODES; y++) {
                if (y / 2 < x / 2 ? random.nextInt(3) == 0 : mayBeCyclic && random.nextInt(20) == 0) {
                    text.append("e(" + x + ", " + y + ", " + random.nextInt(4) + "). ");
                }
            }
        }
        return text + "e(7, 0, 1). same(0, 0).\n";
    }

    /** Without totals, clingo reads them too. */
    static String rules(Random random, boolean withTotals) {
        String aggregate =
                List.of("sum", "sum", "count", "min", "max", "count_distinct").get(random.nextInt(6));
        return IntStream.range(0, 3 + random.nextInt(8))
                .mapToObj(i -> withTotals && random.nextInt(3) > 0 ? TOTALS : NEGATIONS)
                .map(kind -> kind.get(random.nextInt(kind.size())))
                .map(rule -> Pattern.compile("%[pad]").matcher(rule).replaceAll(blank -> switch (blank.group()) {
                    case "%p" -> random.nextBoolean() ? "p" : "q";
                    case "%a" -> aggregate;
                    default -> Integer.toString(random.nextInt(4));
                }))
                .collect(joining("\n", "", "\n"));
    }

    static String declared(String program) {
        return ":- acyclic p/1, q/1, link/2, s/2, v/2, b/4.\n" + program;
    }
}
