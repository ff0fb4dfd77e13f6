package dev.hornbeam.client;

import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Calendar;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A result set that reads java.time values, never narrows a number silently, and frees the server's cursor when it is closed early. */
final class ResultSetHandler extends Wrapper<ResultSet> {
    private final StatementHandler statement;
    private final long maxRows;
    private long rowsRead;
    private boolean exhausted;

    ResultSetHandler(ResultSet delegate, StatementHandler statement) throws SQLException {
        super(ResultSet.class, delegate);
        this.statement = statement;
        this.maxRows = statement.delegate.getLargeMaxRows();
    }

    @Override
    @Nullable
    Object handle(Method method, @Nullable Object[] arguments) throws SQLException {
        switch (method.getName()) {
            case "next" -> {
                if (maxRows > 0 && rowsRead++ >= maxRows) {
                    return false;
                }
                exhausted = !delegate.next();
                return !exhausted;
            }
            case "close" -> {
                close();
                return null;
            }
            case "getStatement" -> {
                return statement.proxy;
            }
            case "getInt" -> {
                long number = delegate.getLong(column(arguments));
                if (number != (int) number) {
                    throw SqlStates.exception(number + " does not fit in an int; use getLong", "22003", null);
                }
                return (int) number;
            }
            case "getString" -> {
                return text(column(arguments));
            }
            case "getDate", "getTimestamp" -> {
                return jdbcTime(
                        column(arguments),
                        method.getName().equals("getDate"),
                        arguments[arguments.length - 1] instanceof Calendar calendar ? calendar : null);
            }
            case "getObject" -> {
                return object(
                        column(arguments),
                        arguments[arguments.length - 1] instanceof Class<?> type ? type : Object.class);
            }
            default -> {
                return passOn(method, arguments);
            }
        }
    }

    private int column(@Nullable Object[] arguments) throws SQLException {
        return arguments[0] instanceof Integer index ? index : delegate.findColumn((String) arguments[0]);
    }

    private @Nullable String text(int column) throws SQLException {
        String text = delegate.getString(column);
        return switch (text == null ? Types.NULL : delegate.getMetaData().getColumnType(column)) {
            case Types.TIMESTAMP ->
                DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(localTime(column)).replace('T', ' ');
            case Types.DECIMAL -> delegate.getBigDecimal(column).toPlainString();
            default -> text;
        };
    }

    private @Nullable Object jdbcTime(int column, boolean dateOnly, @Nullable Calendar calendar) throws SQLException {
        if (delegate.getString(column) == null) {
            return null;
        }
        LocalDateTime time = localTime(column);
        return dateOnly
                ? new java.sql.Date(WallClock.toJdbc(time.toLocalDate().atStartOfDay(), calendar)
                        .getTime())
                : WallClock.toJdbc(time, calendar);
    }

    private LocalDateTime localTime(int column) throws SQLException {
        if (delegate.getMetaData().getColumnType(column) == Types.TIMESTAMP) {
            BigDecimal seconds = delegate.getBigDecimal(column).movePointLeft(3);
            BigDecimal whole = seconds.setScale(0, RoundingMode.FLOOR);
            return LocalDateTime.ofEpochSecond(
                    whole.longValue(), seconds.subtract(whole).movePointRight(9).intValue(), ZoneOffset.UTC);
        }
        String text = delegate.getString(column);
        return LocalDateTime.parse(text.contains(" ") ? text.replace(' ', 'T') : text + "T00:00");
    }

    private @Nullable Object object(int column, Class<?> type) throws SQLException {
        Object plain = delegate.getObject(column);
        if (plain == null) {
            return null;
        }
        Object value = switch ((type == Object.class && plain instanceof java.util.Date ? plain.getClass() : type)
                .getSimpleName()) {
            case "LocalDate" -> localTime(column).toLocalDate();
            case "LocalDateTime" -> localTime(column);
            case "OffsetDateTime" -> localTime(column).atOffset(ZoneOffset.UTC);
            case "UUID" -> UUID.fromString(delegate.getString(column));
            case "Date" -> jdbcTime(column, true, null);
            case "Timestamp" -> jdbcTime(column, false, null);
            case "String" -> text(column);
            case "Integer" -> proxy.getInt(column);
            case "Long" -> delegate.getLong(column);
            case "Double" -> delegate.getDouble(column);
            case "BigDecimal" -> new BigDecimal(delegate.getString(column));
            default -> plain;
        };
        return type.cast(value);
    }

    private void close() throws SQLException {
        if (!exhausted
                && !delegate.isClosed()
                && !statement.delegate.isClosed()
                && !statement.delegate.getConnection().isClosed()) {
            statement.cancel();
        }
        delegate.close();
    }
}
