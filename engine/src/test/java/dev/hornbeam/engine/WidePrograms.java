package dev.hornbeam.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Seeded programs with a dozen predicates of up to six columns, in several strata. Their values are skewed, and lie close together,
 * far apart or in the dictionary, so that sets of every kind arise.
 */
final class WidePrograms {
    private enum Kind {
        PLAIN,
        BEST,
        TOTAL
    }

    /** Stratum 0 is stored. The last column of a min, a max or a total holds a small number. */
    private record Symbol(String name, int arity, int stratum, Kind kind) {}

    private final Random random;
    private final List<String> values = new ArrayList<>();
    private final List<Symbol> symbols = new ArrayList<>();
    private final List<String> sentences = new ArrayList<>();
    private final boolean hasText;
    private int variables;

    private WidePrograms(long seed) {
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        int spacing = pick(List.of(1, 7, 40, 1000, 1000));
        int first = pick(List.of(0, 0, -100, (1 << 30) - 12));
        hasText = chance(25);
        for (int i = 10 + random.nextInt(20); i > 0; i--) {
            values.add(hasText && chance(50) ? "v" + i : String.valueOf(first + (long) i * spacing));
        }
        values.addAll(chance(25) ? List.of("null") : List.of());
        Collections.shuffle(values, random);
        addTables();
        for (int stratum = 1; symbols.size() < 17; stratum++) {
            addStratum(stratum);
        }
        for (int i = 0; i < 3; i++) {
            addQuery(symbols.get(symbols.size() - 1 - random.nextInt(i == 0 ? 2 : 12)));
        }
    }

    static String program(long seed) {
        return String.join("\n", new WidePrograms(seed).sentences);
    }

    private void addTables() {
        for (int arity : List.of(1, 2, 2, 3, 4 + random.nextInt(3))) {
            Symbol table = new Symbol("e" + symbols.size(), arity, 0, Kind.PLAIN);
            symbols.add(table);
            for (int rows = arity == 1 ? 4 + random.nextInt(12) : 10 + random.nextInt(25); rows > 0; rows--) {
                sentences.add(
                        atom(table, Stream.generate(this::value).limit(arity).toList()) + ".");
            }
        }
        for (int rows = 30; rows > 0; rows--) {
            sentences.add("road(" + value() + ", " + value() + ", " + (chance(8) ? -1 : random.nextInt(5)) + ").");
        }
    }

    private void addStratum(int stratum) {
        Kind kind = chance(70) ? Kind.PLAIN : pick(List.of(Kind.BEST, Kind.TOTAL));
        int arity = kind == Kind.BEST ? 2 + random.nextInt(2) : pick(List.of(1, 2, 2, 2, 2, 3, 3, 4, 5, 6));
        List<Symbol> own = new ArrayList<>();
        for (int i = kind == Kind.PLAIN && chance(30) ? 2 : 1; i > 0; i--) {
            own.add(new Symbol(
                    "p" + (symbols.size() + own.size()), chance(80) || own.isEmpty() ? arity : 2, stratum, kind));
        }
        symbols.addAll(own);
        for (Symbol symbol : own) {
            if (kind == Kind.BEST) {
                addPaths(symbol);
                continue;
            }
            for (int exits = kind == Kind.PLAIN && chance(30) ? 2 : 1; exits > 0; exits--) {
                addExit(symbol);
            }
            for (int steps = kind == Kind.PLAIN && chance(55) ? 1 + random.nextInt(2) : 0; steps > 0; steps--) {
                addStep(symbol, own);
            }
        }
    }

    private void addExit(Symbol symbol) {
        List<String> bound = new ArrayList<>();
        List<String> body = new ArrayList<>();
        for (int atoms = pick(List.of(1, 1, 2, 2, 3)); atoms > 0; atoms--) {
            body.add(linked(below(symbol), bound));
        }
        addTests(symbol, bound, body);
        List<String> head = headOver(symbol, bound);
        if (symbol.kind() == Kind.TOTAL) {
            head.set(head.size() - 1, pick(List.of("count", "count_distinct", "min", "max")) + "(" + pick(bound) + ")");
        }
        addRule(symbol, head, body);
    }

    /** Most steps change one column and hand on the rest. */
    private void addStep(Symbol symbol, List<Symbol> own) {
        List<String> bound = new ArrayList<>();
        Symbol called = pick(own);
        List<String> arguments =
                Stream.generate(this::newVariable).limit(called.arity()).toList();
        List<String> body = new ArrayList<>(List.of(atom(called, arguments)));
        int moving = random.nextInt(called.arity());
        bound.addAll(chance(70) ? List.of(arguments.get(moving)) : arguments);
        for (int atoms = chance(75) ? 1 : 2; atoms > 0; atoms--) {
            body.add(linked(
                    chance(20) ? pick(own) : chance(60) ? symbols.get(1 + random.nextInt(3)) : below(symbol), bound));
        }
        String reached = bound.get(bound.size() - 1);
        bound.addAll(arguments);
        addTests(symbol, bound, body);
        List<String> head = headOver(symbol, bound);
        if (called.arity() == symbol.arity() && chance(80)) {
            head = new ArrayList<>(arguments);
            head.set(moving, reached);
        }
        addRule(symbol, head, body);
    }

