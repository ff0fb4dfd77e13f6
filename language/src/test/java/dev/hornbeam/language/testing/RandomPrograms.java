package dev.hornbeam.language.testing;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Aggregate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Seeded random programs. Their values stay within a small range, so every one of them has a finite model. */
public final class RandomPrograms {
    /** How much of the language a program may use. */
    public enum Dialect {
        HORN,
        FULL
    }

    private static final List<String> VARIABLES = List.of("A", "B", "C", "D");
    private static final List<String> COMPARISONS = List.of("=", "!=", "<", "<=", ">", ">=");
    private static final int VALUES = 4;

    /** A predicate. Stratum 0 is stored, and only a lower stratum is negated or aggregated. */
    private record Symbol(String name, int arity, int stratum, Kind kind) {}

    private enum Kind {
        PLAIN,
        COINDUCTIVE,
        BEST,
        TOTAL
    }

    private final Random random;
    private final boolean full;
    private final boolean nulls;
    private final boolean callerBound;
    private final List<Symbol> symbols = new ArrayList<>();
    private final List<String> facts = new ArrayList<>();
    private final List<String> heads = new ArrayList<>();
    private final List<List<String>> bodies = new ArrayList<>();
    private final List<String> queries = new ArrayList<>();

    private RandomPrograms(long seed, Dialect dialect) {
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        full = dialect == Dialect.FULL;
        nulls = full && chance(40);
        // The judge gives a caller's variable the values of the program, so such a program computes no others.
        callerBound = chance(20);
        declare();
        symbols.stream().filter(symbol -> symbol.stratum() > 0).forEach(this::define);
        for (int i = 0; i < 3; i++) {
            queries.add("?- " + query() + ".");
        }
    }

    /** The first program from this seed on that passes the checks. */
    public static RandomPrograms valid(long seed, Dialect dialect) {
        for (int attempt = 0; attempt < 1000; attempt++) {
            RandomPrograms candidate = new RandomPrograms(seed * 1000 + attempt, dialect);
            try {
                Programs.check(candidate.text());
                return candidate;
            } catch (InputException refused) {
                Code code = refused.firstError().code();
                boolean lacksKey =
                        code == Code.BAD_AGGREGATE && candidate.text().contains("_by(");
                if (code != Code.UNBOUND_VARIABLE
                        && code != Code.BAD_COINDUCTION
                        && code != Code.NOT_STRATIFIED
                        && !lacksKey) {
                    throw new AssertionError(candidate.text(), refused);
                }
            }
        }
        throw new AssertionError("no valid program from seed " + seed);
    }

    /** The seeds of a property test: {@code -Dprograms} and {@code -DfirstSeed} widen or move them. */
    public static LongStream seeds(int usualCount) {
        long first = Long.getLong("firstSeed", 0);
        return LongStream.range(first, first + Integer.getInteger("programs", usualCount));
    }

    public String text() {
        return text(unused -> {});
    }

    /** The same program with its rules and literals in another order. */
    public String shuffledText() {
        return text(list -> Collections.shuffle(list, random));
    }

    private String text(Consumer<List<String>> reorder) {
        List<String> sentences = new ArrayList<>(facts);
        for (int i = 0; i < heads.size(); i++) {
            List<String> body = new ArrayList<>(bodies.get(i));
            reorder.accept(body);
            sentences.add(heads.get(i) + (body.isEmpty() ? "" : " :- " + String.join(", ", body)) + ".");
        }
        reorder.accept(sentences);
        sentences.addAll(queries);
        return String.join("\n", sentences);
    }

    private void declare() {
        for (int i = 0; i < 3; i++) {
            Symbol table = new Symbol("e" + i, i == 0 ? 2 : 1 + random.nextInt(3), 0, Kind.PLAIN);
            symbols.add(table);
            addFacts(table, 1 + random.nextInt(3 + 2 * table.arity()));
        }
        int strata = full ? 1 + random.nextInt(3) : 1;
        for (int stratum = 1; stratum <= strata; stratum++) {
            Kind kind = full && chance(50) ? pick(List.of(Kind.values())) : Kind.PLAIN;
            kind = callerBound && kind != Kind.COINDUCTIVE ? Kind.PLAIN : kind;
            for (int i = random.nextInt(full ? 2 : 3); i >= 0; i--) {
                Kind own = kind == Kind.BEST && i > 0 && chance(60) ? Kind.PLAIN : kind;
                int arity = Math.max(
                        pick(List.of(0, 1, 1, 2, 2, 2, 2, 2, 3, 3)), own == Kind.BEST || own == Kind.TOTAL ? 1 : 0);
                symbols.add(new Symbol("p" + symbols.size(), arity, stratum, own));
            }
        }
    }

    private void addFacts(Symbol symbol, int count) {
        for (int i = 0; i < count; i++) {
            facts.add(atom(symbol, this::constant) + ".");
        }
    }

