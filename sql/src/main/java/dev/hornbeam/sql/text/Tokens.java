package dev.hornbeam.sql.text;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.sql.text.SqlToken.Kind;
import dev.hornbeam.sql.type.Datums;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A run of SQL tokens, with a cursor for reading it. */
public final class Tokens {
    private static final int BYTES_PER_TOKEN = 112;

    /** About what a token becomes on its way to a plan: a node of the syntax, an expression, and code. */
    private static final int BYTES_TO_PLAN_A_TOKEN = 400;

    private final List<SqlToken> tokens;
    private int position;

    /** The text of all the tokens, which is the key of a plan, and so is asked for at each run. Fresh copies share it. */
    private final AtomicReference<@Nullable String> whole;

    public Tokens(List<SqlToken> tokens) {
        this(tokens, new AtomicReference<>());
    }

    private Tokens(List<SqlToken> tokens, AtomicReference<@Nullable String> whole) {
        this.tokens = tokens;
        this.whole = whole;
    }

    /** An expression that {@link #sql} once wrote. */
    public static Tokens stored(String what, String sql) {
        return statements(new Source(what, sql), Meter.NONE).get(0);
    }

    /** The statements of a text. The last needs no semicolon. */
    public static List<Tokens> statements(Source source, Meter meter) {
        List<Tokens> statements = new ArrayList<>();
        Tokens rest = split(source, statements, meter);
        if (rest.peek(rest.tokens.size() - 1).kind() == Kind.UNCLOSED) {
            throw new InputException(
                    Code.SYNTAX,
                    rest.peek(rest.tokens.size() - 1).span(),
                    "this quote or comment is never closed",
                    "close it; a quote inside quotes is written twice");
        } else if (!rest.atEnd()) {
            statements.add(rest);
        }
        return statements;
    }

    /** The statements of a text, unless it stops in the middle of one. */
    public static Optional<List<Tokens>> completeStatements(Source source, Meter meter) {
        List<Tokens> statements = new ArrayList<>();
        return split(source, statements, meter).atEnd() ? Optional.of(statements) : Optional.empty();
    }

    public static boolean isBlank(Source source) {
        return new SqlLexer(source).next(0).kind() == Kind.END;
    }

    /** Where the goal begins, if the text is one that starts with {@code ?-}; else -1. */
    public static int goalStart(Source source) {
        int start = requireNonNull(new SqlLexer(source).next(0).span()).start();
        return source.text().startsWith("?-", start) ? start : -1;
    }

    private static Tokens split(Source source, List<Tokens> into, Meter meter) {
        if (source.text().length() > Parser.MAX_LENGTH) {
            throw Parser.tooLong(source.name());
        }
        SqlLexer lexer = new SqlLexer(source);
        List<SqlToken> current = new ArrayList<>();
        int parameters = 0;
        int depth = 0;
        for (SqlToken token = lexer.next(0); token.kind() != Kind.END; token = lexer.next(parameters)) {
            meter.charge(BYTES_PER_TOKEN + token.text().length());
            depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
            if (depth > Parser.MAX_DEPTH) {
                throw new LimitException(
                        Code.INPUT_LIMIT,
                        token.span(),
                        "this nests deeper than the limit of " + Parser.MAX_DEPTH + " levels",
                        "name the inner parts in a WITH clause");
            } else if (!token.is(";") || isInsideBody(current, depth)) {
                parameters += token.parameter() >= 0 ? 1 : 0;
                current.add(token);
            } else if (!current.isEmpty()) {
                into.add(new Tokens(current));
                current = new ArrayList<>();
                parameters = 0;
                depth = 0;
            }
        }
        return new Tokens(current);
    }

    /** The body of a trigger or a routine has semicolons of its own, between BEGIN and "; END"; and that of a rule in parentheses. */
    private static boolean isInsideBody(List<SqlToken> statement, int depth) {
        if (statement.size() < 3 || !statement.get(0).is("create")) {
            return false;
        }
        String kind = statement.stream()
                .limit(16)
                .map(SqlToken::word)
                .filter(word -> word.matches("table|view|index|rule|trigger|function|procedure|event"))
                .findFirst()
                .orElse("table");
        int open = 0;
        boolean hasBody = kind.matches("trigger|function|procedure|event");
        for (int i = 2; hasBody && i < statement.size(); i++) {
            SqlToken before = statement.get(i - 1);
            boolean endsBlock = (before.is(";") || before.is("begin") || before.is("atomic"))
                    && (i + 1 == statement.size()
                            || !statement.get(i + 1).word().matches("if|loop|case|while|repeat"));
            open += statement.get(i).is("begin") && !before.is(".")
                    ? 1
                    : statement.get(i).is("end") && endsBlock ? -1 : 0;
        }
        return open > 0 || (kind.equals("rule") && depth > 0);
    }

    /** The same tokens, to be read from the start. */
    public Tokens fresh() {
        return new Tokens(tokens, whole);
    }

    public List<SqlToken> rest() {
        return tokens.subList(position, tokens.size());
    }

    /** Roughly the memory that they take. */
    public long bytes() {
        return tokens.stream()
                .mapToLong(token -> BYTES_PER_TOKEN + token.text().length())
                .sum();
    }

