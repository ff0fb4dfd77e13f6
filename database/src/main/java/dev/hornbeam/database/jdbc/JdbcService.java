package dev.hornbeam.database.jdbc;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.client.ExtraRequest;
import dev.hornbeam.database.Caller;
import dev.hornbeam.database.Database;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.type.Dialect;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.calcite.avatica.AvaticaSeverity;
import org.apache.calcite.avatica.remote.LocalService;
import org.apache.calcite.avatica.remote.Service;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers the requests of Avatica's protocol. A connection, and all in it, belongs to the caller who opened it. */
public final class JdbcService {
    private static final Logger LOG = LoggerFactory.getLogger(JdbcService.class);

    /** Avatica's own dispatch is not public, and would put the server's stack trace into errors. */
    private static final Map<Class<?>, Method> METHODS = Arrays.stream(Service.class.getMethods())
            .filter(method -> method.getName().equals("apply"))
            .collect(Collectors.toMap(method -> method.getParameterTypes()[0], method -> method));

    private static final Service.RpcMetadataResponse SERVER = new Service.RpcMetadataResponse("hornbeam");

    final Database database;
    private final int maxConnections;
    private final int maxStatements;
    private final Map<String, ServedConnection> connections = new ConcurrentHashMap<>();

    public JdbcService(Database database, int maxConnections, int maxStatements) {
        this.database = database;
        this.maxConnections = maxConnections;
        this.maxStatements = maxStatements;
    }

    /** Never throws: a failure is an error response. */
    public Service.Response handle(Service.Request request, Caller caller) {
        Budget memory = database.jobs().forInput();
        LocalService service = new LocalService(new ServedMeta(this, caller, memory));
        service.setRpcMetadata(SERVER);
        try {
            return (Service.Response)
                    requireNonNull(METHODS.get(request.getClass())).invoke(service, request);
        } catch (InvocationTargetException | IllegalAccessException failure) {
            return error(Objects.requireNonNullElse(failure.getCause(), failure));
        } finally {
            memory.release();
        }
    }

    public static Service.Response error(Throwable failure) {
        if (failure instanceof HornbeamException known) {
            return error(known.getMessage(), SqlStateTable.of(known, Dialect.HORNBEAM));
        } else if (failure instanceof OutOfMemoryError) {
            return error(Budget.outOfMemory());
        }
        LOG.error("a JDBC request failed", failure);
        return error("an internal error occurred; the server's log has the details", "XX000");
    }

    public static Service.Response error(String message, String sqlState) {
        return new Service.ErrorResponse(
                List.of(), message, Service.ErrorResponse.UNKNOWN_ERROR_CODE, sqlState, AvaticaSeverity.ERROR, SERVER);
    }

    /** Whether carrying the request out twice could differ from doing so once. */
    public boolean changesState(Service.Request request) {
        if (request instanceof Service.PrepareAndExecuteRequest execute) {
            Budget memory = database.jobs().forInput();
            try {
                return SqlStatement.mayChangeState(new Source("", Objects.toString(execute.sql, "")), memory);
            } catch (LimitException unknown) {
                return true;
            } finally {
                memory.release();
            }
        } else if (request instanceof Service.ExecuteRequest execute && execute.statementHandle != null) {
            ServedConnection connection = connections.get(Objects.toString(execute.statementHandle.connectionId));
            return connection != null && connection.isWrite(execute.statementHandle.id);
        }
        return request instanceof Service.CommitRequest
                || request instanceof Service.ExecuteBatchRequest
                || request instanceof Service.PrepareAndExecuteBatchRequest;
    }

    /** Whether the request evaluates anything. The others are quick. Neither a cancel nor the holder of a lock must ever wait in a queue. */
    public boolean isWork(Service.Request request) {
        String id = request instanceof Service.PrepareAndExecuteRequest plain
                ? plain.connectionId
                : request instanceof Service.ExecuteRequest prepared && prepared.statementHandle != null
                        ? prepared.statementHandle.connectionId
                        : request instanceof Service.PrepareRequest prepare
                                ? prepare.connectionId
                                : request instanceof Service.FetchRequest fetch
                                        ? fetch.connectionId
                                        : request instanceof Service.ExecuteBatchRequest batch
                                                ? batch.connectionId
                                                : "";
        ServedConnection connection = connections.get(Objects.toString(id));
        if (connection != null && connection.session.holdsLocks()) {
            return false;
        } else if (request instanceof Service.PrepareAndExecuteRequest execute) {
            return ExtraRequest.parse(Objects.toString(execute.sql, "")).isEmpty();
        }
        return request instanceof Service.ExecuteRequest
                || request instanceof Service.FetchRequest
                || request instanceof Service.PrepareRequest
                || request instanceof Service.ExecuteBatchRequest
                || request instanceof Service.PrepareAndExecuteBatchRequest;
    }

    /** Rolls back and forgets the connections, and closes the cursors, that have been idle for so long. */
    public void expire(Duration connectionIdle, Duration cursorIdle) {
        connections.values().removeIf(connection -> connection.expire(connectionIdle, cursorIdle));
    }

    public int openConnections() {
        return connections.size();
    }

    public int openStatements() {
        return connections.values().stream()
                .mapToInt(ServedConnection::statementCount)
                .sum();
    }

    void open(String id, Caller caller) {
        if (connections.size() >= maxConnections) {
            throw new LimitException(
                    Code.BUSY,
                    null,
                    "there are already " + maxConnections + " JDBC connections",
                    "close some, or raise --max-connections");
        }
        connections.computeIfAbsent(id, unused -> new ServedConnection(database, caller, maxStatements));
        connection(id, caller);
    }

    void close(String id, Caller caller) {
        if (find(id, caller).isPresent()) {
            Optional.ofNullable(connections.remove(id)).ifPresent(ServedConnection::close);
        }
    }

    Optional<ServedConnection> find(String id, Caller caller) {
        return Optional.ofNullable(connections.get(id)).filter(connection -> connection.belongsTo(caller));
    }

    ServedConnection connection(String id, Caller caller) {
        return find(id, caller).orElseThrow(ServedConnection::gone);
    }
}
