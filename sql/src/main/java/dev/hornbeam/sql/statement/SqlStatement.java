package dev.hornbeam.sql.statement;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Dialect;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** One statement, split into tokens once however often it runs. */
public final class SqlStatement {
    /** What a statement does. */
    public enum Kind {
        GOAL,
        QUERY,
        EXPLAIN,
        SHOW,
        WRITE,
        /** This and the rest mean something only in a session. */
        SET,
        LOCK,
        BEGIN,
        COMMIT,
        ROLLBACK,
        SAVEPOINT,
        RELEASE,
        ROLLBACK_TO
    }

    private static final Set<String> VERBS = Set.of("select", "values", "table", "insert", "update", "delete", "merge");
    private static final Set<String> WRITING = Set.of(
            "insert",
            "update",
            "delete",
            "merge",
            "create",
            "drop",
            "alter",
            "truncate",
            "comment",
            "analyze",
            "vacuum");

    private final Source source;
    private final Tokens tokens;
    private final Kind kind;
    private final boolean locks;
    private final boolean refusesToWait;
    private final List<String> goalParameters;
    private final int parameterCount;

    private SqlStatement(Source source, Tokens written, Kind kind) {
        this.source = source;
        this.kind = kind;
        this.tokens = isPlanned(written.fresh(), kind) ? RowLocks.removedFrom(written) : written;
        this.locks = kind == Kind.LOCK || tokens.rest().size() < written.rest().size();
        this.refusesToWait = locks && written.contains("nowait") && (kind == Kind.LOCK || !tokens.contains("nowait"));
        this.goalParameters = kind == Kind.GOAL ? Parser.parameterNames(source) : List.of();
        this.parameterCount = kind == Kind.GOAL ? goalParameters.size() : tokens.parameterCount();
    }

    /** For a text that is short, has been paid for, or is a person's own. */
    public static SqlStatement parse(Source source) {
        return parse(source, Meter.NONE);
    }

    public static SqlStatement parse(Source source, Meter meter) {
        int goalStart = Tokens.goalStart(source);
        if (goalStart >= 0) {
            String goal = source.text().substring(goalStart).stripTrailing();
            return new SqlStatement(
                    new Source(source.name(), goal.endsWith(";") ? goal.substring(0, goal.length() - 1) : goal),
                    new Tokens(List.of()),
                    Kind.GOAL);
        }
        List<Tokens> statements = Tokens.statements(source, meter);
        if (statements.size() != 1) {
            throw new InputException(
                    Code.SYNTAX,
                    statements.isEmpty() ? null : statements.get(1).place(),
                    "expected one statement, but there are " + statements.size(),
                    "send them one at a time, or put them in a file for hornbeam sql --file");
        }
        return new SqlStatement(
                source, statements.get(0), kindOf(statements.get(0).fresh()));
    }

    /** One whose tokens have been read already. Its places stay those of the text that they came from. */
    public static SqlStatement of(Tokens tokens) {
        Span whole = tokens.place()
                .through(requireNonNull(tokens.peek(tokens.rest().size() - 1).span()));
        Source own = new Source(whole.source().name(), whole.text());
        return Tokens.goalStart(own) >= 0 || tokens.peek(0).is("explain")
                ? parse(own)
                : new SqlStatement(own, tokens.fresh(), kindOf(tokens.fresh()));
    }

    /** The statements of a script. */
    public static List<SqlStatement> parseAll(Source script) {
        return Tokens.statements(script, Meter.NONE).stream()
                .map(tokens -> {
                    Span whole = tokens.place()
                            .through(requireNonNull(
                                    tokens.peek(tokens.rest().size() - 1).span()));
                    return parse(
                            new Source(script.name(), " ".repeat(whole.column() - 1) + whole.text(), whole.line()));
                })
                .toList();
    }

    /** As {@link #changesState}, for a text that may not be a statement at all. */
    public static boolean mayChangeState(Source source, Meter meter) {
        try {
            return parse(source, meter).changesState();
        } catch (InputException notAStatement) {
            return false;
        }
    }

    private static Kind kindOf(Tokens tokens) {
        Kind kind = switch (tokens.peek(0).word()) {
            case "explain" -> Kind.EXPLAIN;
            case "show" -> Kind.SHOW;
            case "set", "reset" -> Kind.SET;
            case "lock" -> Kind.LOCK;
            case "begin", "start" -> Kind.BEGIN;
            case "commit", "end" -> Kind.COMMIT;
            case "rollback", "abort" -> tokens.contains("to") ? Kind.ROLLBACK_TO : Kind.ROLLBACK;
            case "savepoint" -> Kind.SAVEPOINT;
            case "release" -> Kind.RELEASE;
            default -> WRITING.contains(verbOf(tokens.fresh())) || writesInside(tokens) ? Kind.WRITE : Kind.QUERY;
        };
        if (kind.compareTo(Kind.BEGIN) >= 0) {
            savepointIn(tokens, kind);
        }
        return kind;
    }

    /** The word that the statement begins with, after any WITH clause. */
    private static String verbOf(Tokens tokens) {
        if (tokens.peek(0).is("with")) {
            tokens.until(token -> VERBS.contains(token.word()));
        }
        return tokens.peek(0).word();
    }

