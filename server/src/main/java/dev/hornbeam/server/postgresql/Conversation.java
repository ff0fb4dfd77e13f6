package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hornbeam.database.Session;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.server.guard.ServerOptions;
import dev.hornbeam.sql.session.Setting;
import dev.hornbeam.sql.session.Variables;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.Heading;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Answers an admitted client's messages, of the simple and of the extended protocol. It knows nothing of sockets. */
final class Conversation {
    /** Reading a shorter parameter takes no memory worth counting. */
    private static final int LONG_VALUE = 1024;

    /** What a request to cancel must know. */
    final int secret = Scram.RANDOM.nextInt();

    private final PostgresqlService service;
    private final Session session;
    private final MessageWriter out;
    private final Holdings holdings;
    private final Runner runner;

    /** Pays for all that the connection holds. */
    private final Budget memory;

    /** Its part that pays for the statements of the message in hand. */
    private final Budget parsed;

    private final Map<String, String> reported = new HashMap<>();
    private int reportedVersion = -1;

    /** The statements of a simple query that have not run yet. */
    private final Deque<Prepared> pending = new ArrayDeque<>();

    private boolean inSimpleQuery;
    /** After an error in the extended protocol, all is ignored up to the next Sync. */
    private boolean skipping;
    /** The text that an error's position counts in. */
    private String query = "";

    Conversation(PostgresqlService service, Session session, MessageWriter out) {
        this.service = service;
        this.session = session;
        this.out = out;
        this.memory = service.database.jobs().forInput();
        this.parsed = memory.part();
        this.holdings = new Holdings(service.options.capacity(), memory);
        this.runner = new Runner(service, session, holdings, out);
    }

    int id() {
        return session.context().id;
    }

    void open() {
        service.admit(this);
        out.begin('S')
                .text("session_authorization")
                .text(session.context().user)
                .end();
        out.begin('K').int32(id()).int32(secret).end();
        ready();
    }

    /** Throws only what ends the connection. */
    void accept(Message message, boolean syncFollows) {
        if ("QPBDECHSFdcf".indexOf(message.type) < 0) {
            throw Fault.malformed("there is no message of the type " + (int) message.type)
                    .asFatal();
        } else if (skipping && message.type != 'S') {
            return;
        }
        try {
            if (runner.isCopying()) {
                copy(message);
            } else {
                dispatch(message, syncFollows);
            }
        } catch (UncheckedIOException gone) {
            throw gone;
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError failure) {
            Fault fault = Fault.of(failure, query);
            if (fault.isFatal) {
                throw fault;
            }
            pending.clear();
            skipping = !inSimpleQuery;
            runner.fail();
            out.error(fault);
            if (inSimpleQuery) {
                ready();
            }
        } finally {
            parsed.release();
        }
    }

    private void dispatch(Message message, boolean syncFollows) {
        switch (message.type) {
            case 'Q' -> simpleQuery(message);
            case 'P' -> parse(message);
            case 'B' -> bind(message);
            case 'D' -> describe(message);
            case 'E' -> {
                Portal portal = holdings.portal(message.text());
                int limit = message.int32();
                message.expectEnd();
                about(portal.prepared);
                runner.execute(portal, limit > 0 ? limit : Long.MAX_VALUE, syncFollows);
            }
            case 'C' -> {
                if (namesStatement(message)) {
                    holdings.closeStatement(message.text());
                } else {
                    holdings.closePortal(message.text());
                }
                out.empty('3');
            }
            case 'H' -> out.flush();
            case 'S' -> {
                skipping = false;
                inSimpleQuery = true;
                runPending();
            }
            case 'F' -> {
                inSimpleQuery = true;
                throw Fault.error("0A000", "calling a function by its number is not supported", "call it in a SELECT");
            }
            default -> {
                // The rest of a COPY that has failed.
            }
        }
    }

    private void simpleQuery(Message message) {
        inSimpleQuery = true;
        holdings.closeStatement("");
        holdings.closePortal("");
        pending.addAll(statementsIn(message.text()));
        message.expectEnd();
        runPending();
    }

    private List<Prepared> statementsIn(String text) {
        query = text;
        return Prepared.allIn(text, parsed);
    }

    private void about(Prepared statement) {
        query = statement.query();
    }

    private void runPending() {
        while (!pending.isEmpty() && !runner.isCopying()) {
            about(pending.element());
            Portal portal = new Portal(pending.remove(), Parameters.NONE, FormatCodes.TEXT, 0);
            holdings.putPortal("", portal);
            runner.execute(portal, Long.MAX_VALUE, pending.isEmpty());
        }
        if (!runner.isCopying()) {
            runner.sync();
            ready();
        }
    }

