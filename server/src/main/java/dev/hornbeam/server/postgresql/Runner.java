package dev.hornbeam.server.postgresql;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.database.Description;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.RowStream;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.sql.type.Heading;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Describes and executes statements, with PostgreSQL's rules for transactions. Outside BEGIN, all that comes before a Sync, or in
 * one simple query, is one transaction. Inside, an error leaves the transaction failed until it is rolled back.
 */
final class Runner {
    private final PostgresqlService service;
    private final Session session;
    private final Holdings holdings;
    private final MessageWriter out;
    private final ConnectionJobs work;
    private @Nullable CopyReceiver copy;
    private boolean failed;

    Runner(PostgresqlService service, Session session, Holdings holdings, MessageWriter out) {
        this.service = service;
        this.session = session;
        this.holdings = holdings;
        this.out = out;
        this.work = new ConnectionJobs(service, session);
    }

    char status() {
        return failed ? 'E' : session.hasBegun() ? 'T' : 'I';
    }

    void cancel() {
        work.cancel();
    }

    void requireUsable(Prepared statement) {
        if (failed
                && !(statement.command() instanceof Command.Empty && statement.description() == null)
                && !(statement.command() instanceof Command.Sql sql && Tags.endsOrRewinds(sql.statement()))) {
            throw Fault.error(
                    "25P02",
                    "current transaction is aborted, commands ignored until end of transaction block",
                    "write ROLLBACK, or ROLLBACK TO a savepoint");
        }
    }

    void fail() {
        if (copy != null) {
            copy.close();
            copy = null;
        }
        failed = session.hasBegun();
        if (!failed) {
            session.rollBackToAutoCommit();
            holdings.endTransaction(false);
        }
    }

    /** Commits, unless there has been a BEGIN. */
    void sync() {
        if (!session.hasBegun()) {
            if (!session.isAutoCommit()) {
                work.run("COMMIT", false, budget -> {
                    session.setAutoCommit(true, budget);
                    return true;
                });
            }
            holdings.endTransaction(true);
        }
    }

    Prepared describe(Prepared statement, List<Integer> oids) {
        requireUsable(statement);
        Command command = statement.command();
        SqlStatement inner = statement.inner();
        Description found = inner == null
                ? new Description(List.of(), null, List.of())
                : describe(
                        inner,
                        IntStream.range(0, inner.parameterCount(Dialect.POSTGRESQL))
                                .mapToObj(i -> WireValues.typeOf(i < oids.size() ? oids.get(i) : 0))
                                .toList());
        Heading heading = command instanceof Command.Sql
                ? found.heading()
                : command instanceof Command.Execute execute
                        ? holdings.statement(execute.name()).heading()
                        : command instanceof Command.Fetch fetch && fetch.sends()
                                ? holdings.portal(fetch.name()).prepared.heading()
                                : null;
        return statement.describedAs(new Description(found.parameters(), heading, found.labels()), oids);
    }

    private Description describe(SqlStatement statement, List<DataType> declared) {
        return work.run(
                statement.source().text(),
                Tags.queues(statement),
                budget -> session.describe(statement, declared, budget));
    }

    /** {@code isLast} says that the transaction ends after it, unless there has been a BEGIN. */
    void execute(Portal portal, long limit, boolean isLast) {
        requireUsable(portal.prepared);
        if (!portal.hasStarted) {
            portal.hasStarted = true;
            // A statement that is a transaction by itself takes its turn among writers, and so never meets a conflict.
            if (!isLast && !session.hasBegun()) {
                session.suspendAutoCommit();
            }
            start(portal);
        } else if (portal.rows == null) {
            throw Fault.error("55000", "this portal has run already", "bind the statement again");
        }
        OpenResult rows = portal.rows;
        if (rows != null) {
            long wanted = Math.min(limit, portal.rowsLeft);
            long sent = read(rows, wanted, row -> WireValues.sendRow(row, rows.heading, portal.formats, out));
            portal.rowsLeft -= sent;
            if (sent == limit && portal.rowsLeft > 0) {
                out.empty('s');
            } else {
                complete(Tags.withCount(portal.tag, sent));
            }
        }
    }

    private long read(OpenResult rows, long limit, Consumer<RowStream> reader) {
        return work.within(rows.budget(), true, () -> rows.read(limit, reader));
    }

