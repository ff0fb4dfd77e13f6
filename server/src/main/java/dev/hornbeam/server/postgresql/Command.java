package dev.hornbeam.server.postgresql;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.PgType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a statement asks for. Those about portals, prepared statements and COPY are the protocol's own, and the rest are the session's. */
sealed interface Command {
    String SOURCE = "<sql>";

    record Empty() implements Command {}

    record Sql(SqlStatement statement) implements Command {}

    record Declare(String name, boolean binary, boolean holds, SqlStatement query) implements Command {}

    /** MOVE is a FETCH that sends no rows. */
    record Fetch(String name, long count, boolean sends) implements Command {}

    /** Here and in {@link Deallocate}, a null name stands for all. */
    record Close(@Nullable String name) implements Command {}

    record Prepare(String name, List<Integer> oids, SqlStatement statement) implements Command {}

    /** {@code arguments} selects the values, if there are any. */
    record Execute(String name, @Nullable SqlStatement arguments) implements Command {}

    record Deallocate(@Nullable String name) implements Command {}

    record DiscardAll() implements Command {}

    /** What pools send to clean up things that cannot exist here. */
    record Needless(String tag) implements Command {}

    /** With no {@code columns}, it fills them all. */
    record CopyIn(List<String> table, List<String> columns, CopyOptions options) implements Command {}

    record CopyOut(SqlStatement query, CopyOptions options) implements Command {}

    static Command parse(Tokens statement) {
        Tokens rest = statement.fresh();
        String verb = rest.next().word();
        Command command = switch (verb) {
            case "declare" -> declare(rest);
            case "fetch", "move" -> fetch(rest, verb.equals("fetch"));
            case "close" -> new Close(rest.accept("all") ? null : nameIn(rest));
            case "prepare" -> prepare(rest);
            case "execute" ->
                new Execute(
                        nameIn(rest),
                        rest.atEnd() ? null : select(rest.parenthesised().sql()));
            case "deallocate" -> {
                rest.accept("prepare");
                yield new Deallocate(rest.accept("all") ? null : nameIn(rest));
            }
            case "discard" -> {
                if (rest.accept("plans")) {
                    yield new Needless("DISCARD PLANS");
                }
                rest.expect("all");
                yield new DiscardAll();
            }
            case "unlisten" -> {
                rest.next();
                yield new Needless("UNLISTEN");
            }
            case "copy" -> copy(rest);
            default -> null;
        };
        if (command == null) {
            return new Sql(SqlStatement.of(statement));
        }
        rest.expectEnd();
        return command;
    }

    /** Unlike a table's, these names keep their letter case in quotes, since the protocol's messages use them too. */
    private static String nameIn(Tokens rest) {
        SqlToken name = rest.peek(0);
        String folded = rest.name();
        return name.kind() == SqlToken.Kind.QUOTED_NAME ? name.unquoted() : folded;
    }

    private static SqlStatement select(String rest) {
        return SqlStatement.parse(new Source(SOURCE, "SELECT " + rest));
    }

    private static SqlStatement inner(Tokens tokens) {
        Tokens rest = tokens.until(token -> false);
        if (rest.atEnd()) {
            throw tokens.expected("a query");
        }
        return SqlStatement.of(rest);
    }

    private static Command declare(Tokens rest) {
        String name = nameIn(rest);
        Tokens options = rest.until(token -> token.is("for"));
        rest.expect("for");
        if (options.contains("scroll") && !options.contains("no")) {
            throw Failures.unsupported("a cursor that scrolls");
        } else if (!options.contains("cursor")) {
            throw options.expected("CURSOR");
        }
        return new Declare(name, options.contains("binary"), options.contains("with"), inner(rest));
    }

    private static Command fetch(Tokens rest, boolean sends) {
        if (!rest.accept("next")) {
            rest.accept("forward");
        }
        if (rest.peek(0).is("-")
                || rest.peek(0).text().equals("0")
                || (rest.peek(0).word().matches("prior|first|last|absolute|relative|backward")
                        && rest.rest().size() > 1)) {
            throw Failures.unsupported("moving a cursor other than forwards");
        }
        long count = rest.accept("all")
                ? Long.MAX_VALUE
                : rest.peek(0).text().matches("[0-9]{1,18}")
                        ? Long.parseLong(rest.next().text())
                        : 1;
        if (!rest.accept("from")) {
            rest.accept("in");
        }
        return new Fetch(nameIn(rest), count, sends);
    }

    private static Command prepare(Tokens rest) {
        String name = nameIn(rest);
        List<Integer> oids = !rest.peek(0).is("(")
                ? List.of()
                : rest.parenthesised().split().stream()
                        .map(Tokens::sql)
                        .map(type -> PgType.oidNamed(type).orElseThrow(() -> Failures.unsupported("the type " + type)))
                        .toList();
        rest.expect("as");
        return new Prepare(name, oids, inner(rest));
    }

    private static Command copy(Tokens rest) {
        SqlStatement query = rest.peek(0).is("(") ? inner(rest.parenthesised()) : null;
        List<String> table = query == null ? rest.qualifiedName() : List.of();
        List<String> columns = query == null && rest.peek(0).is("(") ? rest.names() : List.of();
        boolean isIn = query == null && rest.accept("from");
        if (!isIn) {
            rest.expect("to");
        }
        if (!rest.accept("stdin") && !rest.accept("stdout")) {
            throw new InputException(
                            Code.FORBIDDEN,
                            rest.place(),
                            "COPY cannot reach a file or a program of the server",
                            "write STDIN or STDOUT, or use psql's \\copy")
                    .inState("42501");
        }
        CopyOptions options = CopyOptions.parse(rest);
        if (isIn) {
            return new CopyIn(table, columns, options);
        }
        String list =
                columns.isEmpty() ? "*" : columns.stream().map(SqlToken::quote).collect(joining(", "));
        return new CopyOut(
                query != null
                        ? query
                        : select(list + " FROM "
                                + table.stream().map(SqlToken::quote).collect(joining("."))),
                options);
    }
}
