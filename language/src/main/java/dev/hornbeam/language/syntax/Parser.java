package dev.hornbeam.language.syntax;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.DatalogToken.Kind;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads a source by recursive descent. After an error it goes on from the next full stop, to find them all. */
public final class Parser {
    /** The most characters that a source may have. */
    public static final int MAX_LENGTH = 16 << 20;

    /** The deepest that parentheses and operators may nest. */
    public static final int MAX_DEPTH = 100;

    private static final int MAX_ERRORS = 100;
    private static final int BYTES_PER_TOKEN = 96;

    /** Each spelling of a comparison, and its usual one. */
    private static final Map<String, String> COMPARISONS = Map.ofEntries(
            Map.entry("=", "="),
            Map.entry("==", "="),
            Map.entry("=:=", "="),
            Map.entry("is", "="),
            Map.entry("!=", "!="),
            Map.entry("\\=", "!="),
            Map.entry("\\==", "!="),
            Map.entry("=\\=", "!="),
            Map.entry("<>", "!="),
            Map.entry("<", "<"),
            Map.entry("<=", "<="),
            Map.entry("=<", "<="),
            Map.entry(">", ">"),
            Map.entry(">=", ">="));

    /** The name of a relation in a component of Soufflé's. */
    private static final Pattern QUALIFIED = Pattern.compile("[A-Za-z_]\\w*+(?:\\.[A-Za-z_]\\w*+)++(?=\\()");

    private static final String QUOTING_HINT = "text that is not a plain lower-case word goes in quotes, as in 'g++'";

    private final Source source;
    private final Lexer lexer;
    private final Meter meter;
    private final List<Sentence> sentences = new ArrayList<>();
    private final List<Diagnostic> errors = new ArrayList<>();
    private final Set<String> skippedNames = new HashSet<>();
    private final List<String> namesInSentence = new ArrayList<>();
    private DatalogToken token;
    private Span previous;
    private int depth;
    private boolean takesColons;
    private boolean isAsking;
    private boolean isBareGoal;

    private Parser(Source source, Meter meter) {
        this.meter = meter;
        if (source.text().length() > MAX_LENGTH) {
            throw tooLong(source.name());
        }
        this.source = source;
        this.lexer = new Lexer(source);
        this.token = lexer.next();
        this.previous = token.span();
    }

    public static LimitException tooLong(String name) {
        return new LimitException(
                Code.INPUT_LIMIT,
                null,
                name + " is longer than the limit of " + MAX_LENGTH + " characters",
                "put the facts in CSV files and load those as tables");
    }

    public static ParsedSource program(Source source) {
        return program(source, Meter.NONE);
    }

    public static ParsedSource program(Source source, Meter meter) {
        return new Parser(source, meter).all(false);
    }

    /** Reads a source that may also be a bare goal: its {@code ?-} and its last full stop may be left out. */
    public static ParsedSource goal(Source source) {
        return goal(source, Meter.NONE);
    }

    public static ParsedSource goal(Source source, Meter meter) {
        return new Parser(source, meter).all(!hasQuestionMark(source));
    }

    /** The parameters of a source, in order of first appearance. */
    public static List<String> parameterNames(Source source) {
        return words(source)
                .filter(word -> word.kind() == Kind.PARAMETER)
                .map(DatalogToken::text)
                .distinct()
                .toList();
    }

    /** Where a sentence that has been read ends, after its full stop. */
    public static int endOf(Sentence sentence) {
        return new Lexer(sentence.span().source(), sentence.span().end())
                .next()
                .span()
                .end();
    }

    private static Stream<DatalogToken> words(Source source) {
        return Stream.generate(new Lexer(source)::next).takeWhile(word -> word.kind() != Kind.END);
    }

    private static boolean hasQuestionMark(Source source) {
        return words(source).anyMatch(word -> word.is("?-"));
    }

    private ParsedSource all(boolean bareGoal) {
        isBareGoal = bareGoal;
        while (token.kind() != Kind.END && errors.size() < MAX_ERRORS) {
            namesInSentence.clear();
            depth = 0;
            takesColons = false;
            try {
                sentence(bareGoal);
            } catch (InputException error) {
                Optional<Diagnostic> foreign = OtherDialects.explain(previous, token.span());
                errors.addAll(foreign.map(List::of).orElseGet(error::diagnostics));
                if (foreign.isPresent()) {
                    skipLine();
                } else {
                    skipSentence();
                }
                skippedNames.addAll(namesInSentence);
            }
        }
        return new ParsedSource(source, sentences, errors, skippedNames);
    }

    /** In another dialect a full stop may mean something else, or be missing. */
    private void skipLine() {
        int line = token.span().line();
        while (token.kind() != Kind.END && token.span().line() == line) {
            advance();
        }
    }

    private void skipSentence() {
        while (token.kind() != Kind.END && !accept(".")) {
            advance();
        }
    }

