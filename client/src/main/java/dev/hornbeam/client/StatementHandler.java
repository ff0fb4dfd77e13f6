package dev.hornbeam.client;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.BatchUpdateException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.TemporalAccessor;
import java.util.Calendar;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A statement that can be cancelled and timed out on the server, and takes java.time values. */
final class StatementHandler extends Wrapper<Statement> {
    private final ConnectionHandler connection;
    private @Nullable ResultSetHandler results;
    private boolean pastLastResult;

    StatementHandler(Class<? extends Statement> type, Statement delegate, ConnectionHandler connection) {
        super(type, delegate);
        this.connection = connection;
    }

    void cancel() throws SQLException {
        connection.tell(delegate, Extension.sql(Extension.Verb.CANCEL));
    }

    @Override
    @Nullable
    Object handle(Method method, @Nullable Object[] arguments) throws SQLException {
        String name = method.getName();
        if (name.startsWith("execute")) {
            return execute(method, arguments);
        }
        switch (name) {
            case "cancel" -> cancel();
            case "setQueryTimeout" -> {
                passOn(method, arguments);
                connection.tell(delegate, Extension.sql(Extension.Verb.TIMEOUT, arguments[0]));
            }
            case "setObject", "setDate", "setTimestamp" ->
                setObject(
                        (Integer) requireNonNull(arguments[0]),
                        WallClock.toLocal(
                                arguments[1],
                                arguments[arguments.length - 1] instanceof Calendar calendar ? calendar : null));
            case "setEscapeProcessing", "setPoolable" -> {}
            case "getConnection" -> {
                return connection.proxy;
            }
            case "getResultSet" -> {
                return results == null || pastLastResult ? null : results.proxy;
            }
            case "getMoreResults" -> {
                pastLastResult = true;
                return passOn(method, arguments);
            }
            case "getUpdateCount", "getLargeUpdateCount" -> {
                Object none =
                        Map.of("getUpdateCount", -1, "getLargeUpdateCount", -1L).get(name);
                return pastLastResult ? none : passOn(method, arguments);
            }
            default -> {
                return passOn(method, arguments);
            }
        }
        return null;
    }

    private @Nullable Object execute(Method method, @Nullable Object[] arguments) throws SQLException {
        pastLastResult = false;
        results = null;
        Object outcome;
        try {
            // A second argument asks for generated keys, and there are none.
            outcome = arguments.length == 2
                    ? passOn(Statement.class.getMethod(method.getName(), String.class), new Object[] {arguments[0]})
                    : passOn(method, arguments);
        } catch (NoSuchMethodException impossible) {
            throw new AssertionError(impossible);
        } catch (SQLException failure) {
            // A batch takes effect whole or not at all, so no count stands.
            throw method.getName().endsWith("Batch")
                    ? new BatchUpdateException(failure.getMessage(), failure.getSQLState(), new int[0], failure)
                    : failure;
        }
        ResultSet rows = delegate.getResultSet();
        results = rows == null || method.getName().endsWith("Batch") ? null : new ResultSetHandler(rows, this);
        if (!method.getName().equals("executeQuery")) {
            return outcome;
        } else if (results == null) {
            throw SqlStates.exception(
                    "the statement ran, but gives no rows; use execute or executeUpdate", "02000", null);
        }
        return results.proxy;
    }

    /** Hornbeam converts values itself, so a target type is not needed. */
    private void setObject(int index, @Nullable Object value) throws SQLException {
        PreparedStatement prepared = (PreparedStatement) delegate;
        if (value instanceof LocalDate day) {
            WallClock.set(prepared, index, day.atStartOfDay(), true);
        } else if (value instanceof OffsetDateTime || value instanceof ZonedDateTime || value instanceof Instant) {
            WallClock.set(
                    prepared,
                    index,
                    LocalDateTime.ofInstant(Instant.from((TemporalAccessor) value), ZoneOffset.UTC),
                    false);
        } else if (value instanceof LocalDateTime time) {
            WallClock.set(prepared, index, time, false);
        } else {
            prepared.setObject(
                    index,
                    value instanceof BigInteger whole
                            ? new BigDecimal(whole)
                            : value instanceof UUID || value instanceof Character ? value.toString() : value);
        }
    }
}