    private void define(Symbol symbol) {
        if (symbol.kind() == Kind.COINDUCTIVE) {
            facts.add(":- coinductive " + symbol.name() + "/" + symbol.arity() + ".");
        }
        addFacts(symbol, chance(15) ? 2 : 0);
        String extreme = chance(70) ? "min" : "max";
        int count = symbol.kind() == Kind.TOTAL && chance(70) ? 1 : 2 + random.nextInt(2);
        for (int i = 0; i < count; i++) {
            if (i > 0 && symbol.kind() == Kind.PLAIN && chance(35)) {
                addLoop(symbol);
            } else if (i > 0 && symbol.kind() == Kind.BEST && symbol.arity() > 1 && chance(60)) {
                addPathRule(symbol, extreme);
            } else {
                addRule(symbol, i == 0 || symbol.kind() == Kind.TOTAL, extreme);
            }
        }
    }

    /** The loops that the passes look for, which chance alone would seldom write. */
    private void addLoop(Symbol symbol) {
        List<String> head = new ArrayList<>(VARIABLES.subList(0, symbol.arity()));
        List<String> body = new ArrayList<>();
        if (symbol.arity() >= 2 && chance(70)) {
            List<String> first = new ArrayList<>(head);
            List<String> second = new ArrayList<>(head);
            int from = random.nextInt(head.size());
            int to = (from + 1) % head.size();
            first.set(to, "D");
            second.set(from, "D");
            int form = random.nextInt(3);
            body.add(form == 0 ? "e0(" + head.get(from) + ", D)" : atom(symbol, first.iterator()::next));
            body.add(form == 1 ? "e0(D, " + head.get(to) + ")" : atom(symbol, second.iterator()::next));
        } else {
            List<String> permuted = new ArrayList<>(head);
            Collections.shuffle(permuted, random);
            body.add(atom(symbol, permuted.iterator()::next));
        }
        List<String> bound = variablesOf(body);
        if (chance(25) && !bound.isEmpty()) {
            body.add(chance(50) ? test(symbol, bound) : atom(symbols.get(1), () -> pick(bound)));
        }
        heads.add(atom(symbol, head.iterator()::next));
        bodies.add(body);
    }

    /** A step of a shortest or longest path, capped so that a cycle ends. */
    private void addPathRule(Symbol symbol, String extreme) {
        boolean forwards = chance(50);
        String rest = symbol.arity() == 3 ? "A, " : "";
        String step = symbol.arity() == 3 && chance(25)
                ? symbol.name() + "(B, C, W)"
                : forwards ? "e0(B, C), e0(W, _)" : "e0(C, B), e0(C, W)";
        heads.add(symbol.name() + "(" + rest + "C, " + extreme + "(K))");
        bodies.add(List.of(symbol.name() + "(" + rest + "B, D)", step, "K = greatest(least(D + W, 6), 0)"));
    }

    private void addRule(Symbol symbol, boolean exit, String extreme) {
        List<String> body = new ArrayList<>();
        for (int i = random.nextInt(chance(10) ? 5 : 3); i >= 0; i--) {
            boolean own = !exit && symbol.kind() != Kind.COINDUCTIVE && chance(55);
            body.add(atom(
                    own ? peerOf(symbol) : below(symbol),
                    () -> chance(8) ? constant() : chance(6) ? "_" : pick(VARIABLES)));
        }
        List<String> bound = variablesOf(body);
        if (callerBound && symbol.kind() == Kind.PLAIN && chance(25)) {
            bound.add("G");
            if (chance(30)) {
                body.clear();
                bound.retainAll(List.of("G"));
            }
        }
        if (full && !callerBound && !bound.isEmpty() && chance(20)) {
            addComputation(body, bound);
        }
        if (full && !callerBound && !bound.isEmpty() && chance(12)) {
            body.add(chance(50) ? onRecords(bound) : bodyAggregate(symbol, bound));
            bound.add("M");
        }
        if (!bound.isEmpty() && chance(full ? 45 : 15)) {
            body.add(
                    chance(15)
                            ? "(" + test(symbol, bound) + " ; "
                                    + atom(below(symbol), () -> chance(30) ? "_" : pick(bound)) + ")"
                            : test(symbol, bound));
        }
        Supplier<String> term = () -> bound.isEmpty() || chance(6) ? constant() : pick(bound);
        for (int i = 0; symbol.kind() == Kind.COINDUCTIVE && !exit && i <= random.nextInt(2); i++) {
            body.add(atom(peerOf(symbol), term));
        }
        List<String> head =
                Stream.generate(term).limit(symbol.arity()).collect(Collectors.toCollection(ArrayList::new));
        for (int i = 0; i < head.size(); i++) {
            boolean last = i == head.size() - 1;
            if (symbol.kind() == Kind.BEST && last && (exit || chance(80))) {
                head.set(i, extreme + "(" + head.get(i) + ")");
            } else if (symbol.kind() == Kind.TOTAL && (last || chance(15))) {
                Aggregate aggregate = pick(List.of(Aggregate.values()));
                head.set(i, aggregate.id() + "(" + head.get(i) + (aggregate.hasKey() ? ", " + term.get() : "") + ")");
            }
        }
        heads.add(atom(symbol, head.iterator()::next));
        bodies.add(body);
    }

