package dev.hornbeam.server.postgresql;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.server.guard.ServerOptions;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** A connection's prepared statements and portals, by name. The unnamed one of each kind is replaced by the next. */
final class Holdings {
    /** All that it holds may be as large as this many messages of the largest size. */
    private static final int LARGEST_MESSAGES = 4;

    private final ServerOptions.Capacity capacity;
    private final Map<String, Prepared> statements = new HashMap<>();
    private final Map<String, Portal> portals = new HashMap<>();
    private final Budget memory;
    private long bytes;

    Holdings(ServerOptions.Capacity capacity, Budget memory) {
        this.memory = memory;
        this.capacity = capacity;
    }

    Prepared statement(String name) {
        Prepared statement = statements.get(name);
        if (statement == null) {
            throw Fault.error(
                    "26000", "prepared statement \"" + name + "\" does not exist", "prepare it on this connection");
        }
        return statement;
    }

    Portal portal(String name) {
        Portal portal = portals.get(name);
        if (portal == null) {
            throw Fault.error(
                    "34000",
                    "portal \"" + name + "\" does not exist",
                    "a portal or a cursor ends with its transaction");
        }
        return portal;
    }

    void putStatement(String name, Prepared statement) {
        if (statements.containsKey(name)) {
            throw Fault.error("42P05", "prepared statement \"" + name + "\" already exists", "close it first");
        }
        reserve(name, sizeOf(statement), statement.bytes());
        statements.put(name, statement);
    }

    void putPortal(String name, Portal portal) {
        if (name.isEmpty()) {
            closePortal(name);
        } else if (portals.containsKey(name)) {
            throw Fault.error("42P03", "portal \"" + name + "\" already exists", "close it first");
        }
        reserve(name, portal.bytes + sizeOf(portal.prepared), memoryOf(name, portal));
        portals.put(name, portal);
    }

    private static long sizeOf(Prepared statement) {
        return statement.query().length()
                + (long) Integer.BYTES * statement.oids().size();
    }

    /** The unnamed portal's statement is paid for already, as a statement or as the message in hand. */
    private static long memoryOf(String name, Portal portal) {
        return portal.bytes + (name.isEmpty() ? 0 : portal.prepared.bytes());
    }

    private void reserve(String name, long more, long memoryBytes) {
        if (!name.isEmpty()
                && (statements.size() + portals.size() > capacity.maxStatements()
                        || (bytes + more) / LARGEST_MESSAGES > capacity.maxBody())) {
            throw Fault.error(
                    "54000",
                    "this connection holds " + (statements.size() + portals.size()) + " statements and portals, of "
                            + bytes + " bytes",
                    "close some, or raise --max-statements or --max-body");
        }
        memory.reserve(memoryBytes);
        bytes += name.length() + more;
    }

    void closeStatement(String name) {
        Prepared statement = statements.remove(name);
        if (statement != null) {
            bytes -= name.length() + sizeOf(statement);
            memory.charge(-statement.bytes());
        }
    }

    void closeStatements() {
        List.copyOf(statements.keySet()).stream()
                .filter(name -> !name.isEmpty())
                .forEach(this::closeStatement);
    }

    void closePortal(String name) {
        Portal portal = portals.remove(name);
        if (portal != null) {
            bytes -= name.length() + portal.bytes + sizeOf(portal.prepared);
            memory.charge(-memoryOf(name, portal));
            portal.close();
        }
    }

    void closePortals(Predicate<Portal> unwanted) {
        for (String name : List.copyOf(portals.keySet())) {
            if (unwanted.test(portal(name))) {
                closePortal(name);
            }
        }
    }

    void endTransaction(boolean committed) {
        portals.values().forEach(portal -> portal.isCommitted |= committed);
        closePortals(portal -> !portal.holds || !portal.isCommitted);
    }

    void expire(Duration idle) {
        portals.values().forEach(portal -> {
            if (portal.rows != null) {
                portal.rows.expire(idle);
            }
        });
    }
}
