package dev.hornbeam.server.http;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.jdbc.JdbcService;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves one database on one port. */
public final class HornbeamServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HornbeamServer.class);

    /** For Jetty itself, and for the requests that never queue. */
    private static final int SPARE_THREADS = 32;

    private static final int THREAD_IDLE_MILLIS = 10_000;
    private static final int TICK_MILLIS = 200;
    private static final int MAX_HEADER_BYTES = 64 << 10;
    private static final Duration TIME_TO_CANCEL = Duration.ofSeconds(5);

    private final Database database;
    private final ServerOptions options;
    private final Server jetty;
    private final ServerConnector connector;
    private final Dispatcher dispatcher;
    private final Metrics metrics;
    private final JdbcService jdbc;
    private final ScheduledExecutorService housekeeping = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "hornbeam-housekeeping");
        thread.setDaemon(true);
        return thread;
    });

    private HornbeamServer(Database database, ServerOptions options) {
        ServerOptions.Capacity capacity = options.capacity();
        Admission admission = new Admission(capacity.maxQueries(), capacity.maxQueue());
        this.database = database;
        this.options = options;
        this.jdbc = new JdbcService(database, capacity.maxConnections(), capacity.maxStatements());
        this.metrics = new Metrics(database, jdbc, admission);
        this.dispatcher = new Dispatcher(
                Routes.all(database, new AvaticaEndpoint(jdbc, admission), metrics),
                new Access(options),
                admission,
                metrics,
                capacity);
        QueuedThreadPool threads = new QueuedThreadPool(
                capacity.maxQueries() + capacity.maxQueue() + SPARE_THREADS, 8, THREAD_IDLE_MILLIS);
        threads.setMaxEvictCount(threads.getMaxThreads());
        this.jetty = new Server(threads);
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        http.setRequestHeaderSize(MAX_HEADER_BYTES);
        this.connector = new ServerConnector(jetty, tls(options.tls(), http), new HttpConnectionFactory(http));
        connector.setHost(options.host());
        connector.setPort(options.port());
        connector.setIdleTimeout(capacity.clientIdle().toMillis());
        connector.setAcceptQueueSize(1024);
        jetty.addConnector(connector);
        jetty.setHandler(dispatcher);
        jetty.setErrorHandler(Problems::fromJetty);
    }

    public static HornbeamServer start(Database database, ServerOptions options) {
        HornbeamServer server = new HornbeamServer(database, options);
        try {
            server.jetty.start();
        } catch (Exception failure) {
            server.close();
            String reason =
                    Objects.requireNonNullElse(failure.getCause(), failure).getMessage();
            throw new StorageException(
                    Code.NETWORK_FAILURE,
                    "cannot serve on " + options + ": " + reason,
                    options.tls() == null
                            ? "choose another --port or --host"
                            : "check --port, --host, the key store and its password",
                    failure);
        }
        Future<?> unused = server.housekeeping.scheduleWithFixedDelay(
                server::tick, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
        return server;
    }

    private static SslContextFactory.@Nullable Server tls(
            ServerOptions.@Nullable KeyStoreFile keys, HttpConfiguration http) {
        if (keys == null) {
            return null;
        }
        http.addCustomizer(new SecureRequestCustomizer(false));
        SslContextFactory.Server factory = new SslContextFactory.Server();
        factory.setKeyStorePath(keys.file().toAbsolutePath().toString());
        factory.setKeyStorePassword(keys.password());
        return factory;
    }

    public String url() {
        String host = options.host().contains(":") ? "[" + options.host() + "]" : options.host();
        return (options.tls() == null ? "http://" : "https://") + host + ":" + connector.getLocalPort();
    }

    private void tick() {
        try {
            dispatcher.cancelAbandoned();
            jdbc.expire(options.capacity().connectionIdle(), options.capacity().statementIdle());
        } catch (RuntimeException | OutOfMemoryError failure) {
            LOG.error("housekeeping failed, and will be tried again", failure);
        }
    }

    /** Refuses new requests, lets the running ones finish for a while, cancels the rest, and stops. */
    @Override
    public void close() {
        if (!dispatcher.drain(options.capacity().drain())) {
            database.jobs().running().forEach(job -> job.budget().cancel());
            dispatcher.drain(TIME_TO_CANCEL);
        }
        housekeeping.shutdownNow();
        try {
            jetty.stop();
        } catch (Exception failure) {
            LOG.warn("Jetty did not stop cleanly", failure);
        }
        jdbc.expire(Duration.ZERO, Duration.ZERO);
        metrics.close();
    }
}
