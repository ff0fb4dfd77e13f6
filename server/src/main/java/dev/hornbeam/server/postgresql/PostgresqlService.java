package dev.hornbeam.server.postgresql;

import dev.hornbeam.database.Database;
import dev.hornbeam.server.guard.Admission;
import dev.hornbeam.server.guard.ServerOptions;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.DetectorConnectionFactory;

/** What the connections of PostgreSQL's protocol share. */
public final class PostgresqlService {
    final Database database;
    final Admission admission;
    final ServerOptions options;
    final Scram.Secrets secrets;
    final Set<WireConnection> connections = ConcurrentHashMap.newKeySet();

    private final Map<Integer, Conversation> conversations = new ConcurrentHashMap<>();
    private volatile boolean draining;

    public PostgresqlService(Database database, Admission admission, ServerOptions options) {
        this.database = database;
        this.admission = admission;
        this.options = options;
        this.secrets = new Scram.Secrets(options.token(), options.readToken());
    }

    /** What takes the connections that begin as this protocol does, and leaves the others to the connector's next factory. */
    public ConnectionFactory detector(String name) {
        return new DetectorConnectionFactory(new ProtocolDetector(name, this));
    }

    public int openConnections() {
        return conversations.size();
    }

    /** Ends what has been idle for too long, and cancels the work of clients that have gone. */
    public void tick() {
        connections.forEach(WireConnection::tick);
    }

    /** From now on, a connection is ended when it asks for more work. */
    public void refuseMore() {
        draining = true;
    }

    public boolean isBusy() {
        return connections.stream().anyMatch(WireConnection::isBusy);
    }

    /** Tells every client why, and rolls back what it had not committed. */
    public void closeAll() {
        connections.forEach(connection -> connection.endIfIdle(Fault.shuttingDown()));
    }

    void requireOpen() {
        if (draining) {
            throw Fault.shuttingDown();
        }
    }

    synchronized void admit(Conversation conversation) {
        requireOpen();
        if (conversations.size() >= options.capacity().maxConnections()) {
            throw Fault.fatal(
                    "53300",
                    "there are already " + conversations.size() + " connections",
                    "close some, or raise --max-connections");
        }
        conversations.put(conversation.id(), conversation);
    }

    void forget(Conversation conversation) {
        conversations.remove(conversation.id(), conversation);
    }

    void cancel(int id, int secret) {
        Conversation conversation = conversations.get(id);
        if (conversation != null && conversation.secret == secret) {
            conversation.cancel();
        }
    }
}
