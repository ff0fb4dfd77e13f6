package dev.hornbeam.client;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.remote.ProtobufService;
import org.apache.calcite.avatica.remote.Service;

/** Gives Avatica's driver a {@link Transport} to talk through. */
final class TransportService extends ProtobufService {
    /** Avatica makes its service from a class name, with no way to pass it anything but this. */
    static final ThreadLocal<Transport> CONNECTING = new ThreadLocal<>();

    /** Carries an {@link SQLException} through Avatica's code. */
    static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final SQLException reason;

        Failure(SQLException reason) {
            super(reason);
            this.reason = reason;
        }
    }

    /** Named in the connection property {@code factory}. */
    public static final class Maker implements Service.Factory {
        @Override
        public Service create(AvaticaConnection connection) {
            return new TransportService(requireNonNull(CONNECTING.get()));
        }
    }

    private final Transport transport;

    private TransportService(Transport transport) {
        this.transport = transport;
    }

    static Service.Response call(Transport transport, Service.Request request, int timeoutMillis) throws SQLException {
        Service.Response response = transport.send(request, timeoutMillis);
        if (response instanceof Service.ErrorResponse error) {
            throw SqlStates.exception(error.errorMessage, error.sqlState, null);
        }
        return response;
    }

    @Override
    public Service.Response _apply(Service.Request request) {
        try {
            return call(transport, request, 0);
        } catch (SQLException failure) {
            throw new Failure(failure);
        }
    }
}