    private void addComputation(List<String> body, List<String> bound) {
        String left = pick(bound);
        String right = pick(bound);
        String result = chance(20) ? pick(VARIABLES) : "K";
        if (chance(30)) {
            body.add(result + " = length(concat(6 / " + left + ", " + right + ")) mod 4");
            body.add(left + " != 0");
        } else if (chance(25)) {
            body.add(result + " = band(" + pick(List.of("bor", "bxor", "bshl", "bshr")) + "(" + left + ", band(bnot("
                    + right + "), 3)), 3)");
        } else {
            body.add(result + " = (" + left + pick(List.of(" + ", " - ")) + (chance(50) ? right : "1") + ") mod "
                    + VALUES);
        }
        bound.add(result);
    }

    /** Binds M. Records stay out of the other predicates, whose values are computed with. */
    private String onRecords(List<String> bound) {
        if (!heads.contains("pair([A, [B, 0]])")) {
            heads.add("pair([A, [B, 0]])");
            bodies.add(List.of("e0(A, B)"));
        }
        return pick(List.of(
                        "pair([#, [M, _]])",
                        "pair(R), R = [M, S], S = [#, 0]",
                        "e0(M, _), not pair([M, [#, 0]])",
                        "e0(_, M), not pair([#, [M, _]])",
                        "R = [#, 1], [M, _] = R"))
                .replace("#", pick(bound));
    }

    /** Binds M. */
    private String bodyAggregate(Symbol owner, List<String> bound) {
        Aggregate aggregate = pick(List.of(Aggregate.values()));
        String body = "e0(L, N), " + atom(below(owner), () -> pick(List.of("L", "N", "_", pick(bound))))
                + (chance(25) ? ", L <= " + pick(bound) : "");
        return "M = floor(" + aggregate.id() + "(L" + (aggregate.hasKey() ? ", N" : "") + " : " + body + ")) mod "
                + VALUES;
    }

    private String test(Symbol owner, List<String> bound) {
        Supplier<String> term = () -> chance(20) ? constant() : pick(bound);
        String comparison = pick(bound) + " " + pick(COMPARISONS) + " " + term.get();
        return switch (full ? random.nextInt(10) : 0) {
            case 1, 2, 3, 4 -> "not " + atom(below(owner), () -> chance(20) ? "_" : term.get());
            case 5 ->
                "not (" + atom(below(owner), () -> chance(40) ? "L" : term.get()) + ", "
                        + (chance(50) ? comparison : "e0(L, _)") + ")";
            case 6 -> pick(bound) + (chance(50) ? " is null" : " is not null");
            case 7 -> "not " + comparison;
            default -> comparison;
        };
    }

    private String query() {
        List<Symbol> derived =
                symbols.stream().filter(symbol -> symbol.stratum() > 0).toList();
        int boundShare = chance(30) ? 0 : 45;
        Iterator<String> fresh = List.of("A", "B", "C").iterator();
        List<String> body = new ArrayList<>();
        body.add(atom(
                chance(60) ? derived.get(derived.size() - 1) : pick(derived),
                () -> chance(boundShare) ? constant() : chance(10) ? "A" : fresh.next()));
        if (chance(25)) {
            body.add(atom(pick(symbols), () -> chance(15) ? "_" : pick(VARIABLES)));
        }
        if (chance(20) && !variablesOf(body).isEmpty()) {
            body.add(test(new Symbol("query", 0, Integer.MAX_VALUE, Kind.PLAIN), variablesOf(body)));
        }
        return String.join(", ", body);
    }

    private Symbol below(Symbol owner) {
        List<Symbol> lower = symbols.stream()
                .filter(symbol -> symbol.stratum() < owner.stratum())
                .toList();
        return chance(35) ? lower.get(lower.size() - 1) : pick(lower);
    }

    private Symbol peerOf(Symbol owner) {
        return pick(symbols.stream()
                .filter(symbol -> symbol.stratum() == owner.stratum())
                .toList());
    }

    private static List<String> variablesOf(List<String> literals) {
        return VARIABLES.stream()
                .filter(String.join("", literals)::contains)
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private static String atom(Symbol symbol, Supplier<String> argument) {
        return symbol.name()
                + (symbol.arity() == 0
                        ? ""
                        : Stream.generate(argument).limit(symbol.arity()).collect(joining(", ", "(", ")")));
    }

    private String constant() {
        return nulls && chance(18) ? "null" : String.valueOf(random.nextInt(VALUES));
    }

    private boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