    private static boolean writesInside(Tokens tokens) {
        for (int i = 1, size = tokens.rest().size(); i < size; i++) {
            SqlToken token = tokens.peek(i);
            if (token.is("(")
                    && (tokens.peek(i - 1).is("nextval")
                            || tokens.peek(i - 1).is("setval")
                            || ((tokens.peek(i - 1).is("as")
                                            || tokens.peek(i - 1).is("materialized"))
                                    && WRITING.contains(tokens.peek(i + 1).word())))) {
                return true;
            }
        }
        return false;
    }

    /** Reads a statement about the transaction, and gives the savepoint that it names, if any. */
    private static String savepointIn(Tokens tokens, Kind kind) {
        tokens.next();
        if (kind.compareTo(Kind.SAVEPOINT) < 0 || kind == Kind.ROLLBACK_TO) {
            if (!tokens.accept("transaction")) {
                tokens.accept("work");
            }
        }
        if (kind == Kind.ROLLBACK_TO) {
            tokens.expect("to");
        }
        if (kind.compareTo(Kind.SAVEPOINT) > 0 && tokens.peek(1).isName()) {
            tokens.expect("savepoint");
        }
        if (kind == Kind.BEGIN) {
            Assignment.modesIn(tokens, "");
        }
        String name = kind.compareTo(Kind.SAVEPOINT) >= 0 ? tokens.name() : "";
        tokens.expectEnd();
        return name;
    }

    /** What a SET or a RESET changes, or the modes that a BEGIN asks for. */
    public List<Assignment> assignments() {
        Tokens rest = tokens();
        if (kind == Kind.SET) {
            return Assignment.in(rest);
        }
        rest.until(token -> token.word().matches("isolation|read|not|deferrable"));
        return Assignment.modesIn(rest, "");
    }

    /** Whether it is about settings or the transaction, and so means nothing by itself. */
    public boolean needsSession() {
        return kind.compareTo(Kind.SET) >= 0;
    }

    public boolean createsTemporaryTable() {
        Tokens rest = tokens();
        return rest.accept("create")
                && rest.until(token -> token.is("table")).rest().stream()
                        .limit(4)
                        .anyMatch(token -> token.is("temp") || token.is("temporary"))
                && rest.accept("table");
    }

    /** Whether it has FOR UPDATE or its like, or is LOCK TABLE. */
    public boolean locks() {
        return locks;
    }

    /** Whether it locks with NOWAIT. */
    public boolean refusesToWait() {
        return refusesToWait;
    }

    /** Whether it is a query or a change of rows, which the binder can describe. */
    public boolean isPlanned() {
        return isPlanned(tokens(), kind);
    }

    private static boolean isPlanned(Tokens tokens, Kind kind) {
        return kind == Kind.QUERY || (kind == Kind.WRITE && (tokens.peek(0).is("(") || VERBS.contains(verbOf(tokens))));
    }

    /** The word that it begins with, after any WITH clause. */
    public String verb() {
        return verbOf(tokens());
    }

    /** The name of the table that an INSERT, an UPDATE or a DELETE changes; empty for any other statement. */
    public List<String> target() {
        Tokens rest = tokens();
        verbOf(rest);
        if (!rest.accept("insert", "into") && !rest.accept("update") && !rest.accept("delete", "from")) {
            return List.of();
        }
        rest.accept("only");
        return rest.qualifiedName();
    }

    public SqlStatement returning(List<String> columns) {
        return parse(new Source(
                source.name(),
                tokens().sql() + columns.stream().map(SqlToken::quote).collect(joining(", ", " RETURNING ", ""))));
    }

    public String savepoint() {
        return savepointIn(tokens(), kind);
    }

    /** Whether its result is how many rows it changed, and not rows. */
    public boolean givesCount() {
        Tokens rest = tokens();
        String verb = verbOf(rest);
        rest.until(token -> token.is("returning"));
        return kind == Kind.WRITE && WRITING.contains(verb) && (rest.atEnd() || !VERBS.contains(verb));
    }

    /** Roughly the memory that holding it takes. */
    public long bytes() {
        return source.text().length() + tokens.bytes();
    }

    public Kind kind() {
        return kind;
    }

    public Source source() {
        return source;
    }

    public Tokens tokens() {
        return tokens.fresh();
    }

    /** The names of a goal's parameters, in the order in which values are given for them. */
    public List<String> goalParameters(Dialect dialect) {
        boolean numbered = dialect == Dialect.POSTGRESQL
                && !goalParameters.isEmpty()
                && goalParameters.stream()
                        .allMatch(name ->
                                name.length() < 5 && name.chars().allMatch(digit -> digit >= '0' && digit <= '9'));
        return !numbered
                ? goalParameters
                : IntStream.rangeClosed(
                                1,
                                goalParameters.stream()
                                        .mapToInt(Integer::parseInt)
                                        .max()
                                        .orElseThrow())
                        .mapToObj(Integer::toString)
                        .toList();
    }

    public int parameterCount(Dialect dialect) {
        return kind == Kind.GOAL ? goalParameters(dialect).size() : parameterCount;
    }

    /** Whether running it twice could differ from running it once. */
    public boolean changesState() {
        return kind == Kind.WRITE || kind == Kind.COMMIT || kind == Kind.SAVEPOINT || kind == Kind.RELEASE;
    }
}
