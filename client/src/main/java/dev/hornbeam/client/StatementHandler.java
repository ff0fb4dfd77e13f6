package dev.hornbeam.client;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.sql.BatchUpdateException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.remote.Service;
import org.apache.calcite.avatica.remote.TypedValue;
import org.jspecify.annotations.Nullable;

/** A plain or a prepared statement. It makes the requests of Avatica's protocol itself, so that it has the say on every value. */
final class StatementHandler extends Handler<Statement> {
    private static final int USUAL_FETCH_SIZE = 10_000;
    private static final Pattern WRITE = Pattern.compile("(?is).*\\breturning\\b.*");

    long maxRows;
    int fetchSize = USUAL_FETCH_SIZE;

    private final ConnectionHandler connection;
    private final Meta.StatementHandle handle;
    /** Null for a plain statement. */
    private final Meta.@Nullable Signature prepared;

    private final @Nullable Argument[] parameters;
    private final List<List<TypedValue>> batchedRows = new ArrayList<>();
    private final List<String> batchedSql = new ArrayList<>();
    private List<String> wantedKeys = List.of();
    private @Nullable ResultSetHandler results;
    private @Nullable SQLWarning warnings;
    private long updateCount = -1;
    private int timeoutSeconds;
    private boolean poolable;
    private boolean closesOnCompletion;
    private volatile boolean closed;

    private StatementHandler(
            ConnectionHandler connection, int id, Meta.@Nullable Signature prepared, Class<? extends Statement> type) {
        super(type);
        this.connection = connection;
        this.handle = new Meta.StatementHandle(connection.id(), id, null);
        this.prepared = prepared;
        this.parameters = new Argument[prepared == null ? 0 : prepared.parameters.size()];
        this.poolable = prepared != null;
    }

    static StatementHandler plain(ConnectionHandler connection) throws SQLException {
        return new StatementHandler(
                connection,
                ((Service.CreateStatementResponse) connection.call(new Service.CreateStatementRequest(connection.id())))
                        .statementId,
                null,
                Statement.class);
    }

