package dev.hornbeam.database.jdbc;

import dev.hornbeam.client.HornbeamDriver;
import dev.hornbeam.client.SqlStates;
import dev.hornbeam.client.Transport;
import dev.hornbeam.database.Caller;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.Settings;
import dev.hornbeam.language.diagnostic.HornbeamException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import org.apache.calcite.avatica.remote.Service;

/**
 * The driver for {@code jdbc:hornbeam:FOLDER} and {@code jdbc:hornbeam:mem:}. Connections to one folder, or to one
 * {@code mem:NAME}, share a database, which is closed with the last of them.
 */
public final class EmbeddedDriver extends HornbeamDriver {
    private static final String IN_MEMORY = "mem:";
    private static final Map<String, Shared> OPEN = new HashMap<>();

    static {
        register(new EmbeddedDriver());
    }

    @Override
    public boolean acceptsURL(String url) {
        return url.startsWith(PREFIX) && !isRemote(url);
    }

    @Override
    protected Transport open(String location, Properties properties) throws SQLException {
        if (location.isEmpty()) {
            throw SqlStates.exception("the URL needs a folder, mem: or a server after " + PREFIX, "08001", null);
        }
        boolean inMemory = location.startsWith(IN_MEMORY);
        String key = location.equals(IN_MEMORY)
                ? IN_MEMORY + UUID.randomUUID()
                : inMemory
                        ? location
                        : Path.of(location).toAbsolutePath().normalize().toString();
        synchronized (OPEN) {
            try {
                Shared shared = OPEN.computeIfAbsent(
                        key,
                        unused -> new Shared(
                                key,
                                inMemory
                                        ? Database.inMemory(Settings.standard())
                                        : Database.open(Path.of(key), Settings.standard())));
                shared.connections++;
                return shared;
            } catch (HornbeamException failure) {
                throw SqlStates.exception(failure.getMessage(), "08001", failure);
            }
        }
    }

    private static final class Shared implements Transport {
        private final String key;
        private final Database database;
        private final JdbcService service;
        private int connections;

        Shared(String key, Database database) {
            this.key = key;
            this.database = database;
            this.service = new JdbcService(database, Integer.MAX_VALUE, Integer.MAX_VALUE);
        }

        @Override
        public Service.Response send(Service.Request request, int timeoutMillis) {
            return service.handle(request, Caller.OWNER);
        }

        @Override
        public void close() {
            synchronized (OPEN) {
                if (--connections == 0) {
                    OPEN.remove(key);
                    database.close();
                }
            }
        }
    }
}