    private void sentence(boolean bareGoal) {
        Span start = token.span();
        Sentence sentence;
        isAsking = bareGoal || accept("?-");
        if (isAsking) {
            sentence = new Sentence.Question(disjunction(), start.through(previous));
        } else if (accept(":-")) {
            if (token.kind() != Kind.NAME) {
                throw expected("a declaration", "write, for instance, :- relation road(src: text, dst: text).");
            }
            String keyword = advance().text();
            List<Node> items = token.is(".") ? List.of() : disjunction().split(",");
            sentence = new Sentence.Directive(keyword, items, start.through(previous));
        } else {
            Node head = primary();
            sentence = accept(":-")
                    ? new Sentence.Implication(head, disjunction(), start.through(previous))
                    : new Sentence.Fact(head, head.span());
        }
        endSentence(sentence);
        sentences.add(sentence);
    }

    private void endSentence(Sentence sentence) {
        if (source.text().startsWith("..", token.span().start())) {
            throw expected("one full stop", "remove the others");
        }
        if (accept(".") || (token.kind() == Kind.END && sentence instanceof Sentence.Question)) {
            return;
        }
        if (token.kind() != Kind.END
                && (token.kind() == Kind.FAULT || token.span().line() == previous.line())) {
            throw expected(
                    sentence instanceof Sentence.Fact ? "a full stop or :-" : "a comma or a full stop",
                    "put commas between literals, and a full stop at the end");
        }
        // What follows is on a line of its own, so it is most likely a sound sentence.
        errors.add(new Diagnostic(
                Code.SYNTAX,
                new Span(source, previous.end(), previous.end()),
                "expected a full stop here",
                "end each fact, rule and query with a full stop, and put commas between literals"));
    }

    private Node disjunction() {
        return sequence(";", this::alternative);
    }

    private Node alternative() {
        Node test = sequence(",", this::literal);
        return accept("->") ? operator("->", List.of(test, nested(this::alternative)), test.span()) : test;
    }

    private Node sequence(String separator, Supplier<Node> item) {
        Span start = token.span();
        List<Node> items = separated(separator, item);
        return items.size() == 1 ? items.get(0) : operator(separator, items, start);
    }

    private List<Node> separated(String separator, Supplier<Node> item) {
        List<Node> items = new ArrayList<>();
        do {
            items.add(item.get());
        } while (accept(separator));
        return items;
    }

    private Node literal() {
        Span start = token.span();
        if (accept("not") || accept("\\+")) {
            return operator("not", List.of(nested(this::literal)), start);
        }
        Node left = takesColons ? argument() : sum();
        String comparison = token.is(token.text()) ? COMPARISONS.get(token.text()) : null;
        if (comparison == null) {
            return left;
        } else if (advance().is("is") && (token.is("not") || token.is("null"))) {
            String test = accept("not") ? "is not null" : "is null";
            expect("null", "write X is null, or X is not null");
            return operator(test, List.of(left), start);
        }
        return operator(comparison, List.of(left, sum()), start);
    }

    private Node sum() {
        Node left = product();
        while (token.is("+") || token.is("-")) {
            left = operator(advance().text(), List.of(left, product()), left.span());
        }
        return left;
    }

    private Node product() {
        Node left = signed();
        while (token.is("*") || token.is("/") || token.is("mod")) {
            left = operator(advance().text(), List.of(left, signed()), left.span());
        }
        return left;
    }

    private Node signed() {
        Span start = token.span();
        if (!accept("-")) {
            return primary();
        } else if (token.kind() == Kind.NUMBER) {
            return number("-" + advance().text(), start.through(previous));
        }
        return operator("-", List.of(new Node.Scalar(Value.of(0), start), nested(this::signed)), start);
    }

    private Node primary() {
        Matcher qualified = isBareGoal
                ? QUALIFIED
                        .matcher(source.text())
                        .region(token.span().start(), source.text().length())
                : null;
        if (qualified != null && qualified.lookingAt()) {
            Span place = new Span(source, qualified.start(), qualified.end());
            while (token.span().start() < place.end()) {
                advance();
            }
            return named(new DatalogToken(Kind.QUOTED, place.text(), place));
        }
        if (accept("(")) {
            Node inner = nested(this::disjunction);
            expect(")", "close the parenthesis");
            return inner;
        } else if (token.is("[")) {
            return nested(this::list);
        }
        return switch (token.kind()) {
            case VARIABLE -> variable(advance());
            case PARAMETER -> new Node.Parameter(advance().text(), previous);
            case NUMBER -> number(advance().text(), previous);
            case NAME, QUOTED -> named(advance());
            default -> throw expected("a name, a variable or a value", QUOTING_HINT);
        };
    }

    /** A question may ask about a predicate of a dialect whose names have capitals. */
    private Node variable(DatalogToken name) {
        if (!token.is("(") || token.span().start() != name.span().end()) {
            return new Node.Var(name.text(), name.span());
        } else if (isAsking) {
            return named(name);
        }
        throw new InputException(
                Code.SYNTAX,
                name.span(),
                name.text() + " is a variable, and cannot name a predicate",
                "begin the name of a predicate with a lower-case letter");
    }