    /** {@code keys} is what JDBC's calls take to ask for generated keys, or null. */
    static StatementHandler prepare(
            ConnectionHandler connection, String sql, @Nullable Object keys, Class<? extends PreparedStatement> type)
            throws SQLException {
        Meta.StatementHandle made = ((Service.PrepareResponse)
                        connection.call(new Service.PrepareRequest(connection.id(), sql, -1)))
                .statement;
        StatementHandler statement = new StatementHandler(connection, made.id, made.signature, type);
        statement.wantKeys(keys);
        return statement;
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
            throw SqlStates.exception("this statement is closed", "HY010", null);
        } else if (method.getDeclaringClass() == java.sql.CallableStatement.class) {
            throw SqlStates.unsupported("a parameter that has a name or gives a value");
        } else if (name.endsWith("Batch")) {
            return batch(name, arguments);
        } else if (name.startsWith("execute")) {
            return execute(name, arguments);
        } else if (name.startsWith("set") && method.getDeclaringClass() == PreparedStatement.class) {
            setParameter(name, arguments);
            return null;
        }
        switch (name) {
            case "cancel" -> tell(ExtraRequest.Verb.CANCEL, List.of());
            case "setQueryTimeout" -> {
                tell(ExtraRequest.Verb.TIMEOUT, List.of(amount(arguments[0], "a timeout")));
                timeoutSeconds = (Integer) requireNonNull(arguments[0]);
            }
            case "setMaxRows", "setLargeMaxRows" -> maxRows = amount(arguments[0], "the most rows");
            case "setFetchSize" -> fetchSize = (int) amount(arguments[0], "a fetch size");
            case "setFetchDirection" -> ResultSetHandler.requireForward(arguments[0]);
            case "setMaxFieldSize" -> {
                if (amount(arguments[0], "a size") > 0) {
                    throw SqlStates.unsupported("cutting values short");
                }
            }
            case "setPoolable" -> poolable = Objects.equals(arguments[0], true);
            case "closeOnCompletion" -> closesOnCompletion = true;
            case "clearParameters" -> Arrays.fill(parameters, null);
            case "clearWarnings" -> warnings = null;
            case "setEscapeProcessing", "setCursorName" -> {}
            default -> {
                return ask(method, arguments);
            }
        }
        return null;
    }

    private @Nullable Object ask(Method method, @Nullable Object[] arguments) throws SQLException {
        return switch (method.getName()) {
            case "getResultSet" -> results == null ? null : results.proxy;
            case "getUpdateCount" -> (int) Math.min(Integer.MAX_VALUE, updateCount);
            case "getLargeUpdateCount" -> updateCount;
            case "getMoreResults" -> {
                if (results != null
                        && (arguments.length == 0 || !Objects.equals(arguments[0], Statement.KEEP_CURRENT_RESULT))) {
                    results.close();
                }
                results = null;
                updateCount = -1;
                yield false;
            }
            case "getGeneratedKeys" -> {
                Service.ResultSetResponse keys = tell(ExtraRequest.Verb.GENERATED_KEYS, List.of());
                yield new ResultSetHandler(null, new ResultColumns(keys.signature.columns), keys.firstFrame).proxy;
            }
            case "getMetaData" ->
                prepared == null || prepared.columns.isEmpty() ? null : new ResultColumns(prepared.columns).proxy;
            case "getParameterMetaData" -> new ParameterTypes(requireNonNull(prepared).parameters).proxy;
            case "getConnection" -> connection.proxy;
            case "getWarnings" -> warnings;
            case "getQueryTimeout" -> timeoutSeconds;
            case "getMaxRows" -> (int) Math.min(Integer.MAX_VALUE, maxRows);
            case "getLargeMaxRows" -> maxRows;
            case "getMaxFieldSize" -> 0;
            case "getFetchSize" -> fetchSize;
            case "getFetchDirection" -> ResultSet.FETCH_FORWARD;
            case "getResultSetType" -> ResultSet.TYPE_FORWARD_ONLY;
            case "getResultSetConcurrency" -> ResultSet.CONCUR_READ_ONLY;
            case "getResultSetHoldability" -> ResultSet.HOLD_CURSORS_OVER_COMMIT;
            case "isPoolable" -> poolable;
            case "isCloseOnCompletion" -> closesOnCompletion;
            default -> byDefault(method, arguments);
        };
    }

    /** A setter that fails leaves its parameter without a value, so the last row's is never sent in its place. */
    private void setParameter(String setter, @Nullable Object[] arguments) throws SQLException {
        int position = ParameterTypes.position(arguments[0], parameters.length);
        parameters[position] = null;
        parameters[position] = Argument.given(setter, arguments);
    }

    private Object execute(String method, @Nullable Object[] arguments) throws SQLException {
        String sql = arguments.length == 0 ? requireNonNull(prepared).sql : plainSql(arguments[0]);
        if (prepared == null) {
            wantKeys(arguments.length > 1 ? arguments[1] : null);
        }
        forgetResult();
        int firstRows = maxRows > 0 ? (int) Math.min(maxRows + 1, frameRows(fetchSize)) : frameRows(fetchSize);
        List<Service.ResultSetResponse> answers = ((Service.ExecuteResponse) connection.call(
                        prepared == null
                                ? new Service.PrepareAndExecuteRequest(
                                        handle.connectionId, handle.id, sql, -1, firstRows)
                                : new Service.ExecuteRequest(handle, Argument.onWire(parameters), firstRows)))
                .results;
        answers.stream()
                .skip(1)
                .forEach(more -> more.firstFrame.rows.forEach(row -> warn(String.valueOf(((List<?>) row).get(0)))));
        updateCount = answers.get(0).updateCount;
        ResultSetHandler rows = updateCount >= 0
                ? null
                : new ResultSetHandler(
                        this, new ResultColumns(answers.get(0).signature.columns), answers.get(0).firstFrame);
        results = rows;
        if (method.equals("execute")) {
            return rows != null;
        } else if (method.equals("executeQuery")) {
            if (rows == null) {
                throw SqlStates.exception(
                        "the statement ran, but gives no rows; use execute or executeUpdate", "02000", null);
            }
            return rows.proxy;
        } else if (rows != null) {
            countInstead(rows, sql);
        }
        return method.equals("executeUpdate")
                ? (Object) (int) Math.min(Integer.MAX_VALUE, updateCount)
                : (Object) updateCount;
    }

    /** A write with RETURNING has happened by now, so it gets its count and not an error. */
    private void countInstead(ResultSetHandler rows, String sql) throws SQLException {
        boolean isWrite = WRITE.matcher(sql).matches()
                && !sql.stripLeading().regionMatches(true, 0, "select", 0, "select".length());
        for (updateCount = 0; isWrite && rows.next(); ) {
            updateCount++;
        }
        results = null;
        rows.close();
        if (!isWrite) {
            updateCount = -1;
            throw SqlStates.exception("the statement gives rows; use executeQuery or execute", "07003", null);
        }
    }

    private @Nullable Object batch(String method, @Nullable Object[] arguments) throws SQLException {
        if (method.equals("addBatch")) {
            if (arguments.length == 0) {
                batchedRows.add(Argument.onWire(parameters));
            } else {
                batchedSql.add(plainSql(arguments[0]));
            }
            return null;
        }
        try {
            long[] counts = method.equals("clearBatch") ? null : executeBatch();
            return counts != null && method.equals("executeBatch")
                    ? Arrays.stream(counts)
                            .mapToInt(count -> (int) Math.min(Integer.MAX_VALUE, count))
                            .toArray()
                    : counts;
        } finally {
            batchedRows.clear();
            batchedSql.clear();
        }
    }

    private long[] executeBatch() throws SQLException {
        forgetResult();
        try {
            return batchedRows.isEmpty() && batchedSql.isEmpty()
                    ? new long[0]
                    : ((Service.ExecuteBatchResponse) connection.call(
                                    prepared == null
                                            ? new Service.PrepareAndExecuteBatchRequest(
                                                    handle.connectionId, handle.id, batchedSql)
                                            : new Service.ExecuteBatchRequest(
                                                    handle.connectionId, handle.id, batchedRows)))
                            .updateCounts;
        } catch (SQLException failure) {
            // A batch takes effect whole or not at all, so no count stands.
            throw new BatchUpdateException(failure.getMessage(), failure.getSQLState(), new int[0], failure);
        }
    }

    private String plainSql(@Nullable Object sql) throws SQLException {
        if (prepared != null || sql == null) {
            throw SqlStates.exception(
                    sql == null
                            ? "the SQL is null"
                            : "a prepared statement has its SQL already; use createStatement for another",
                    "HY010",
                    null);
        }
        return (String) sql;
    }

    private void wantKeys(@Nullable Object keys) throws SQLException {
        List<String> wanted = new ArrayList<>();
        if (keys instanceof String[] names) {
            wanted.add(ExtraRequest.BY_NAME);
            wanted.addAll(List.of(names));
        } else if (keys instanceof int[] numbers) {
            wanted.add(ExtraRequest.BY_NUMBER);
            Arrays.stream(numbers).forEach(number -> wanted.add(Integer.toString(number)));
        } else if (Objects.equals(keys, Statement.RETURN_GENERATED_KEYS)) {
            wanted.add(ExtraRequest.BY_NAME);
        }
        if (!wanted.equals(wantedKeys)) {
            tell(ExtraRequest.Verb.WANT_KEYS, wanted);
            wantedKeys = wanted;
        }
    }

    void warn(String message) {
        SQLWarning warning = new SQLWarning(message, "01000");
        if (warnings == null) {
            warnings = warning;
        } else {
            warnings.setNextWarning(warning);
        }
    }

    private void forgetResult() {
        if (results != null) {
            results.abandon();
        }
        results = null;
        warnings = null;
        updateCount = -1;
    }

    private Service.ResultSetResponse tell(ExtraRequest.Verb verb, List<?> arguments) throws SQLException {
        return ((Service.ExecuteResponse) connection.call(new Service.PrepareAndExecuteRequest(
                        handle.connectionId, handle.id, ExtraRequest.sql(verb, arguments.toArray()), -1)))
                .results.get(0);
    }

    private static int frameRows(int fetchSize) {
        return fetchSize > 0 ? fetchSize : USUAL_FETCH_SIZE;
    }

    Meta.Frame fetch(long offset, int rows) throws SQLException {
        return ((Service.FetchResponse) connection.call(
                        new Service.FetchRequest(handle.connectionId, handle.id, offset, frameRows(rows))))
                .frame;
    }

    void resultClosed(ResultSetHandler result, boolean hasCursor) throws SQLException {
        if (closesOnCompletion && result.equals(results)) {
            close();
        } else if (hasCursor) {
            tell(ExtraRequest.Verb.CANCEL, List.of());
        }
    }

    boolean isClosed() throws SQLException {
        return closed || connection.isClosed();
    }

    private void close() throws SQLException {
        if (!isClosed()) {
            closed = true;
            connection.call(new Service.CloseStatementRequest(handle.connectionId, handle.id));
        }
    }
}
