package dev.hornbeam.client;

import java.sql.SQLException;
import org.apache.calcite.avatica.remote.Service;

/** Carries the requests of one connection to a database. */
public interface Transport {
    /** {@code timeoutMillis} is 0 for none. */
    Service.Response send(Service.Request request, int timeoutMillis) throws SQLException;

    default void close() {}
}
