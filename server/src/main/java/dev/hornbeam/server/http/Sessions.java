package dev.hornbeam.server.http;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.SharedSession;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** The sessions of HTTP clients. The statements of one share a transaction and settings, as those of a JDBC connection do. */
final class Sessions implements AutoCloseable {
    static final String HEADER = "Hornbeam-Session";
    static final String STATE_HEADER = "Hornbeam-Session-State";

    /** A client may have its answer, or have cancelled its request, a moment before the server is done with that. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    /** One request's use of a session, or of none. */
    interface Turn extends AutoCloseable {
        @Override
        void close();
    }

    private final Database database;
    private final int most;
    private final Map<String, SharedSession> open = new ConcurrentHashMap<>();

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
            open.put(id, new SharedSession(database, exchange.caller(), () -> {}));
        }
        exchange.sendJson(200, Map.of("session", id));
    }

    void end(Exchange exchange) throws IOException {
        SharedSession shared = take(exchange.name(), exchange);
        try {
            open.remove(exchange.name());
            shared.end();
        } finally {
            shared.leave();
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
        SharedSession shared = take(id, exchange);
        exchange.setSession(shared.session());
        return () -> {
            exchange.leaveSession();
            shared.leave();
        };
    }

    /** What a client would lose if the session ended now. */
    static String stateOf(Session session) {
        return session.isInTransaction() ? "transaction" : session.differsFromNew() ? "changed" : "fresh";
    }

    /** One that keeps writers waiting has less time. */
    void expire(Duration idle, Duration idleWithLock) {
        open.values().removeIf(shared -> shared.expire(idle, idleWithLock, () -> {}));
    }

    @Override
    public void close() {
        expire(Duration.ZERO, Duration.ZERO);
    }

    /** The caller then has its turn. */
    private SharedSession take(String id, Exchange exchange) {
        SharedSession shared = open.get(id);
        if (shared == null || !shared.belongsTo(exchange.caller()) || !shared.enter(PATIENCE)) {
            throw new InputException(
                    Code.SESSION_ENDED,
                    "the session has ended: it was idle for too long, or the server restarted",
                    "begin again; its settings are gone, and what it had not committed is rolled back");
        }
        return shared;
    }
}
