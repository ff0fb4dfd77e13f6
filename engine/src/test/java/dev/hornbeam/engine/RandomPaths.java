package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded programs whose rules are paths between two variables, or nearly so. */
final class RandomPaths {
    private final Random random;
    private final boolean nulls;
    private final boolean islands;
    private final List<String> sentences = new ArrayList<>();

    private RandomPaths(long seed) {
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        nulls = random.nextInt(3) == 0;
        islands = random.nextInt(3) == 0;
        addFacts("e", 2, 3 + random.nextInt(7));
        addFacts("f", 2, 2 + random.nextInt(5));
        addFacts("wide", 3, 2 + random.nextInt(8));
        addFacts("mark", 1, 1 + random.nextInt(5));
        sentences.add("view(A, B) :- f(B, A) ; e(A, B).");
    }

    static String program(long seed) {
        RandomPaths paths = new RandomPaths(seed);
        List<String> own = List.of("p", "q", "r").subList(0, 1 + paths.random.nextInt(3));
        int style = paths.random.nextInt(3);
        for (String head : own) {
            paths.sentences.add(head + "(X, Y) :- "
                    + paths.pick(
                            "e(X, Y)",
                            "view(X, Y)",
                            "f(Y, X)",
                            "e(X, Z), f(Y, Z), X != Y",
                            "mark(X), Y = X",
                            "e(X, _), Y = 1")
                    + ".");
            for (int rule = paths.random.nextInt(2); rule >= 0; rule--) {
                paths.addPath(head, own, style);
            }
        }
        paths.sentences.add("one(2). ?- p(1, Y). ?- one(Y), p(X, Y). ?- p(X, Y). ?- " + own.get(own.size() - 1)
                + "(X, Y), p(Y, _).");
        return String.join("\n", paths.sentences);
    }

    static String cycle(long seed) {
        RandomPaths paths = new RandomPaths(seed);
        paths.addFacts("e", 2, 12);
        int length = 3 + paths.random.nextInt(2);
        String body = IntStream.range(0, length)
                .mapToObj(i -> paths.step(paths.pick("e", "e", "f", "wide"), "V" + i, "V" + (i + 1) % length))
                .collect(joining(", "));
        paths.sentences.add("c(V0, V1, V2) :- " + body + paths.pick("", ", V2 != V0", ", not mark(V2)")
                + ". ?- c(A, B, C). ?- c(1, B, _). ?- c(A, _, _).");
        return String.join("\n", paths.sentences);
    }

    /** In style 0 the recursive call comes first, in style 1 last, and in style 2 anywhere. */
    private void addPath(String head, List<String> own, int style) {
        int length = 1 + random.nextInt(3);
        List<String> stops =
                IntStream.rangeClosed(0, length).mapToObj(i -> "V" + i).toList();
        List<String> body = new ArrayList<>();
        for (int i = 0; i < length; i++) {
            String recursive = own.get(random.nextInt(own.size()));
            if (style < 2 && i == style * (length - 1)) {
                body.add(recursive + "(" + stops.get(i) + ", " + stops.get(i + 1) + ")");
            } else {
                body.add(step(
                        style == 2 && random.nextBoolean() ? recursive : pick("e", "e", "f", "wide", "view"),
                        stops.get(i),
                        stops.get(i + 1)));
            }
        }
        while (random.nextInt(3) == 0) {
            String one = stops.get(random.nextInt(stops.size()));
            String other = stops.get(random.nextInt(stops.size()));
            body.add(pick(
                    "V0 != V" + length,
                    "V" + length + " != V0",
                    "mark(" + one + ")",
                    "not mark(" + one + ")",
                    one + " != 2",
                    one + " < " + other,
                    "not f(" + one + ", " + other + ")",
                    "e(" + one + ", _)",
                    "mark(3)",
                    "wide(" + one + ", " + other + ", K), K > 1",
                    "p(" + one + ", " + other + ")"));
        }
        Collections.shuffle(body, random);
        sentences.add(head + "(V0, V" + length + ") :- " + String.join(", ", body) + ".");
    }

    private String step(String predicate, String from, String to) {
        String ends = random.nextInt(3) == 0 ? to + ", " + from : from + ", " + to;
        return predicate + "(" + ends + (predicate.equals("wide") ? pick(", _", ", _", ", 1") : "") + ")";
    }

    private void addFacts(String table, int arity, int count) {
        for (int i = 0; i < count; i++) {
            int row = i;
            sentences.add(Stream.generate(() -> nulls && random.nextInt(8) == 0
                            ? "null"
                            : String.valueOf(random.nextInt(islands ? 3 : 6) + (islands ? 3 * (row % 2) : 0)))
                    .limit(arity)
                    .collect(joining(", ", table + "(", ").")));
        }
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