    private void start(Portal portal) {
        Command command = portal.prepared.command();
        if (command instanceof Command.Sql sql) {
            run(portal, sql.statement(), portal.parameters);
        } else if (command instanceof Command.Execute execute) {
            executePrepared(portal, execute);
        } else if (command instanceof Command.Declare declare) {
            declare(portal, declare);
        } else if (command instanceof Command.Fetch fetch) {
            fetch(portal, fetch);
        } else if (command instanceof Command.CopyOut copyOut) {
            copyOut(portal, copyOut);
        } else if (command instanceof Command.CopyIn copyIn) {
            copy = new CopyReceiver(copyIn, session, service.options.capacity(), out);
        } else if (command instanceof Command.Empty) {
            out.empty('I');
        } else {
            complete(tidy(command, portal));
        }
    }

    /** Carries out a command that only changes what the connection holds, and returns its tag. */
    private String tidy(Command command, Portal own) {
        if (command instanceof Command.Prepare prepare) {
            holdings.putStatement(
                    prepare.name(),
                    describe(
                            new Prepared(own.prepared.query(), new Command.Sql(prepare.statement()), List.of(), null),
                            prepare.oids()));
            return "PREPARE";
        } else if (command instanceof Command.Deallocate deallocate) {
            if (deallocate.name() == null) {
                holdings.closeStatements();
                return "DEALLOCATE ALL";
            }
            holdings.statement(deallocate.name());
            holdings.closeStatement(deallocate.name());
            return "DEALLOCATE";
        } else if (command instanceof Command.Close close) {
            Portal named = close.name() == null ? null : holdings.portal(close.name());
            holdings.closePortals(portal -> named == null || portal.equals(named));
            return named == null ? "CLOSE CURSOR ALL" : "CLOSE CURSOR";
        } else if (command instanceof Command.Needless needless) {
            return needless.tag();
        } else if (session.isInTransaction()) {
            throw Fault.error(
                    "25001", "DISCARD ALL cannot run inside a transaction block", "commit or roll back first");
        }
        holdings.closePortals(portal -> true);
        holdings.closeStatements();
        session.close();
        return "DISCARD ALL";
    }

    private void run(Portal portal, SqlStatement given, Parameters parameters) {
        SqlStatement statement = failed && given.kind() == SqlStatement.Kind.COMMIT ? Tags.ROLLBACK : given;
        boolean ends = statement.kind() == SqlStatement.Kind.COMMIT || statement.kind() == SqlStatement.Kind.ROLLBACK;
        if (statement.kind().compareTo(SqlStatement.Kind.SAVEPOINT) >= 0 && !session.hasBegun()) {
            throw Fault.error("25P01", "a savepoint can only be used in transaction blocks", "write BEGIN first");
        } else if (ends && !session.hasBegun()) {
            warn("25P01", "there is no transaction in progress");
        } else if (statement.kind() == SqlStatement.Kind.BEGIN && session.hasBegun()) {
            warn("25001", "there is already a transaction in progress");
        }
        Result result = open(statement, parameters);
        failed = false;
        if (result.updateCount() < 0) {
            portal.rows = new OpenResult(result, result.heading());
            portal.tag = Tags.beforeCount(statement);
            keepToDescription(portal, statement, result);
            return;
        }
        result.close();
        if (ends) {
            holdings.endTransaction(statement.kind() == SqlStatement.Kind.COMMIT);
        }
        complete(Tags.of(statement, result.updateCount()));
    }

    private Result open(SqlStatement statement, Parameters parameters) {
        Result result = work.start(statement.source().text())
                .produce(budget -> work.within(
                        budget, Tags.queues(statement), () -> session.execute(statement, parameters, budget)));
        try {
            result.warnings().forEach(warning -> warn("01000", warning));
        } catch (UncheckedIOException gone) {
            result.close();
            throw gone;
        }
        return result;
    }

    /** A client decodes rows by the types that it was told, so they must not have changed since. */
    private void keepToDescription(Portal portal, SqlStatement statement, Result result) {
        Heading promised = portal.prepared.heading();
        if (promised == null) {
            WireValues.describe(result.heading(), portal.formats, out);
        } else if (!promised.types().equals(result.heading().types())) {
            // A goal's types can follow from its parameters' values, as when one is null.
            if (statement.kind() != SqlStatement.Kind.GOAL
                    || !promised.equals(
                            describe(statement, portal.prepared.parameters()).heading())) {
                throw Tags.changedResult();
            }
            portal.rows = new OpenResult(result, promised);
        }
    }

