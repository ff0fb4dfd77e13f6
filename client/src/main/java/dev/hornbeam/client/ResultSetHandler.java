package dev.hornbeam.client;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.calcite.avatica.Meta;
import org.jspecify.annotations.Nullable;

/** A result that is read forwards, a frame at a time. Closing it early frees the server's cursor. */
final class ResultSetHandler extends Handler<ResultSet> {
    private static final Map<Class<?>, Object> ZEROS = Map.of(
            boolean.class,
            false,
            byte.class,
            (byte) 0,
            short.class,
            (short) 0,
            int.class,
            0,
            long.class,
            0L,
            float.class,
            0f,
            double.class,
            0d);

    private final @Nullable StatementHandler statement;
    private final ResultColumns columns;
    private final long maxRows;
    private Iterator<Object> frame;
    private boolean isLastFrame;
    private @Nullable List<?> row;
    private long rowsRead;
    private int fetchSize;
    private boolean wasNull;
    private boolean closed;

    /** Without a statement, the first frame holds all the rows. */
    ResultSetHandler(@Nullable StatementHandler statement, ResultColumns columns, Meta.Frame first) {
        super(ResultSet.class);
        this.statement = statement;
        this.columns = columns;
        this.frame = first.rows.iterator();
        this.isLastFrame = first.done;
        this.maxRows = statement == null || statement.maxRows == 0 ? Long.MAX_VALUE : statement.maxRows;
        this.fetchSize = statement == null ? 0 : statement.fetchSize;
    }

    @Override
    @Nullable
    Object handle(Method method, @Nullable Object[] arguments) throws SQLException {
        String name = method.getName();
        if (name.equals("close")) {
            close();
            return null;
        } else if (name.equals("isClosed")) {
            return isClosed();
        } else if (isClosed()) {
            throw SqlStates.exception("this result is closed", "24000", null);
        } else if (arguments.length > 0 && name.startsWith("get")) {
            return get(method, arguments);
        }
        switch (name) {
            case "setFetchSize" -> fetchSize = (int) amount(arguments[0], "a fetch size");
            case "setFetchDirection" -> requireForward(arguments[0]);
            case "clearWarnings", "getWarnings" -> {}
            default -> {
                return ask(name, arguments);
            }
        }
        return null;
    }

    private @Nullable Object ask(String name, @Nullable Object[] arguments) throws SQLException {
        return switch (name) {
            case "next" -> next();
            case "wasNull" -> wasNull;
            case "findColumn" -> columns.position(arguments[0]) + 1;
            case "getMetaData" -> columns.proxy;
            case "getStatement" -> statement == null ? null : statement.proxy;
            case "getRow" -> row == null ? 0 : Math.toIntExact(rowsRead);
            case "isBeforeFirst" -> rowsRead == 0 && hasNext();
            case "isFirst" -> row != null && rowsRead == 1;
            case "isLast" -> row != null && !hasNext();
            case "isAfterLast" -> row == null && rowsRead > 0;
            case "getFetchSize" -> fetchSize;
            case "getFetchDirection" -> ResultSet.FETCH_FORWARD;
            case "getType" -> ResultSet.TYPE_FORWARD_ONLY;
            case "getConcurrency" -> ResultSet.CONCUR_READ_ONLY;
            case "getHoldability" -> ResultSet.HOLD_CURSORS_OVER_COMMIT;
            case "rowUpdated", "rowInserted", "rowDeleted" -> false;
            default -> throw SqlStates.unsupported(name + ", on a result that is read-only and goes only forwards,");
        };
    }

    static void requireForward(@Nullable Object direction) throws SQLException {
        if (!Objects.equals(direction, ResultSet.FETCH_FORWARD)) {
            throw SqlStates.unsupported("fetching in any direction but forwards");
        }
    }

    boolean next() throws SQLException {
        row = null;
        if (hasNext()) {
            Object next = frame.next();
            row = next instanceof List<?> values ? values : Arrays.asList((Object[]) next);
            rowsRead++;
        }
        return row != null;
    }

    private boolean hasNext() throws SQLException {
        while (rowsRead < maxRows && !frame.hasNext() && !isLastFrame) {
            Meta.Frame next = requireNonNull(statement).fetch(rowsRead, fetchSize);
            frame = next.rows.iterator();
            isLastFrame = next.done;
        }
        return rowsRead < maxRows && frame.hasNext();
    }

    private @Nullable Object get(Method getter, @Nullable Object[] arguments) throws SQLException {
        int position = columns.position(arguments[0]);
        if (row == null) {
            throw SqlStates.exception("the result is not on a row; call next, and test what it returns", "24000", null);
        }
        Object wire = row.get(position);
        Object last = arguments[arguments.length - 1];
        Class<?> asked = last instanceof Class<?> given ? given : getter.getReturnType();
        wasNull = wire == null;
        if (wire == null) {
            return ZEROS.get(getter.getReturnType());
        } else if (asked == String.class && wire instanceof String) {
            return wire;
        }
        Object value = JdbcConversions.convert(
                columns.decode(position, wire),
                asked == Object.class ? columns.type(position).shown : asked,
                calendarIn(arguments));
        return arguments.length > 1 && last instanceof Integer scale
                ? ((BigDecimal) value).setScale(scale, RoundingMode.HALF_UP)
                : value;
    }

    private boolean isClosed() throws SQLException {
        return closed || (statement != null && statement.isClosed());
    }

    /** For when the server has dropped the cursor by itself. */
    void abandon() {
        closed = true;
    }

    void close() throws SQLException {
        if (!isClosed()) {
            closed = true;
            if (statement != null) {
                statement.resultClosed(this, !isLastFrame);
            }
        }
    }
}
