package dev.hornbeam.client;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.ConnectionPropertiesImpl;
import org.apache.calcite.avatica.remote.Service;
import org.jspecify.annotations.Nullable;

/** A connection whose settings and validity checks reach the server at once. Avatica's keeps its settings and its metadata. */
final class ConnectionHandler extends Handler<Connection> {
    private static final Set<Integer> ISOLATIONS = Set.of(
            Connection.TRANSACTION_READ_UNCOMMITTED,
            Connection.TRANSACTION_READ_COMMITTED,
            Connection.TRANSACTION_REPEATABLE_READ,
            Connection.TRANSACTION_SERIALIZABLE);

    /** There are no procedures, so a call gives its function's value as a row. Tools ask for the current schema in this way. */
    private static final Pattern CALL = Pattern.compile("(?is)^\\s*(?:\\{\\s*call\\s(.*)}\\s*|call\\s(.*))$");

    final String url;
    final String user;
    private final AvaticaConnection delegate;
    private final Transport transport;
    private @Nullable SQLWarning warnings;
    private volatile int networkTimeoutMillis;
    private int savepoints;

    /** In SQL it goes by its number, so two of one name are two. */
    private record Mark(int number, @Nullable String name) implements Savepoint {
        @Override
        public int getSavepointId() throws SQLException {
            if (name != null) {
                throw SqlStates.exception("this savepoint has a name, and no id", "3B000", null);
            }
            return number;
        }

        @Override
        public String getSavepointName() throws SQLException {
            if (name == null) {
                throw SqlStates.exception("this savepoint has an id, and no name", "3B000", null);
            }
            return name;
        }
    }

    private ConnectionHandler(Connection delegate, String url, String user, Transport transport) {
        super(Connection.class);
        this.delegate = (AvaticaConnection) delegate;
        this.url = url;
        this.user = user;
        this.transport = transport;
    }

    static Connection connect(String url, String user, Transport transport) throws SQLException {
        // None of the user's properties go to Avatica: some of its own name classes to load.
        Properties properties = new Properties();
        properties.setProperty("factory", TransportService.Maker.class.getName());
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

    Service.Response call(Service.Request request) throws SQLException {
        return TransportService.call(transport, request, networkTimeoutMillis);
    }

    String id() {
        return delegate.id;
    }

    boolean isClosed() throws SQLException {
        return delegate.isClosed();
    }

    @Override
    @Nullable
    Object handle(Method method, @Nullable Object[] arguments) throws SQLException {
        String name = method.getName();
        if (isClosed() && !name.matches("close|abort|isClosed|isValid|setClientInfo")) {
            throw SqlStates.exception("this connection is closed", "08003", null);
        }
        switch (name) {
            case "setAutoCommit", "setReadOnly", "setTransactionIsolation" -> {
                if (arguments[0] instanceof Integer level && !ISOLATIONS.contains(level)) {
                    throw SqlStates.exception("there is no isolation level " + level, "HY024", null);
                }
                passOn(delegate, method, arguments);
                // Avatica holds a setting back until it is read.
                delegate.getAutoCommit();
            }
            case "rollback" -> {
                if (arguments.length == 0) {
                    delegate.rollback();
                } else {
                    onSavepoint("ROLLBACK TO", arguments[0]);
                }
            }
            case "releaseSavepoint" -> onSavepoint("RELEASE", arguments[0]);
            case "setSchema" ->
                run("SET search_path = \""
                        + Objects.toString(arguments[0], "public").replace("\"", "\"\"") + "\", public");
            case "setNetworkTimeout" -> networkTimeoutMillis = (int) amount(arguments[1], "a timeout");
            case "setTypeMap" -> {
                if (arguments[0] instanceof Map<?, ?> types && !types.isEmpty()) {
                    throw SqlStates.unsupported("mapping user-defined types");
                }
            }
            case "clearWarnings" -> warnings = null;
            case "close", "abort" -> close();
            case "setClientInfo" -> {}
            default -> {
                return ask(method, arguments);
            }
        }
        return null;
    }

    private @Nullable Object ask(Method method, @Nullable Object[] arguments) throws SQLException {
        return switch (method.getName()) {
            case "createStatement" -> {
                noteResultType(arguments, 0);
                yield StatementHandler.plain(this).proxy;
            }
            case "prepareStatement" -> {
                noteResultType(arguments, 1);
                yield StatementHandler.prepare(
                                this,
                                (String) requireNonNull(arguments[0]),
                                arguments.length == 2 ? arguments[1] : null,
                                PreparedStatement.class)
                        .proxy;
            }
            case "prepareCall" ->
                StatementHandler.prepare(
                                this,
                                CALL.matcher((String) requireNonNull(arguments[0]))
                                        .replaceFirst("SELECT $1$2"),
                                null,
                                java.sql.CallableStatement.class)
                        .proxy;
            case "setSavepoint" ->
                onSavepoint("SAVEPOINT", new Mark(++savepoints, arguments.length == 0 ? null : (String) arguments[0]));
            case "createArrayOf" -> SqlArray.of((String) arguments[0], requireNonNull(arguments[1]));
            case "getSchema" -> run("SELECT current_schema");
            case "isValid" -> {
                long seconds = amount(arguments[0], "a timeout");
                yield !isClosed() && isKnownToServer(seconds);
            }
            case "getMetaData" -> new MetaDataHandler(delegate.getMetaData(), this).proxy;
            case "getTypeMap" -> new HashMap<String, Class<?>>();
            case "getNetworkTimeout" -> networkTimeoutMillis;
            case "getWarnings" -> warnings;
            case "nativeSQL" -> arguments[0];
            default -> passOn(delegate, method, arguments);
        };
    }

    /** As JDBC says, a kind of result that cannot be had is replaced, with a warning. */
    private void noteResultType(@Nullable Object[] arguments, int first) {
        if (arguments.length > first + 1
                && !(Objects.equals(arguments[first], ResultSet.TYPE_FORWARD_ONLY)
                        && Objects.equals(arguments[first + 1], ResultSet.CONCUR_READ_ONLY))) {
            warnings = new SQLWarning("the statement's results will be read-only, and go only forwards", "01S02");
        }
    }

    private Savepoint onSavepoint(String verb, @Nullable Object savepoint) throws SQLException {
        if (!(savepoint instanceof Mark mark)) {
            throw SqlStates.exception("this savepoint is not one of this driver's", "3B001", null);
        }
        run(verb + " jdbc_savepoint_" + mark.number);
        return mark;
    }

    /** Returns the first value, if the statement gives one. */
    private @Nullable String run(String sql) throws SQLException {
        try (Statement statement = StatementHandler.plain(this).proxy) {
            return statement.execute(sql) && statement.getResultSet().next()
                    ? statement.getResultSet().getString(1)
                    : null;
        }
    }

    private boolean isKnownToServer(long timeoutSeconds) {
        try {
            TransportService.call(
                    transport, new Service.ConnectionSyncRequest(id(), new ConnectionPropertiesImpl()), (int)
                            Math.min(Integer.MAX_VALUE, timeoutSeconds * 1000));
            return true;
        } catch (SQLException unreachable) {
            return false;
        }
    }

    private void close() throws SQLException {
        if (isClosed()) {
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
}