    private OpenResult query(SqlStatement statement, Parameters parameters) {
        if (statement.givesCount() || !Tags.queues(statement)) {
            throw Fault.error("42601", "this needs a statement that gives rows", "write a query, or add RETURNING");
        }
        Result result = open(statement, parameters);
        return new OpenResult(result, result.heading());
    }

    private void executePrepared(Portal portal, Command.Execute execute) {
        Prepared statement = holdings.statement(execute.name());
        List<Value> values = new ArrayList<>();
        if (execute.arguments() != null) {
            read(query(execute.arguments(), portal.parameters), Long.MAX_VALUE, row -> values.addAll(row.row()));
        }
        if (values.size() != statement.parameters().size() || !(statement.command() instanceof Command.Sql sql)) {
            throw Fault.error(
                    "42601",
                    "\"" + execute.name() + "\" is not a query or a write with " + values.size() + " parameters",
                    "give one value for each");
        }
        List<DataType> types = statement.parameters();
        run(
                portal,
                sql.statement(),
                new Parameters(
                        IntStream.range(0, values.size())
                                .mapToObj(i -> values.get(i).isNull()
                                        ? Value.NULL
                                        : Parameters.read(values.get(i).toString(), types.get(i)))
                                .toList(),
                        types));
    }

    private void declare(Portal portal, Command.Declare declare) {
        if (!declare.holds()
                && !session.hasBegun()
                && (session.isAutoCommit() || portal.prepared.description() != null)) {
            throw Fault.error(
                    "25P01",
                    "DECLARE CURSOR can only be used in transaction blocks",
                    "write BEGIN first, or WITH HOLD");
        }
        OpenResult rows = query(declare.query(), portal.parameters);
        portal.rows = rows;
        Portal cursor = new Portal(
                new Prepared(
                        portal.prepared.query(),
                        new Command.Sql(declare.query()),
                        List.of(),
                        new Description(List.of(), rows.heading, List.of())),
                portal.parameters,
                declare.binary() ? FormatCodes.BINARY : FormatCodes.TEXT,
                portal.bytes);
        holdings.putPortal(declare.name(), cursor);
        portal.rows = null;
        cursor.rows = rows;
        cursor.hasStarted = true;
        cursor.holds = declare.holds();
        cursor.tag = "SELECT";
        complete("DECLARE CURSOR");
    }

    private void fetch(Portal portal, Command.Fetch fetch) {
        Portal cursor = holdings.portal(fetch.name());
        OpenResult rows = cursor.rows;
        if (rows == null) {
            throw Fault.error("55000", "portal \"" + fetch.name() + "\" has no open result", "declare it as a cursor");
        } else if (!fetch.sends()) {
            complete("MOVE " + read(rows, fetch.count(), row -> {}));
            return;
        } else if (portal.prepared.description() == null) {
            WireValues.describe(rows.heading, cursor.formats, out);
            complete("FETCH "
                    + read(rows, fetch.count(), row -> WireValues.sendRow(row, rows.heading, cursor.formats, out)));
            return;
        } else if (!rows.heading.equals(portal.prepared.heading())) {
            throw Tags.changedResult();
        }
        portal.rows = rows;
        portal.rowsLeft = fetch.count();
        portal.tag = "FETCH";
    }

    private void copyOut(Portal portal, Command.CopyOut command) {
        OpenResult rows = query(command.query(), portal.parameters);
        portal.rows = rows;
        CopySender sender = new CopySender(command.options(), rows.heading, out);
        long count = read(rows, Long.MAX_VALUE, sender::send);
        portal.rows = null;
        sender.finish();
        complete("COPY " + count);
    }

    boolean isCopying() {
        return copy != null;
    }

    /** Takes a message of a COPY FROM STDIN, and returns whether that is now done. */
    boolean copy(Message message) {
        CopyReceiver receiver = requireNonNull(copy);
        if (!receiver.accept(message)) {
            return false;
        }
        long count = work.run(receiver.description(), true, receiver::insert);
        receiver.close();
        copy = null;
        complete("COPY " + count);
        return true;
    }

    private void complete(String tag) {
        out.begin('C').text(tag).end();
    }

    private void warn(String state, String message) {
        if (!session.context().variables.get("client_min_messages").equals("error")) {
            out.warning(state, message);
        }
    }
}
