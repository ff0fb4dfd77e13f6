package dev.hornbeam.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.plan.Strategy;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds nested conditionals to a reading from left to right, as Prolog's soft cut gives it. The naive evaluator cannot judge them, since it reads the same clauses. */
class IfThenElsePropertiesTest {
    private static final int PROGRAMS = 150;
    private static final int KEYS = 5;

    /** A body that binds F, and the values that it gives F for each X. */
    private record Body(String text, IntFunction<List<Integer>> values) {}

    private final Random random = new Random(1);
    private final Map<String, List<List<Integer>>> tables = new TreeMap<>();
    private int locals;

    @Test
    void eachKeyTakesTheFirstBranchWhoseTestHolds() {
        for (int program = 0; program < PROGRAMS; program++) {
            StringBuilder text = new StringBuilder();
            for (String table : List.of("t", "u")) {
                tables.put(
                        table,
                        IntStream.range(0, KEYS)
                                .mapToObj(x -> random.ints(x == 0 ? 1 : random.nextInt(3), 0, 6)
                                        .boxed()
                                        .toList())
                                .toList());
                for (int x = 0; x < KEYS; x++) {
                    for (int value : tables.get(table).get(x)) {
                        text.append("%s(%d, %d). ".formatted(table, x, value));
                    }
                }
            }
            Body body = choice(2);
            Body other = random.nextBoolean() ? plain() : new Body("F = 0, X < 0", x -> List.of());
            text.append("f(X, F) :- between(0, %d, X), (%s ; %s). ?- f(X, F)."
                    .formatted(KEYS - 1, other.text(), body.text()));
            List<String> expected = IntStream.range(0, KEYS)
                    .boxed()
                    .flatMap(x -> Stream.concat(other.values().apply(x).stream(), body.values().apply(x).stream())
                            .map(value -> x + "," + value))
                    .distinct()
                    .toList();
            assertThat(Runs.lines(text.toString(), List.of(Strategy.values()).get(program % Strategy.values().length)))
                    .as("%s", text)
                    .containsExactlyInAnyOrderElementsOf(expected);
        }
    }

    private Body choice(int depth) {
        Body rest = branch(depth);
        for (int arrows = 1 + random.nextInt(2); arrows > 0; arrows--) {
            Body otherwise = rest;
            int key = random.nextInt(KEYS);
            if (random.nextBoolean()) {
                Body test = bindingTest(depth);
                rest = new Body(
                        test.text() + " -> true ; " + otherwise.text(),
                        x -> (test.values().apply(x).isEmpty() ? otherwise : test)
                                .values()
                                .apply(x));
            } else {
                Body then = branch(depth);
                rest = new Body(
                        "X = " + key + " -> " + then.text() + " ; " + otherwise.text(),
                        x -> (x == key ? then : otherwise).values().apply(x));
            }
        }
        return new Body("(" + rest.text() + ")", rest.values());
    }

    private Body branch(int depth) {
        return depth > 0 && random.nextInt(3) == 0 ? choice(depth - 1) : plain();
    }

    private Body plain() {
        int number = random.nextInt(6);
        return switch (random.nextInt(4)) {
            case 0 -> new Body("F = " + number, x -> List.of(number));
            case 1 -> new Body(number + " + X = F", x -> List.of(number + x));
            default -> lookUp();
        };
    }

    private Body lookUp() {
        String table = random.nextBoolean() ? "t" : "u";
        return new Body(table + "(X, F)", tables.get(table)::get);
    }

    private Body bindingTest(int depth) {
        int number = random.nextInt(6);
        Body found = lookUp();
        String local = "G" + locals++;
        String intoLocal = found.text().replace("F", local);
        return switch (random.nextInt(depth > 0 ? 5 : 4)) {
            case 0 -> found;
            case 1 ->
                new Body(
                        found.text() + ", F > " + number,
                        x -> found.values().apply(x).stream()
                                .filter(value -> value > number)
                                .toList());
            case 2 ->
                new Body(
                        intoLocal + ", F = " + local + " + " + number,
                        x -> found.values().apply(x).stream()
                                .map(value -> value + number)
                                .toList());
            case 3 -> new Body(intoLocal + ", " + local + " = F", found.values());
            default ->
                new Body(
                        "%s, (%s > %d -> F = %s ; F = -%s)".formatted(intoLocal, local, number, local, local),
                        x -> found.values().apply(x).stream()
                                .map(value -> value > number ? value : -value)
                                .toList());
        };
    }
}
