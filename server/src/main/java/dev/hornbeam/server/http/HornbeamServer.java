package dev.hornbeam.server.http;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.jdbc.JdbcService;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.server.guard.Admission;
import dev.hornbeam.server.guard.ServerOptions;
import dev.hornbeam.server.postgresql.PostgresqlService;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves one database on one port. */
public final class HornbeamServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HornbeamServer.class);

    /** For Jetty itself, and for the requests that never queue. */
    private static final int SPARE_THREADS = 32;

    private static final int THREAD_IDLE_MILLIS = 10_000;
    private static final int TICK_MILLIS = 200;

    /** Twenty seconds of ticks. They are counted and not timed, since a pause of the whole process is no failure. */
    private static final int MOST_MISSED_BEATS = 100;

    private static final int MAX_HEADER_BYTES = 64 << 10;
    private static final Duration TIME_TO_CANCEL = Duration.ofSeconds(5);

    private final Database database;
    private final ServerOptions options;
    private final Server jetty;
    private final ServerConnector connector;
    private final Dispatcher dispatcher;
    private final Metrics metrics;
    private final JdbcService jdbc;
    private final Pages pages;
    private final Sessions sessions;
    private final PostgresqlService postgresql;
    private final ScheduledExecutorService housekeeping =
            Executors.newSingleThreadScheduledExecutor(Threads.daemons("hornbeam-housekeeping"));

    private Future<?> ticks = new CompletableFuture<>();
    private volatile boolean closing;

    private HornbeamServer(Database database, ServerOptions options) {
        ServerOptions.Capacity capacity = options.capacity();
        Admission admission = new Admission(capacity.maxQueries(), capacity.maxQueue(), capacity.maxConnections());
        this.database = database;
        this.options = options;
        this.jdbc = new JdbcService(database, capacity.maxConnections(), capacity.maxStatements());
        this.postgresql = new PostgresqlService(database, admission, options);
        this.metrics = new Metrics(database, jdbc, postgresql::openConnections, admission);
        this.pages = new Pages(capacity.maxConnections());
        this.sessions = new Sessions(database, capacity.maxConnections());
        this.dispatcher = new Dispatcher(
                Routes.all(
                        database,
                        new AvaticaEndpoint(jdbc, admission),
                        pages,
                        sessions,
                        new WatchRoute(database, capacity.maxWatchers()),
                        metrics),
                new Authorisation(options),
                admission,
                sessions,
                database.jobs(),
                metrics,
                capacity);
        QueuedThreadPool threads = new QueuedThreadPool(
                capacity.maxQueries()
                        + capacity.maxQueue()
                        // Those that wait for a lock, and those that never queue since they hold one.
                        + 2 * capacity.maxConnections()
                        + capacity.maxWatchers()
                        + SPARE_THREADS,
                8,
                THREAD_IDLE_MILLIS);
        threads.setMaxEvictCount(threads.getMaxThreads());
        this.jetty = new Server(threads);
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        http.setRequestHeaderSize(MAX_HEADER_BYTES);
        // With no thread that only accepts, the selectors do that too, and so are all that must stay alive.
        this.connector = new ServerConnector(jetty, 0, -1, protocols(http));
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
        server.ticks = server.housekeeping.scheduleWithFixedDelay(
                server::tick, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
        return server;
    }

    /** Each hands a connection that is not its own to the next. PostgreSQL's clients ask for TLS in the clear, and so are looked for twice. */
    private ConnectionFactory[] protocols(HttpConfiguration http) {
        ServerOptions.KeyStoreFile keys = options.tls();
        if (keys == null) {
            return new ConnectionFactory[] {postgresql.detector("postgresql"), new HttpConnectionFactory(http)};
        }
        http.addCustomizer(new SecureRequestCustomizer(false));
        SslContextFactory.Server tls = new SslContextFactory.Server();
        tls.setKeyStorePath(keys.file().toAbsolutePath().toString());
        tls.setKeyStorePassword(keys.password());
        ConnectionFactory encrypted = postgresql.detector("postgresql-in-tls");
        return new ConnectionFactory[] {
            postgresql.detector("postgresql"),
            new SslConnectionFactory(tls, encrypted.getProtocol()),
            encrypted,
            new HttpConnectionFactory(http)
        };
    }

    public String url() {
        String host = options.host().contains(":") ? "[" + options.host() + "]" : options.host();
        return (options.tls() == null ? "http://" : "https://") + host + ":" + connector.getLocalPort();
    }

    /**
     * Returns only if a thread that the server cannot do without has died, and says which. The process should then end, so that
     * whatever supervises it starts another, and does not keep one that is deaf.
     */
    public String awaitFailure() {
        Heartbeat selectors = new Heartbeat(connector);
        while (true) {
            LockSupport.parkNanos(Duration.ofMillis(TICK_MILLIS).toNanos());
            if (ticks.isDone() && !closing) {
                return "the thread that ends idle sessions has died";
            } else if (selectors.missedBeats() > MOST_MISSED_BEATS && !closing) {
                return "the thread that reads from the network has died";
            }
        }
    }

    private void tick() {
        try {
            IdleTimers.refresh(connector);
            dispatcher.cancelAbandoned();
            postgresql.tick();
            pages.expire(options.capacity().statementIdle());
            sessions.expire(
                    options.capacity().connectionIdle(), options.capacity().statementIdle());
            jdbc.expire(options.capacity().connectionIdle(), options.capacity().statementIdle());
        } catch (OutOfMemoryError full) {
            // Logging could fail too, and would end the ticks. The query that has filled the heap is about to fail.
        } catch (RuntimeException failure) {
            LOG.error("housekeeping failed, and will be tried again", failure);
        }
    }

    /** Returns whether the work under way finished in time. */
    private boolean awaitQuiet(Duration patience) {
        for (long start = System.nanoTime();
                dispatcher.isBusy() || postgresql.isBusy();
                LockSupport.parkNanos(Duration.ofMillis(10).toNanos())) {
            if (System.nanoTime() - start > patience.toNanos()) {
                return false;
            }
        }
        return true;
    }

    /** Refuses new requests, lets the running ones finish for a while, cancels the rest, and stops. */
    @Override
    public void close() {
        closing = true;
        dispatcher.refuseMore();
        postgresql.refuseMore();
        database.liveQueries().watches().close();
        if (!awaitQuiet(options.capacity().drain())) {
            database.jobs().running().forEach(job -> job.budget().cancel());
            awaitQuiet(TIME_TO_CANCEL);
        }
        postgresql.closeAll();
        housekeeping.shutdownNow();
        try {
            jetty.stop();
        } catch (Exception failure) {
            LOG.warn("Jetty did not stop cleanly", failure);
        }
        jdbc.expire(Duration.ZERO, Duration.ZERO);
        pages.expire(Duration.ZERO);
        sessions.close();
        metrics.close();
    }
}
