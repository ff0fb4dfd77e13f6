package dev.hornbeam.database.jdbc;

import dev.hornbeam.database.Session;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.StorageException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/** The database's side of one JDBC connection. Requests take turns under its lock; only a cancel goes past it. */
final class ServedConnection {
    final Session session;
    final String owner;
    private final int maxStatements;
    private final Map<Integer, ServedStatement> statements = new ConcurrentHashMap<>();
    private final AtomicInteger lastId = new AtomicInteger();
    private final ReentrantLock lock = new ReentrantLock();
    private volatile long lastUsedNanos = System.nanoTime();
    private boolean closed;

    ServedConnection(Session session, String owner, int maxStatements) {
        this.session = session;
        this.owner = owner;
        this.maxStatements = maxStatements;
    }

    static StorageException gone() {
        return new StorageException(
                Code.NETWORK_FAILURE,
                "the server does not know this connection: it was closed, was idle for longer than --connection-idle, or the server restarted",
                "open a new connection; what this one had not committed is rolled back",
                null);
    }

    <T> T locked(Supplier<T> work) {
        lock.lock();
        try {
            if (closed) {
                throw gone();
            }
            return work.get();
        } finally {
            lastUsedNanos = System.nanoTime();
            lock.unlock();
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
        Optional.ofNullable(statements.remove(id)).ifPresent(ServedStatement::cancel);
    }

    /** Returns whether the connection itself has expired. */
    boolean expire(Duration connectionIdle, Duration cursorIdle) {
        if (!lock.tryLock()) {
            return false;
        }
        try {
            if (System.nanoTime() - lastUsedNanos
                    > (session.locksOutWriters() ? cursorIdle : connectionIdle).toNanos()) {
                close();
            }
            statements.values().forEach(statement -> statement.expire(cursorIdle));
            return closed;
        } finally {
            lock.unlock();
        }
    }

    void close() {
        statements.values().forEach(ServedStatement::cancel);
        lock.lock();
        try {
            closed = true;
            statements.clear();
            session.close();
        } finally {
            lock.unlock();
        }
    }
}
