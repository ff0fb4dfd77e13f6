package dev.hornbeam.server.postgresql;

import dev.hornbeam.database.Description;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.sql.type.PgType;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One statement of a client's text.
 *
 * @param oids the types of its parameters as the client knows them, of which there may be more than it uses
 * @param description null in a simple query, whose result describes itself
 */
record Prepared(
        String query,
        Command command,
        List<Integer> oids,
        @Nullable Description description) {
    /** A text with no statement gives an empty one. */
    static List<Prepared> allIn(String query, Meter meter) {
        Source source = new Source(Command.SOURCE, query);
        if (Tokens.goalStart(source) >= 0) {
            return List.of(new Prepared(query, new Command.Sql(SqlStatement.parse(source)), List.of(), null));
        }
        List<Tokens> statements = Tokens.statements(source, meter);
        return statements.isEmpty()
                ? List.of(new Prepared(query, new Command.Empty(), List.of(), null))
                : statements.stream()
                        .map(tokens -> new Prepared(query, Command.parse(tokens), List.of(), null))
                        .toList();
    }

    Prepared describedAs(Description found, List<Integer> declared) {
        List<Integer> all = IntStream.range(
                        0, Math.max(declared.size(), found.parameters().size()))
                .mapToObj(i -> i < declared.size() && !WireValues.isOpen(declared.get(i))
                        ? declared.get(i)
                        : PgType.oidOf(
                                i < found.parameters().size()
                                        ? found.parameters().get(i)
                                        : DataType.TEXT))
                .toList();
        return new Prepared(query, command, all, found);
    }

    /** Roughly the memory that holding it takes. */
    long bytes() {
        SqlStatement inner = inner();
        return query.length() + (long) Integer.BYTES * oids.size() + (inner == null ? 0 : inner.bytes());
    }

    /** The statement of the session that it is or holds, if any. */
    @Nullable
    SqlStatement inner() {
        return command instanceof Command.Sql sql
                ? sql.statement()
                : command instanceof Command.Declare declare
                        ? declare.query()
                        : command instanceof Command.CopyOut copyOut
                                ? copyOut.query()
                                : command instanceof Command.Execute execute ? execute.arguments() : null;
    }

    List<DataType> parameters() {
        return description == null ? List.of() : description.parameters();
    }

    @Nullable
    Heading heading() {
        return description == null ? null : description.heading();
    }
}
