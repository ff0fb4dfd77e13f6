package dev.hornbeam.database.jdbc;

import dev.hornbeam.client.ExtraRequest;
import dev.hornbeam.database.Caller;
import dev.hornbeam.database.Description;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.join.Frame;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.function.Signature;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.statement.Writes;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.store.Transaction;
import java.sql.Connection;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.calcite.avatica.ConnectionPropertiesImpl;
import org.apache.calcite.avatica.MetaImpl;
import org.apache.calcite.avatica.QueryState;
import org.apache.calcite.avatica.proto.Requests;
import org.apache.calcite.avatica.remote.ProtobufMeta;
import org.apache.calcite.avatica.remote.TypedValue;
import org.jspecify.annotations.Nullable;

/** Carries out one request of Avatica's protocol for one caller. */
final class ServedMeta extends MetaImpl implements ProtobufMeta {
    private static final Map<Integer, Transaction.Mode> ISOLATIONS = Map.of(
            Connection.TRANSACTION_READ_COMMITTED, Transaction.Mode.READ_COMMITTED,
            Connection.TRANSACTION_REPEATABLE_READ, Transaction.Mode.REPEATABLE_READ,
            Connection.TRANSACTION_SERIALIZABLE, Transaction.Mode.SERIALIZABLE);

    private final JdbcService service;
    private final Caller caller;

    /** Pays for the statements of this request. */
    private final Meter memory;

    @SuppressWarnings("NullAway") // MetaImpl needs a connection only for requests that a driver answers itself.
    ServedMeta(JdbcService service, Caller caller, Meter memory) {
        super(null);
        this.memory = memory;
        this.service = service;
        this.caller = caller;
    }

    /** The client's properties are discarded: nothing that it sends may configure the server. */
    @Override
    public void openConnection(ConnectionHandle handle, Map<String, String> properties) {
        service.open(handle.id, caller);
    }

    @Override
    public void closeConnection(ConnectionHandle handle) {
        service.close(handle.id, caller);
    }

    @Override
    public ConnectionProperties connectionSync(ConnectionHandle handle, ConnectionProperties wanted) {
        return inSession(handle.id, "set connection options", (session, budget) -> {
            Optional.ofNullable(wanted.isAutoCommit()).ifPresent(on -> session.setAutoCommit(on, budget));
            Optional.ofNullable(wanted.isReadOnly()).ifPresent(session::setReadOnly);
            Optional.ofNullable(wanted.getTransactionIsolation())
                    .ifPresent(level ->
                            session.setIsolation(ISOLATIONS.getOrDefault(level, Transaction.Mode.READ_COMMITTED)));
            int level = ISOLATIONS.keySet().stream()
                    .filter(each -> ISOLATIONS.get(each) == session.isolation())
                    .findFirst()
                    .orElseThrow();
            return new ConnectionPropertiesImpl(
                    session.isAutoCommit(), session.isReadOnly(), level, null, Schemas.DEFAULT_SCHEMA);
        });
    }

    @Override
    public void commit(ConnectionHandle handle) {
        inSession(handle.id, "COMMIT", (session, budget) -> {
            session.commit(budget);
            return true;
        });
    }

    @Override
    public void rollback(ConnectionHandle handle) {
        inSession(handle.id, "ROLLBACK", (session, budget) -> {
            session.rollback();
            return true;
        });
    }

    @Override
    public StatementHandle createStatement(ConnectionHandle handle) {
        ServedConnection served = service.connection(handle.id, caller);
        return new StatementHandle(handle.id, served.locked(() -> served.add(new ServedStatement(null))), null);
    }

    @Override
    public StatementHandle prepare(ConnectionHandle handle, String sql, long maxRowCount) {
        SqlStatement statement = parse(sql);
        Signature signature =
                inSession(handle.id, "describe", (session, budget) -> describe(statement, session, budget));
        return new StatementHandle(
                handle.id, service.connection(handle.id, caller).add(new ServedStatement(statement)), signature);
    }

    /** The columns are a forecast, since their types may depend on the parameters. Errors wait for the execution. */
    private static Signature describe(SqlStatement statement, Session session, Budget budget) {
        List<DataType> open = Collections.nCopies(statement.parameterCount(Dialect.HORNBEAM), DataType.UNKNOWN);
        Description description = new Description(open, null, List.of());
        try {
            description = session.describe(statement, open, budget);
        } catch (InputException notWithoutValues) {
            // It is described as having no columns.
        }
        return JdbcTypes.signature(
                statement.source().text(),
                description.labels(),
                description.heading() == null ? List.of() : JdbcTypes.of(description.heading()),
                description.parameters());
    }

