package dev.hornbeam.server.http;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.Session;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/** The sessions of HTTP clients. The statements of one share a transaction and settings, as those of a JDBC connection do. */
final class Sessions implements AutoCloseable {
    static final String HEADER = "Hornbeam-Session";

    /** A client may have its answer, or have cancelled its request, a moment before the server is done with that. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    /** One request's use of a session, or of none. */
    interface Turn extends AutoCloseable {
        @Override
        void close();
    }

    private static final class Held {
        final Session session;
        final String owner;
        final ReentrantLock lock = new ReentrantLock();
        volatile long lastUsedNanos = System.nanoTime();

        Held(Session session, String owner) {
            this.session = session;
            this.owner = owner;
        }
    }

    private final Database database;
    private final int most;
    private final Map<String, Held> open = new ConcurrentHashMap<>();

    Sessions(Database database, int most) {
        this.database = database;
        this.most = most;
    }

    void begin(Exchange exchange) throws IOException {
        String id = UUID.randomUUID().toString();
        synchronized (this) {
            if (open.size() >= most) {
                throw new LimitException(
                        Code.BUSY, null, most + " sessions are open", "end some, or raise --max-connections");
            }
            open.put(
                    id,
                    new Held(
                            database.openSession(exchange.caller().mayWrite()),
                            exchange.caller().name()));
        }
        exchange.sendJson(200, Map.of("session", id));
    }

    void end(Exchange exchange) throws IOException {
        Held held = take(exchange.name(), exchange);
        try {
            end(exchange.name(), held);
        } finally {
            held.lock.unlock();
        }
        exchange.sendJson(200, Map.of("ended", exchange.name()));
    }

    /** Gives the exchange the session that it names. A route that would ignore the session refuses it. */
    Turn enter(Exchange exchange, Route route) {
        String id = exchange.requestHeader(HEADER);
        if (id == null) {
            return () -> {};
        } else if (!route.is(Route.Trait.IN_SESSION) || exchange.requestHeader(WriteRequests.KEY_HEADER) != null) {
            throw new InputException(
                    Code.BAD_REQUEST, "this request cannot be part of a session", "leave out the header " + HEADER);
        }
        Held held = take(id, exchange);
        exchange.setSession(held.session);
        return () -> {
            held.lastUsedNanos = System.nanoTime();
            held.lock.unlock();
        };
    }

    /** One that keeps writers waiting has less time. */
    void expire(Duration idle, Duration idleWithLock) {
        open.forEach((id, held) -> {
            if (held.lock.tryLock()) {
                try {
                    if (System.nanoTime() - held.lastUsedNanos
                            >= (held.session.locksOutWriters() ? idleWithLock : idle).toNanos()) {
                        end(id, held);
                    }
                } finally {
                    held.lock.unlock();
                }
            }
        });
    }

    @Override
    public void close() {
        expire(Duration.ZERO, Duration.ZERO);
    }

    private void end(String id, Held held) {
        if (open.remove(id, held)) {
            held.session.close();
        }
    }

    /** Returns it locked. */
    private Held take(String id, Exchange exchange) {
        Held held = open.get(id);
        if (held != null && held.owner.equals(exchange.caller().name())) {
            lock(held);
            if (open.containsKey(id)) {
                return held;
            }
            held.lock.unlock();
        }
        throw new InputException(
                Code.NOT_FOUND,
                "the session has ended: it was idle for longer than --connection-idle, or the server restarted",
                "begin again; what it had not committed is rolled back");
    }

    private static void lock(Held held) {
        try {
            if (held.lock.tryLock(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
                return;
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        throw new InputException(
                Code.CONFLICT, "the session is busy with another request", "send its requests one at a time");
    }
}
