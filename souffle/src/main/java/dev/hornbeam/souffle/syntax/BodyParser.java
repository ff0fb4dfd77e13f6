package dev.hornbeam.souffle.syntax;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.souffle.syntax.Words.Kind;
import dev.hornbeam.souffle.syntax.Words.Word;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Reads atoms, operands and bodies. A body comes out as a disjunction of conjunctions, with each negation on a literal. */
final class BodyParser {
    private static final int MOST_ALTERNATIVES = 4096;
    private static final int DEEPEST = 300;

    /** The infix operators, from the loosest. */
    private static final List<Set<String>> LEVELS = List.of(
            Set.of("lor"),
            Set.of("lxor"),
            Set.of("land"),
            Set.of("bor"),
            Set.of("bxor"),
            Set.of("band"),
            Set.of("bshl", "bshr", "bshru"),
            Set.of("+", "-"),
            Set.of("*", "/", "%"),
            Set.of("^"));

    private static final Set<String> COMPARISONS = Set.of("=", "!=", "<", "<=", ">", ">=");
    private static final Set<String> FUNCTORS =
            Set.of("cat", "ord", "range", "strlen", "substr", "to_float", "to_number", "to_string", "to_unsigned");
    private static final Set<String> AGGREGATES = Set.of("count", "sum", "mean", "min", "max");
    private static final Set<String> OTHER_KEYWORDS =
            Set.of("as", "autoinc", "bnot", "lnot", "recursive_iteration_cnt");

    private final Words words;
    private final Meter meter;
    private int depth;

    BodyParser(Words words, Meter meter) {
        this.words = words;
        this.meter = meter;
    }

    Premise atom() {
        words.skipAnnotations();
        Span start = words.peek(0).span();
        String name = words.qualifiedName();
        return Premise.atom(name, arguments(), words.since(start));
    }

    List<List<Premise>> body() {
        words.skipAnnotations();
        return disjunction(false);
    }

    private List<List<Premise>> disjunction(boolean isNegated) {
        return join(
                words.separated(";", () -> join(words.separated(",", () -> term(isNegated)), !isNegated)), isNegated);
    }

    private List<List<Premise>> join(List<List<List<Premise>>> parts, boolean isConjunction) {
        List<List<Premise>> joined = new ArrayList<>(parts.get(0));
        for (List<List<Premise>> part : parts.subList(1, parts.size())) {
            if ((isConjunction ? (long) joined.size() * part.size() : joined.size() + part.size())
                    > MOST_ALTERNATIVES) {
                throw tooLarge("has more than the limit of " + MOST_ALTERNATIVES + " alternatives");
            } else if (!isConjunction) {
                joined.addAll(part);
                continue;
            }
            List<List<Premise>> product = new ArrayList<>();
            for (List<Premise> left : joined) {
                for (List<Premise> right : part) {
                    if (left.size() + right.size() > Rule.MAX_BODY) {
                        throw tooLarge("has more than the limit of " + Rule.MAX_BODY + " literals");
                    }
                    meter.charge(Integer.BYTES * (8L + left.size() + right.size()));
                    product.add(Stream.concat(left.stream(), right.stream()).toList());
                }
            }
            joined = product;
        }
        return joined;
    }

    private List<List<Premise>> term(boolean isNegated) {
        if (words.accept("!")) {
            return nested(() -> term(!isNegated));
        } else if (words.peek(0).is("true") || words.peek(0).is("false")) {
            return words.next().is("true") != isNegated ? List.of(List.of()) : List.of();
        } else if (words.peek(0).is("(") && !continuesAnOperand(words.peek(words.afterBrackets(0)))) {
            words.next();
            List<List<Premise>> inner = nested(() -> disjunction(isNegated));
            words.expect(")");
            return inner;
        }
        Premise literal = literal();
        return List.of(List.of(isNegated ? literal.negated() : literal));
    }

    private static boolean continuesAnOperand(Word word) {
        return levelOf(word) >= 0 || (word.kind() == Kind.SYMBOL && COMPARISONS.contains(word.text()));
    }

    private static int levelOf(Word word) {
        for (int level = 0; word.kind() != Kind.STRING && level < LEVELS.size(); level++) {
            if (LEVELS.get(level).contains(word.text())) {
                return level;
            }
        }
        return -1;
    }

    private Premise literal() {
        Word first = words.peek(0);
        if ((first.is("match") || first.is("contains")) && words.peek(1).is("(")) {
            words.next();
            words.next();
            Operand left = operand(0);
            words.expect(",");
            Operand right = operand(0);
            words.expect(")");
            return Premise.constraint(first.text(), left, right, words.since(first.span()));
        } else if (first.kind() == Kind.NAME
                && (words.peek(1).is(".") || (words.peek(1).is("(") && !isKeyword(first.text())))) {
            return atom();
        }
        Operand left = operand(0);
        if (words.peek(0).kind() != Kind.SYMBOL
                || !COMPARISONS.contains(words.peek(0).text())) {
            throw words.expected("a comparison");
        }
        return Premise.constraint(words.next().text(), left, operand(0), words.since(first.span()));
    }

    private static boolean isKeyword(String name) {
        return FUNCTORS.contains(name) || AGGREGATES.contains(name) || OTHER_KEYWORDS.contains(name);
    }

    private List<Operand> arguments() {
        return words.enclosed("(", ")", () -> operand(0));
    }

