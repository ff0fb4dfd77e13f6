package dev.hornbeam.client;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Calendar;
import java.util.Locale;
import java.util.TimeZone;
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

    static Calendar utc() {
        return Calendar.getInstance(TimeZone.getTimeZone(ZoneOffset.UTC), Locale.ROOT);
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
            case "getObject" -> {
                return arguments.length == 2 && arguments[1] instanceof Class<?> type
                        ? object(column(arguments), type)
                        : passOn(method, arguments);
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
            case Types.TIMESTAMP -> requireNonNull(text).replaceFirst("\\.0+$", "");
            case Types.DECIMAL -> delegate.getBigDecimal(column).toPlainString();
            default -> text;
        };
    }

    private @Nullable Object object(int column, Class<?> type) throws SQLException {
        if (delegate.getObject(column) == null) {
            return null;
        } else if (type == LocalDate.class) {
            return LocalDate.parse(delegate.getString(column).substring(0, "2026-01-31".length()));
        } else if (type == LocalDateTime.class) {
            return LocalDateTime.parse(delegate.getString(column).replace(' ', 'T'));
        }
        Object value = switch (type.getSimpleName()) {
            case "String" -> text(column);
            case "Integer" -> proxy.getInt(column);
            case "Long" -> delegate.getLong(column);
            case "Double" -> delegate.getDouble(column);
            case "BigDecimal" -> new BigDecimal(delegate.getString(column));
            default -> delegate.getObject(column);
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