    @Override
    public void closeStatement(StatementHandle handle) {
        service.find(handle.connectionId, caller).ifPresent(served -> served.closeStatement(handle.id));
    }

    @Override
    public ExecuteResult prepareAndExecute(
            StatementHandle handle, String sql, long maxRowCount, int firstFrameRows, PrepareCallback callback) {
        Optional<ExtraRequest> extension = ExtraRequest.parse(sql);
        return new ExecuteResult(
                extension.isPresent()
                        ? List.of(extend(handle, extension.get()))
                        : run(handle, parse(sql), List.of(), maxRowCount, firstFrameRows));
    }

    @Override
    public ExecuteResult execute(StatementHandle handle, List<@Nullable TypedValue> parameters, int firstFrameRows) {
        return new ExecuteResult(
                run(handle, prepared(handle), Objects.requireNonNullElse(parameters, List.of()), -1, firstFrameRows));
    }

    @Override
    @Deprecated
    public ExecuteResult prepareAndExecute(
            StatementHandle handle, String sql, long maxRowCount, PrepareCallback callback) {
        throw new UnsupportedOperationException("LocalService calls the form with a frame size");
    }

    @Override
    @Deprecated
    public ExecuteResult execute(StatementHandle handle, List<TypedValue> parameters, long maxRowCount) {
        throw new UnsupportedOperationException("LocalService calls the form with a frame size");
    }

    @Override
    public ExecuteBatchResult prepareAndExecuteBatch(StatementHandle handle, List<String> commands) {
        return runBatch(
                handle, commands.stream().map(this::parse).toList(), Collections.nCopies(commands.size(), List.of()));
    }

    @Override
    public ExecuteBatchResult executeBatch(StatementHandle handle, List<List<@Nullable TypedValue>> rows) {
        return runBatch(handle, Collections.nCopies(rows.size(), prepared(handle)), rows);
    }

    @Override
    public ExecuteBatchResult executeBatchProtobuf(StatementHandle handle, List<Requests.UpdateBatch> rows) {
        return executeBatch(
                handle,
                rows.stream()
                        .map(row -> row.getParameterValuesList().stream()
                                .map(value -> value.getImplicitlyNull() ? null : TypedValue.fromProto(value))
                                .toList())
                        .toList());
    }

    @Override
    public Frame fetch(StatementHandle handle, long offset, int rows) {
        ServedConnection served = service.connection(handle.connectionId, caller);
        return served.locked(() -> served.statement(handle.id).fetch(offset, rows, caller));
    }

    @Override
    public boolean syncResults(StatementHandle handle, QueryState state, long offset) {
        throw new InputException(
                Code.NOT_SUPPORTED, "a result that was lost cannot be resumed", "execute the statement again");
    }

    @Override
    public Map<DatabaseProperty, Object> getDatabaseProperties(ConnectionHandle handle) {
        return Map.of(
                DatabaseProperty.GET_DEFAULT_TRANSACTION_ISOLATION,
                Connection.TRANSACTION_READ_COMMITTED,
                DatabaseProperty.GET_DATABASE_PRODUCT_NAME,
                "Hornbeam");
    }

    @Override
    public MetaResultSet getTables(
            ConnectionHandle handle, String catalog, Pat schema, Pat table, @Nullable List<String> types) {
        return metadata(handle.id, about -> about.tables(schema.s, table.s, types));
    }

    @Override
    public MetaResultSet getColumns(ConnectionHandle handle, String catalog, Pat schema, Pat table, Pat column) {
        return metadata(handle.id, about -> about.columns(schema.s, table.s, column.s));
    }

    @Override
    public MetaResultSet getSchemas(ConnectionHandle handle, String catalog, Pat schema) {
        return metadata(handle.id, about -> about.schemas(schema.s));
    }

    @Override
    public MetaResultSet getCatalogs(ConnectionHandle handle) {
        return metadata(handle.id, about -> new Listing("TABLE_CAT"));
    }

    @Override
    public MetaResultSet getTableTypes(ConnectionHandle handle) {
        return metadata(
                handle.id, about -> new Listing("TABLE_TYPE").add("TABLE").add("VIEW"));
    }

    @Override
    public MetaResultSet getTypeInfo(ConnectionHandle handle) {
        return metadata(handle.id, about -> Metadata.types());
    }