    /** Roughly what parsing and planning them takes besides. A text may be read as an array or as JSON. */
    public long bytesToPlan() {
        long bytes = 0;
        for (SqlToken token : rest()) {
            String text = token.kind() == Kind.TEXT ? token.unquoted().stripLeading() : "";
            bytes += BYTES_TO_PLAN_A_TOKEN
                    + (text.startsWith("{") || text.startsWith("[") ? Datums.bytesToParse(text) : 2L * text.length());
        }
        return bytes;
    }

    public int parameterCount() {
        return tokens.stream().mapToInt(SqlToken::parameter).max().orElse(-1) + 1;
    }

    /** The unread tokens as text, without comments, and with quotes in their standard form. */
    public String sql() {
        return position > 0 ? write() : requireNonNull(whole.updateAndGet(known -> known != null ? known : write()));
    }

    private String write() {
        StringBuilder out = new StringBuilder();
        for (int i = position; i < tokens.size(); i++) {
            SqlToken token = tokens.get(i);
            Span before = i == position ? null : tokens.get(i - 1).span();
            boolean touches = before != null
                    && token.span() != null
                    && before.end() == token.span().start();
            out.append(i == position || touches ? "" : " ")
                    .append(
                            switch (token.kind()) {
                                case TEXT -> "'" + token.unquoted().replace("'", "''") + "'";
                                case QUOTED_NAME -> SqlToken.quote(token.unquoted());
                                default -> token.text();
                            });
        }
        return out.toString();
    }

    /** The place of the next token, or else of the last. */
    public Span place() {
        Span span = tokens.isEmpty()
                ? null
                : tokens.get(Math.min(position, tokens.size() - 1)).span();
        return span != null ? span : new Span(new Source("<sql>", ""), 0, 0);
    }

    public boolean atEnd() {
        return position == tokens.size();
    }

    public SqlToken peek(int ahead) {
        int index = position + ahead;
        return index >= 0 && index < tokens.size() ? tokens.get(index) : new SqlToken(Kind.END, "", null, -1);
    }

    public SqlToken next() {
        SqlToken token = peek(0);
        position = Math.min(position + 1, tokens.size());
        return token;
    }

    public boolean contains(String word) {
        return rest().stream().anyMatch(token -> token.is(word));
    }

    /** Reads the words if they all come next. */
    public boolean accept(String... words) {
        for (int i = 0; i < words.length; i++) {
            if (!peek(i).is(words[i])) {
                return false;
            }
        }
        position += words.length;
        return true;
    }

    public void expect(String... words) {
        if (!accept(words)) {
            throw expected(Texts.upper(String.join(" ", words)));
        }
    }

    public void expectEnd() {
        if (!atEnd()) {
            throw expected("nothing more");
        }
    }

    public InputException expected(String wanted) {
        return new InputException(
                Code.SYNTAX,
                place(),
                "expected " + wanted + (atEnd() ? " after this" : ", but found " + peek(0).text()),
                "docs/sql.md lists the statements and their forms");
    }

    /** A name, in the lower case by which it is looked up. */
    public String name() {
        return Texts.lower(spelling());
    }

    /** A name for something new, which keeps its letter case if it is in quotes. */
    public String spelling() {
        if (peek(0).is("[")) {
            position++;
            String name = until(token -> token.is("]")).sql();
            expect("]");
            return name;
        } else if (!peek(0).isName() && peek(0).kind() != Kind.TEXT) {
            throw expected("a name");
        }
        return next().spelling();
    }

    /** The spelling of the last part of the qualified name that comes next. Nothing is read. */
    public String peekSpelling() {
        Tokens ahead = new Tokens(rest());
        String last = ahead.spelling();
        while (ahead.accept(".")) {
            last = ahead.spelling();
        }
        return last;
    }

    /** A name, after those of its schema and its database if they are given. */
    public List<String> qualifiedName() {
        List<String> parts = new ArrayList<>();
        do {
            parts.add(name());
        } while (accept("."));
        return parts;
    }

    /** Names in parentheses. What follows a name, such as ASC, is ignored. */
    public List<String> names() {
        return parenthesised().split().stream().map(Tokens::name).toList();
    }

    /** The same for new columns. */
    public List<String> spellings() {
        return parenthesised().split().stream().map(Tokens::spelling).toList();
    }

    public Tokens parenthesised() {
        expect("(");
        Tokens inner = until(token -> token.is(")"));
        expect(")");
        return inner;
    }

    /** Reads up to the first token outside parentheses of which {@code stop} holds. */
    public Tokens until(Function<SqlToken, Boolean> stop) {
        int start = position;
        for (int depth = 0; !atEnd() && (depth > 0 || !stop.apply(peek(0))); position++) {
            depth += peek(0).is("(") || peek(0).is("[") ? 1 : peek(0).is(")") || peek(0).is("]") ? -1 : 0;
        }
        return new Tokens(tokens.subList(start, position));
    }

    /** Reads the rest as a list with commas. */
    public List<Tokens> split() {
        List<Tokens> items = new ArrayList<>();
        do {
            items.add(until(token -> token.is(",")));
            if (items.get(items.size() - 1).atEnd()) {
                throw expected("something");
            }
        } while (accept(","));
        return items;
    }
}
