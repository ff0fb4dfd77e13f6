package dev.hornbeam.database.sql;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.database.sql.text.SqlToken;
import dev.hornbeam.database.sql.text.Tokens;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Parser;
import java.util.List;
import java.util.Set;

/** One statement, split into tokens once however often it runs. */
public final class SqlStatement {
    /** What a statement does. */
    public enum Kind {
        GOAL,
        QUERY,
        EXPLAIN,
        WRITE,
        BEGIN,
        COMMIT,
        ROLLBACK
    }

    private static final Set<String> VERBS = Set.of("select", "values", "insert", "update", "delete");

    private final Source source;
    private final Tokens tokens;
    private final Kind kind;

    private SqlStatement(Source source, Tokens tokens, Kind kind) {
        this.source = source;
        this.tokens = tokens;
        this.kind = kind;
    }

    public static SqlStatement parse(Source source) {
        int goalStart = Tokens.goalStart(source);
        if (goalStart >= 0) {
            String goal = source.text().substring(goalStart).stripTrailing();
            return new SqlStatement(
                    new Source(source.name(), goal.endsWith(";") ? goal.substring(0, goal.length() - 1) : goal),
                    new Tokens(List.of()),
                    Kind.GOAL);
        }
        List<Tokens> statements = Tokens.statements(source);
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

    /** The statements of a script. */
    public static List<SqlStatement> parseAll(Source script) {
        return Tokens.statements(script).stream()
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
    public static boolean mayChangeState(Source source) {
        try {
            return parse(source).changesState();
        } catch (HornbeamException notAStatement) {
            return false;
        }
    }

    /** Reads a WITH clause, if there is one, up to the statement that it belongs to. */
    static List<SqlToken> withClause(Tokens tokens) {
        return tokens.peek(0).is("with")
                ? tokens.until(token -> VERBS.contains(token.word())).rest()
                : List.of();
    }

    private static Kind kindOf(Tokens tokens) {
        withClause(tokens);
        Kind kind = switch (tokens.peek(0).word()) {
            case "insert", "update", "delete", "create", "drop", "alter", "truncate" -> Kind.WRITE;
            case "explain" -> Kind.EXPLAIN;
            case "begin", "start" -> Kind.BEGIN;
            case "commit" -> Kind.COMMIT;
            case "rollback" -> Kind.ROLLBACK;
            default -> Kind.QUERY;
        };
        if (kind.compareTo(Kind.BEGIN) >= 0) {
            tokens.next();
            if (!tokens.accept("transaction")) {
                tokens.accept("work");
            }
            tokens.expectEnd();
        }
        return kind;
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
    public List<String> goalParameters() {
        return kind == Kind.GOAL ? Parser.parameterNames(source) : List.of();
    }

    public int parameterCount() {
        return kind == Kind.GOAL ? goalParameters().size() : tokens.parameterCount();
    }

    /** Whether running it twice could differ from running it once. */
    public boolean changesState() {
        return kind == Kind.WRITE || kind == Kind.COMMIT;
    }
}
