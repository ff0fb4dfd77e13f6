package dev.hornbeam.client;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.AvaticaStatement;
import org.apache.calcite.avatica.ConnectionPropertiesImpl;
import org.apache.calcite.avatica.remote.Service;
import org.jspecify.annotations.Nullable;

/** A connection whose settings and validity checks reach the server at once. */
final class ConnectionHandler extends Wrapper<Connection> {
    private static final int FETCH_SIZE = 10_000;

    final String url;
    final String user;
    private final Transport transport;

    private ConnectionHandler(Connection delegate, String url, String user, Transport transport) {
        super(Connection.class, delegate);
        this.url = url;
        this.user = user;
        this.transport = transport;
    }

    static Connection connect(String url, String user, Transport transport) throws SQLException {
        // None of the user's properties go to Avatica: some of its own name classes to load.
        Properties properties = new Properties();
        properties.setProperty("factory", TransportService.Maker.class.getName());
        properties.setProperty("fetch_size", String.valueOf(FETCH_SIZE));
        TransportService.CONNECTING.set(transport);
        try {
            return new ConnectionHandler(
                            new org.apache.calcite.avatica.remote.Driver().connect("jdbc:avatica:remote:", properties),
                            url,
                            user,
                            transport)
                    .proxy;
        } catch (SQLException | RuntimeException failure) {
            transport.close();
            throw translate(failure);
        } finally {
            TransportService.CONNECTING.remove();
        }
    }

    /** Sends an extension for a statement, past Avatica's lock on it. */
    void tell(Statement statement, String extension) throws SQLException {
        TransportService.call(
                transport,
                new Service.PrepareAndExecuteRequest(id(), ((AvaticaStatement) statement).getId(), extension, -1),
                0);
    }

    @Override
    @Nullable
    Object handle(Method method, @Nullable Object[] arguments) throws SQLException {
        switch (method.getName()) {
            case "createStatement", "prepareStatement" -> {
                // The last argument of the two-argument prepareStatement asks for generated keys, and there are none.
                boolean prepared = method.getName().equals("prepareStatement");
                Statement statement =
                        prepared ? delegate.prepareStatement((String) arguments[0]) : delegate.createStatement();
                return new StatementHandler(prepared ? PreparedStatement.class : Statement.class, statement, this)
                        .proxy;
            }
            case "setAutoCommit", "setReadOnly", "setTransactionIsolation" -> {
                passOn(method, arguments);
                // Avatica holds a setting back until it is read, and would run a prepared statement without it.
                delegate.getAutoCommit();
            }
            case "isValid" -> {
                return delegate.isValid((Integer) requireNonNull(arguments[0]))
                        && isKnownToServer((Integer) requireNonNull(arguments[0]));
            }
            case "getMetaData" -> {
                return new MetaDataHandler(delegate.getMetaData(), this).proxy;
            }
            case "nativeSQL" -> {
                return arguments[0];
            }
            case "close", "abort" -> close();
            case "setClientInfo" -> {}
            default -> {
                return passOn(method, arguments);
            }
        }
        return null;
    }

    private boolean isKnownToServer(int timeoutSeconds) {
        try {
            TransportService.call(
                    transport, new Service.ConnectionSyncRequest(id(), new ConnectionPropertiesImpl()), (int)
                            Math.min(Integer.MAX_VALUE, timeoutSeconds * 1000L));
            return true;
        } catch (SQLException unreachable) {
            return false;
        }
    }

    private void close() throws SQLException {
        if (delegate.isClosed()) {
            return;
        }
        try {
            delegate.close();
        } catch (SQLException unreachable) {
            // The server rolls back and forgets a connection that has gone quiet.
        } finally {
            transport.close();
        }
    }

    private String id() {
        return ((AvaticaConnection) delegate).id;
    }
}