    /** Shortest or longest paths, capped so that a cycle ends. Some roads shorten a path, and some steps are not monotone. */
    private void addPaths(Symbol symbol) {
        String extreme = chance(75) ? "min" : "max";
        String from = symbol.arity() == 3 ? "S, " : "";
        String name = symbol.name();
        sentences.add(name + "(" + from + "Y, " + extreme + "(K)) :- road(S, Y, K)"
                + (chance(60) ? ", e0(S)." : ", S != Y."));
        String length = chance(85) ? "greatest(least(D + W, 9), 0)" : "(D * 2 + W) mod 5";
        sentences.add(name + "(" + from + "Z, " + extreme + "(K)) :- " + name + "(" + from
                + "Y, D), road(Y, Z, W), K = " + length + ".");
    }

    private void addQuery(Symbol symbol) {
        List<String> bound = new ArrayList<>();
        List<String> body = new ArrayList<>();
        if (chance(45)) {
            body.add(linked(symbols.get(random.nextInt(2)), bound));
            if (chance(50)) {
                // The planner takes a range to pass many values, and this one passes one.
                String only = pick(values);
                body.add(ordered(bound.get(0), " >= ", only) + ", " + ordered(only, " >= ", bound.get(0)));
            }
        }
        body.add(
                chance(30)
                        ? atom(
                                symbol,
                                IntStream.range(0, symbol.arity())
                                        .mapToObj(i -> i == 0 ? value() : newVariable())
                                        .toList())
                        : linked(symbol, bound));
        sentences.add("?- " + String.join(", ", body) + ".");
    }

    /** An atom that shares a variable or two with those before it, if there are any. */
    private String linked(Symbol symbol, List<String> bound) {
        List<String> earlier = List.copyOf(bound);
        List<String> arguments = new ArrayList<>();
        int shared = random.nextInt(symbol.kind() == Kind.PLAIN ? symbol.arity() : Math.max(1, symbol.arity() - 1));
        for (int column = 0; column < symbol.arity(); column++) {
            if (!earlier.isEmpty() && (column == shared || chance(12))) {
                arguments.add(pick(chance(90) ? earlier : bound));
            } else if (column != shared && chance(10)) {
                arguments.add(chance(70) ? "_" : values.get(0));
            } else {
                bound.add(newVariable());
                arguments.add(bound.get(bound.size() - 1));
            }
        }
        return atom(symbol, arguments);
    }

    private void addTests(Symbol owner, List<String> bound, List<String> body) {
        while (chance(30)) {
            Symbol negated = below(owner);
            int shared = random.nextInt(negated.arity());
            body.add(
                    switch (random.nextInt(5)) {
                        case 0 -> pick(bound) + " != " + (chance(60) ? pick(bound) : value());
                        case 1 ->
                            pick(List.of("", "not "))
                                    + ordered(
                                            pick(bound),
                                            pick(List.of(" < ", " >= ")),
                                            chance(60) ? pick(bound) : value());
                        case 2 -> "e0(" + pick(bound) + ")";
                        case 3 -> "length(concat(" + pick(bound) + ")) mod 4 != 0";
                        default ->
                            "not "
                                    + atom(
                                            negated,
                                            IntStream.range(0, negated.arity())
                                                    .mapToObj(column ->
                                                            column == shared || chance(60) ? pick(bound) : "_")
                                                    .toList());
                    });
        }
    }

    /** A number and a text have no order, so where they mix, their spellings are compared. */
    private String ordered(String left, String comparison, String right) {
        return hasText ? "concat(" + left + ")" + comparison + "concat(" + right + ")" : left + comparison + right;
    }

    private List<String> headOver(Symbol symbol, List<String> bound) {
        List<String> unused = new ArrayList<>(new LinkedHashSet<>(bound));
        Collections.shuffle(unused, random);
        List<String> head = new ArrayList<>();
        while (head.size() < symbol.arity()) {
            head.add(chance(4) ? value() : unused.isEmpty() ? pick(bound) : unused.remove(0));
        }
        return head;
    }

    private void addRule(Symbol symbol, List<String> head, List<String> body) {
        Collections.shuffle(body, random);
        sentences.add(atom(symbol, head) + " :- " + String.join(", ", body) + ".");
    }

    /** Mostly one of the last few, so that predicates form chains. */
    private Symbol below(Symbol owner) {
        List<Symbol> lower = symbols.stream()
                .filter(symbol -> symbol.stratum() < owner.stratum())
                .toList();
        return chance(45) ? lower.get(lower.size() - 1) : chance(50) ? pick(lower.subList(0, 5)) : pick(lower);
    }

    private String value() {
        return values.get((int) (values.size() * Math.pow(random.nextDouble(), 1.7)));
    }

    private String newVariable() {
        return "V" + variables++;
    }

    private static String atom(Symbol symbol, List<String> arguments) {
        return symbol.name() + "(" + String.join(", ", arguments) + ")";
    }

    private boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