    private MetaResultSet extend(StatementHandle handle, ExtraRequest extension) {
        ServedStatement statement =
                service.connection(handle.connectionId, caller).statement(handle.id);
        switch (extension.verb()) {
            case CANCEL -> statement.cancel();
            case TIMEOUT ->
                statement.timeout = Duration.ofSeconds(
                        extension.argument(0).matches("[0-9]{1,10}") ? Long.parseLong(extension.argument(0)) : 0);
            case WANT_KEYS -> statement.keys.wanted = extension.arguments();
            case GENERATED_KEYS -> {
                return statement.keys.last().result(handle.connectionId, handle.id);
            }
            default -> {
                return metadata(handle.connectionId, about -> about.keys(extension));
            }
        }
        return MetaResultSet.count(handle.connectionId, handle.id, 0);
    }

    /** Any warnings follow as a second result, which Avatica's own driver ignores. */
    private List<MetaResultSet> run(
            StatementHandle handle,
            SqlStatement sql,
            List<@Nullable TypedValue> parameters,
            long maxRows,
            int firstFrameRows) {
        ServedConnection served = service.connection(handle.connectionId, caller);
        return served.locked(() -> {
            ServedStatement statement = served.statement(handle.id);
            if (statement.keys.applyTo(sql)) {
                return List.of(MetaResultSet.count(
                        handle.connectionId,
                        handle.id,
                        runBatch(handle, List.of(sql), List.of(parameters)).updateCounts[0]));
            }
            Result result = statement
                    .start(service.database.jobs(), sql.source().text(), caller, served.session.timeout())
                    .produce(budget ->
                            served.session.execute(sql, read(parameters, sql, served.session, budget), budget));
            MetaResultSet answer;
            if (result.updateCount() >= 0) {
                result.close();
                answer = MetaResultSet.count(handle.connectionId, handle.id, result.updateCount());
            } else {
                Signature signature = JdbcTypes.signature(
                        sql.source().text(), Column.names(result.columns()), JdbcTypes.of(result.heading()), List.of());
                answer = MetaResultSet.create(
                        handle.connectionId,
                        handle.id,
                        false,
                        signature,
                        statement.open(maxRows > 0 ? result.limit(maxRows) : result, firstFrameRows));
            }
            if (result.warnings().isEmpty()) {
                return List.of(answer);
            }
            Listing warnings = new Listing("WARNING");
            result.warnings().forEach(warnings::add);
            return List.of(answer, warnings.result(handle.connectionId, handle.id));
        });
    }

    private static Parameters read(List<@Nullable TypedValue> wire, SqlStatement sql, Session session, Budget budget) {
        return JdbcParameters.read(
                wire,
                sql.parameterCount(Dialect.HORNBEAM),
                types -> session.describe(sql, types, budget).parameters());
    }

    private ExecuteBatchResult runBatch(
            StatementHandle handle, List<SqlStatement> statements, List<List<@Nullable TypedValue>> rows) {
        ServedConnection served = service.connection(handle.connectionId, caller);
        return served.locked(() -> {
            ServedStatement statement = served.statement(handle.id);
            String text =
                    statements.size() == 1 ? statements.get(0).source().text() : "a batch of " + statements.size();
            try (Jobs.Job job = statement.start(service.database.jobs(), text, caller, served.session.timeout())) {
                Map<SqlStatement, SqlStatement> withKeys = new HashMap<>();
                List<Writes> done = served.session.executeAll(
                        statements.stream()
                                .map(sql -> withKeys.computeIfAbsent(
                                        sql, unused -> statement.keys.returning(sql, served.session)))
                                .toList(),
                        IntStream.range(0, rows.size())
                                .mapToObj(i -> read(rows.get(i), statements.get(i), served.session, job.budget()))
                                .toList(),
                        job.budget());
                statement.keys.keep(done);
                return new ExecuteBatchResult(
                        done.stream().mapToLong(Writes::count).toArray());
            }
        });
    }

    private SqlStatement prepared(StatementHandle handle) {
        return Optional.ofNullable(
                        service.connection(handle.connectionId, caller).statement(handle.id).prepared)
                .orElseThrow(() -> new InputException(
                        Code.BAD_REQUEST, "this statement was not prepared", "use prepareStatement"));
    }

    private SqlStatement parse(String sql) {
        return SqlStatement.parse(new Source("<sql>", sql), memory);
    }

    private MetaResultSet metadata(String connectionId, Function<Metadata, Listing> question) {
        return inSession(
                        connectionId,
                        "describe",
                        (session, budget) -> session.onStructure(program -> question.apply(new Metadata(program))))
                .result(connectionId, service.connection(connectionId, caller).unusedId());
    }

    private <T> T inSession(String connectionId, String what, BiFunction<Session, Budget, T> work) {
        ServedConnection served = service.connection(connectionId, caller);
        return served.locked(() -> {
            try (Jobs.Job job = service.database.jobs().start(what, caller.name(), Duration.ZERO)) {
                return work.apply(served.session, job.budget());
            }
        });
    }
}