    private Node named(DatalogToken name) {
        if (accept("(")) {
            List<Node> arguments = token.is(")")
                    ? List.of()
                    : nested(() ->
                            Aggregate.named(name.text()).isPresent() ? aggregated() : separated(",", this::argument));
            if (!accept(")")) {
                throw expected("a comma or )", QUOTING_HINT);
            }
            return new Node.Compound(
                    name.text(), arguments, heightAbove(arguments), name.span().through(previous));
        } else if (name.is("true") || name.is("false")) {
            return new Node.Scalar(new Value.Bool(name.is("true")), name.span());
        }
        return new Node.Scalar(name.is("null") ? Value.NULL : Value.of(name.text()), name.span());
    }

    private Node argument() {
        Node first = sum();
        return accept(":") ? operator(":", List.of(first, sum()), first.span()) : first;
    }

    /** All that follows a colon is the aggregate's body, unless each part has a colon: those name the columns of a predicate. */
    private List<Node> aggregated() {
        List<Node> arguments = new ArrayList<>();
        Node last = sum();
        while (accept(",")) {
            arguments.add(last);
            last = sum();
        }
        if (!accept(":")) {
            arguments.add(last);
            return arguments;
        }
        boolean outer = takesColons;
        takesColons = true;
        Node body = disjunction();
        takesColons = outer;
        List<Node> parts = body.split(",");
        boolean namesColumns = parts.stream().skip(1).allMatch(part -> part.isOperator(":"));
        arguments.add(operator(":", List.of(last, namesColumns ? parts.get(0) : body), last.span()));
        arguments.addAll(namesColumns ? parts.subList(1, parts.size()) : List.of());
        return arguments;
    }

    private Node list() {
        Span start = advance().span();
        List<Node> items = token.is("]") ? new ArrayList<>() : separated(",", this::sum);
        boolean hasTail = !items.isEmpty() && accept("|");
        if (hasTail) {
            items.add(sum());
        }
        expect("]", "close the list");
        return new Node.Bracketed(items, hasTail, heightAbove(items), start.through(previous));
    }

    private static Node number(String digits, Span span) {
        if (digits.contains("x")) {
            return hexadecimal(digits, span);
        }
        try {
            BigDecimal number = digits.length() <= Value.MAX_DIGITS + "-0.".length() ? new BigDecimal(digits) : null;
            if (number != null && Value.fits(number)) {
                Value decimal = new Value.Decimal(number);
                boolean isWhole = digits.chars().noneMatch(c -> c == '.' || c == 'e' || c == 'E');
                return new Node.Scalar(isWhole ? decimal.canonical() : decimal, span);
            }
        } catch (NumberFormatException hugeExponent) {
            // Reported below, like any other number that is too long.
        }
        throw new InputException(
                Code.OVERFLOW,
                span,
                "this number has over " + Value.MAX_DIGITS + " digits",
                "put it in quotes to keep it as text");
    }

    /** Sixteen digits are all the bits of an integer, its sign too. */
    private static Node hexadecimal(String written, Span span) {
        String digits = written.substring(written.indexOf('x') + 1);
        if (digits.length() > Long.SIZE / 4) {
            throw new InputException(
                    Code.OVERFLOW, span, "this number has over 64 bits", "put it in quotes to keep it as text");
        }
        long bits = Long.parseUnsignedLong(digits, 16);
        return new Node.Scalar(Value.of(written.startsWith("-") ? -bits : bits), span);
    }

    private Node operator(String symbol, List<Node> operands, Span start) {
        return new Node.Operator(symbol, operands, heightAbove(operands), start.through(previous));
    }

    private int heightAbove(List<Node> children) {
        return withinLimit(Node.heightAbove(children));
    }

    private <T> T nested(Supplier<T> inner) {
        withinLimit(++depth);
        T result = inner.get();
        depth--;
        return result;
    }

    private int withinLimit(int levels) {
        if (levels > MAX_DEPTH) {
            throw new LimitException(
                    Code.INPUT_LIMIT,
                    previous,
                    "this nests deeper than the limit of " + MAX_DEPTH + " levels",
                    "split it into several rules, or name the parts with variables");
        }
        return levels;
    }

    private DatalogToken advance() {
        DatalogToken taken = token;
        meter.charge(BYTES_PER_TOKEN + taken.text().length());
        if (taken.kind() == Kind.NAME || taken.kind() == Kind.QUOTED) {
            namesInSentence.add(taken.text());
        }
        previous = taken.span();
        token = lexer.next();
        return taken;
    }

    private boolean accept(String word) {
        boolean found = token.is(word);
        if (found) {
            advance();
        }
        return found;
    }

    private void expect(String word, String remedy) {
        if (!accept(word)) {
            throw expected(word, remedy);
        }
    }

    private InputException expected(String wanted, String remedy) {
        if (token.kind() == Kind.FAULT) {
            return new InputException(Code.SYNTAX, token.span(), token.text(), QUOTING_HINT);
        } else if (token.kind() == Kind.END) {
            return new InputException(
                    Code.SYNTAX,
                    new Span(source, previous.end(), previous.end()),
                    "expected " + wanted + ", but the text ends here",
                    "finish the sentence");
        }
        return new InputException(
                Code.SYNTAX,
                token.span(),
                "expected " + wanted + ", but found " + token.span().text(),
                remedy);
    }
}
