package dev.hornbeam.database.jdbc;

import dev.hornbeam.database.Caller;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.SharedSession;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.StorageException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** The database's side of one JDBC connection. Requests take turns; only a cancel does not wait for one. */
final class ServedConnection {
    final Session session;
    private final SharedSession shared;
    private final int maxStatements;

    /** Pays for the prepared statements. */
    private final Budget memory;

    private final Map<Integer, ServedStatement> statements = new ConcurrentHashMap<>();
    private final AtomicInteger lastId = new AtomicInteger();

    ServedConnection(Database database, Caller caller, int maxStatements) {
        Budget held = database.jobs().forInput();
        this.memory = held;
        this.shared = new SharedSession(database, caller, () -> {
            cancelAll();
            statements.clear();
            held.release();
        });
        this.session = shared.session();
        this.maxStatements = maxStatements;
    }

    boolean belongsTo(Caller caller) {
        return shared.belongsTo(caller);
    }

    static StorageException gone() {
        return new StorageException(
                Code.NETWORK_FAILURE,
                "the server does not know this connection: it was closed, was idle for longer than --connection-idle, or the server restarted",
                "open a new connection; what this one had not committed is rolled back",
                null);
    }

    <T> T locked(Supplier<T> work) {
        if (!shared.enter()) {
            throw gone();
        }
        try {
            return work.get();
        } finally {
            shared.leave();
        }
    }

    /** An id that no statement has, for the result of a metadata request. */
    int unusedId() {
        return lastId.incrementAndGet();
    }

    int add(ServedStatement statement) {
        if (statements.size() >= maxStatements) {
            throw new LimitException(
                    Code.BUSY,
                    null,
                    "this connection already has " + maxStatements + " open statements",
                    "close some, or raise --max-statements");
        }
        memory.reserve(statement.bytes());
        int id = unusedId();
        statements.put(id, statement);
        return id;
    }

    /** Avatica's own "no such statement" would make its driver end the result early, without a word. */
    ServedStatement statement(int id) {
        ServedStatement statement = statements.get(id);
        if (statement == null) {
            throw new InputException(Code.NOT_FOUND, "this statement is closed", "make a new one");
        }
        return statement;
    }

    boolean isWrite(int id) {
        ServedStatement statement = statements.get(id);
        return statement != null && statement.prepared != null && statement.prepared.changesState();
    }

    int statementCount() {
        return statements.size();
    }

    void closeStatement(int id) {
        Optional.ofNullable(statements.remove(id)).ifPresent(statement -> {
            memory.charge(-statement.bytes());
            statement.cancel();
        });
    }

    /** Returns whether the connection itself has expired. */
    boolean expire(Duration connectionIdle, Duration cursorIdle) {
        return shared.expire(
                connectionIdle,
                cursorIdle,
                () -> statements.values().forEach(statement -> statement.expire(cursorIdle)));
    }

    void close() {
        // A statement that is running must stop first, or its turn would never end.
        cancelAll();
        shared.end();
    }

    private void cancelAll() {
        statements.values().forEach(ServedStatement::cancel);
    }
}