    private Operand operand(int loosest) {
        int before = depth;
        Span start = words.peek(0).span();
        deeper();
        Operand left = prefixed();
        for (int level = levelOf(words.peek(0)); level >= loosest; level = levelOf(words.peek(0))) {
            deeper();
            String operator = words.next().text();
            left = new Operand.Functor(
                    operator, List.of(left, operand(operator.equals("^") ? level : level + 1)), words.since(start));
        }
        depth = before;
        return left;
    }

    private Operand prefixed() {
        Word first = words.peek(0);
        if (!words.accept("-") && !words.accept("bnot") && !words.accept("lnot")) {
            return primary();
        }
        Operand value = operand(LEVELS.size() - 1);
        return first.is("-")
                        && value instanceof Operand.Numeral number
                        && !number.digits().startsWith("-")
                ? new Operand.Numeral("-" + number.digits(), words.since(first.span()))
                : new Operand.Functor(
                        first.is("-") ? "negate" : first.text(), List.of(value), words.since(first.span()));
    }

    private Operand primary() {
        Span start = words.peek(0).span();
        if (words.accept("(")) {
            Operand inner = operand(0);
            words.expect(")");
            return inner;
        } else if (words.peek(0).is("[")) {
            return new Operand.Fields(words.enclosed("[", "]", () -> operand(0)), words.since(start));
        } else if (words.accept("$")) {
            return words.peek(0).kind() != Kind.NAME || levelOf(words.peek(0)) >= 0
                    ? new Operand.Counter(start)
                    : branch(start);
        } else if (words.accept("@")) {
            if (words.accept("@")) {
                throw Refusals.writtenInC("the aggregate @@" + words.name(), words.since(start));
            }
            return new Operand.Functor("@" + words.name(), arguments(), words.since(start));
        }
        return switch (words.peek(0).kind()) {
            case STRING -> new Operand.Symbol(words.next().text(), start);
            case NUMERAL -> new Operand.Numeral(words.next().text(), start);
            case NAME -> named(words.next().text(), start);
            default -> throw words.expected("a variable or a value");
        };
    }

    private Operand branch(Span start) {
        String name = words.qualifiedName();
        return new Operand.Branch(name, words.peek(0).is("(") ? arguments() : List.of(), words.since(start));
    }

    private Operand named(String name, Span start) {
        if (FUNCTORS.contains(name) || ((name.equals("min") || name.equals("max")) && isFollowedByAList())) {
            return new Operand.Functor(name, arguments(), words.since(start));
        } else if (AGGREGATES.contains(name)) {
            return aggregator(name, start);
        }
        return switch (name) {
            case "_" -> new Operand.Unnamed(start);
            case "nil" -> new Operand.Nil(start);
            case "autoinc" -> {
                words.expect("(");
                words.expect(")");
                yield new Operand.Counter(words.since(start));
            }
            case "as" -> {
                words.expect("(");
                Operand value = operand(0);
                words.expect(",");
                String type = words.qualifiedName();
                words.expect(")");
                yield new Operand.Cast(value, type, words.since(start));
            }
            case "recursive_iteration_cnt" -> throw Refusals.dependsOnRounds(name, start);
            case "__LINE__" -> new Operand.Numeral(Integer.toString(start.line()), start);
            case "__FILE__" -> new Operand.Symbol(start.file(), start);
            default -> {
                if (words.peek(0).is("(")) {
                    throw Refusals.of(
                            "there is no built-in functor " + name,
                            start,
                            "check its spelling; an atom cannot stand as an argument");
                }
                yield new Operand.Name(name, start);
            }
        };
    }

    /** As in {@code min(x, y)}, but not in {@code min (x + y) : p(x, y)}. */
    private boolean isFollowedByAList() {
        int end = words.peek(0).is("(") ? words.afterBrackets(0) : 0;
        int at = 1;
        while (at < end && !words.peek(at).is(",")) {
            at = words.peek(at).is("(") || words.peek(at).is("[") ? words.afterBrackets(at) : at + 1;
        }
        return at < end;
    }

    private Operand aggregator(String name, Span start) {
        Operand target = name.equals("count") ? new Operand.Numeral("1", start) : operand(0);
        words.expect(":");
        if (!words.accept("{")) {
            return new Operand.Aggregator(name, target, List.of(atom()), words.since(start));
        }
        List<List<Premise>> body = body();
        words.expect("}");
        if (body.size() > 1) {
            throw new InputException(
                    Code.BAD_AGGREGATE,
                    words.since(start),
                    "the body of an aggregate cannot have alternatives",
                    "move them into a rule");
        }
        List<Premise> never = List.of(
                Premise.constraint("=", new Operand.Numeral("0", start), new Operand.Numeral("1", start), start));
        return new Operand.Aggregator(name, target, body.isEmpty() ? never : body.get(0), words.since(start));
    }

    <T> T nested(Supplier<T> inner) {
        deeper();
        T result = inner.get();
        depth--;
        return result;
    }

    private void deeper() {
        if (++depth > DEEPEST) {
            throw tooLarge("nests deeper than the limit of " + DEEPEST + " levels");
        }
    }

    private LimitException tooLarge(String how) {
        return new LimitException(
                Code.INPUT_LIMIT, words.peek(0).span(), "this " + how, "move a part of it into a rule of its own");
    }
}