    private void copy(Message message) {
        if (runner.copy(message) && inSimpleQuery) {
            runPending();
        }
    }

    private void parse(Message message) {
        String name = message.text();
        if (name.isEmpty()) {
            holdings.closeStatement(name);
        }
        List<Prepared> statements = statementsIn(message.text());
        List<Integer> oids =
                Stream.generate(message::int32).limit(message.int16()).toList();
        message.expectEnd();
        if (statements.size() > 1) {
            throw Fault.error(
                    "42601", "cannot insert multiple commands into a prepared statement", "send them one at a time");
        }
        about(statements.get(0));
        parsed.release();
        holdings.putStatement(name, runner.describe(statements.get(0), oids));
        out.empty('1');
    }

    private void bind(Message message) {
        String name = message.text();
        Prepared statement = holdings.statement(message.text());
        about(statement);
        runner.requireUsable(statement);
        FormatCodes formats = FormatCodes.read(message);
        List<DataType> types = statement.parameters();
        int count = message.int16();
        if (count != statement.oids().size()) {
            throw Fault.malformed("the statement has " + statement.oids().size() + " parameters, but " + count
                    + " values were given");
        }
        formats.requireFit(count);
        List<Value> values = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            byte[] bytes = message.value();
            if (i < types.size()) {
                if (bytes != null && bytes.length > LONG_VALUE) {
                    // In the binary form of an array, an element takes four bytes or more.
                    parsed.charge(
                            formats.isBinary(i) && types.get(i).is(DataType.Kind.ARRAY)
                                    ? 16L * bytes.length
                                    : Datums.bytesToParse(new String(bytes, ISO_8859_1), types.get(i)));
                }
                values.add(WireValues.read(bytes, formats.isBinary(i), types.get(i)));
            }
        }
        FormatCodes results = FormatCodes.read(message);
        message.expectEnd();
        holdings.putPortal(name, new Portal(statement, new Parameters(values, types), results, message.size()));
        out.empty('2');
    }

    private void describe(Message message) {
        Portal portal = null;
        Prepared statement;
        if (namesStatement(message)) {
            statement = holdings.statement(message.text());
            out.begin('t').int16(statement.oids().size());
            statement.oids().forEach(out::int32);
            out.end();
        } else {
            portal = holdings.portal(message.text());
            statement = portal.prepared;
        }
        Heading heading = statement.heading();
        if (heading == null) {
            out.empty('n');
        } else {
            WireValues.describe(heading, portal == null ? FormatCodes.TEXT : portal.formats, out);
        }
    }

    private static boolean namesStatement(Message message) {
        char kind = message.letter();
        if (kind != 'S' && kind != 'P') {
            throw Fault.malformed("this names neither a statement nor a portal");
        }
        return kind == 'S';
    }

    private void ready() {
        inSimpleQuery = false;
        Variables variables = session.context().variables;
        if (variables.version() != reportedVersion) {
            reportedVersion = variables.version();
            Setting.known().stream()
                    .filter(Setting::isReported)
                    .map(Setting::name)
                    .forEach(name -> {
                        String value = variables.get(name);
                        if (!value.equals(reported.put(name, value))) {
                            out.begin('S').text(name).text(value).end();
                        }
                    });
        }
        out.begin('Z').int8(runner.status()).end();
        out.flush();
    }

    /** Any thread may call this. */
    void cancel() {
        runner.cancel();
    }

    /** Closes the results that have lain unread, and gives the reason to end the connection, if it has been quiet for too long. */
    Optional<Fault> expire(Duration quiet) {
        ServerOptions.Capacity capacity = service.options.capacity();
        holdings.expire(capacity.statementIdle());
        Duration allowed = Limits.shorter(
                session.locksOutWriters() ? capacity.statementIdle() : capacity.connectionIdle(),
                session.isInTransaction()
                        ? session.context().variables.duration("idle_in_transaction_session_timeout")
                        : Duration.ZERO);
        return quiet.compareTo(allowed) <= 0
                ? Optional.empty()
                : Optional.of(Fault.fatal(
                        session.isInTransaction() ? "25P03" : "57P05",
                        "this connection was idle for longer than " + allowed.toMillis() + " ms",
                        "connect again; what it had not committed is rolled back"));
    }

    void close() {
        try {
            runner.fail();
            holdings.closePortals(portal -> true);
            session.close();
        } finally {
            memory.release();
            service.forget(this);
        }
    }
}
