package dev.hornbeam.server.http;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.jdbc.JdbcService;
import dev.hornbeam.database.kept.Keepers;
import dev.hornbeam.server.guard.Admission;
import dev.hornbeam.storage.store.Store;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** The figures at /metrics. Labels hold only the names of routes, never a user's text. */
final class Metrics implements AutoCloseable {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

    Metrics(Database database, JdbcService jdbc, Supplier<Number> postgresqlConnections, Admission admission) {
        gauge(
                "hornbeam.queries.running",
                "Queries and writes that have started and not been closed",
                () -> database.jobs().running().size());
        gauge("hornbeam.queries.waiting", "Requests in the queue", admission::waiting);
        gauge("hornbeam.queries.blocked", "Requests that wait for a lock", admission::blocked);
        gauge("hornbeam.query.memory.bytes", "Memory that running queries have drawn", database.jobs()::memoryInUse);
        gauge("hornbeam.snapshots.open", "Snapshots that queries and transactions hold", database.store()::openLeases);
        gauge(
                "hornbeam.table.loads",
                "Times that a table has been read from disk into the cache",
                database.store()::tableLoads);
        gauge("hornbeam.jdbc.connections", "Open JDBC connections", jdbc::openConnections);
        gauge("hornbeam.jdbc.statements", "Open JDBC statements", jdbc::openStatements);
        gauge("hornbeam.postgresql.connections", "Open connections of PostgreSQL's protocol", postgresqlConnections);
        gauge(
                "hornbeam.watchers",
                "Queries that are being watched",
                database.liveQueries().watches()::count);
        FunctionCounter.builder("hornbeam.compaction.failures", database.store(), Store::failedCompactions)
                .description("Times that the file's unused space could not be given back")
                .register(registry);
        measure(database.keepers());
        new JvmMemoryMetrics().bindTo(registry);
        new JvmThreadMetrics().bindTo(registry);
    }

    private void measure(Keepers keepers) {
        gauge(
                "hornbeam.kept.relations",
                "Materialized relations whose rows are kept",
                () -> keepers.statuses().stream().filter(Keepers.Status::isKept).count());
        gauge(
                "hornbeam.kept.relations.fallen.back",
                "Materialized relations that are computed when asked, after an error or for want of memory",
                () -> keepers.statuses().stream()
                        .filter(status -> !status.failure().isEmpty())
                        .count());
        gauge("hornbeam.kept.memory.bytes", "Memory that kept rows take", keepers.memory::used);
        counter(
                "hornbeam.kept.updates",
                "Times that a kept group was updated from what had changed",
                keepers.counts.updated);
        counter("hornbeam.kept.recomputations", "Times that a kept group was computed whole", keepers.counts.computed);
        counter(
                "hornbeam.kept.fallbacks",
                "Times that a kept group fell back to being computed when asked",
                keepers.counts.failed);
    }

    private void counter(String name, String description, AtomicLong count) {
        FunctionCounter.builder(name, count, AtomicLong::doubleValue)
                .description(description)
                .register(registry);
    }

    private void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder(name, value).description(description).register(registry);
    }

    void record(String route, int status, Duration taken) {
        registry.timer("hornbeam.requests", "route", route, "status", String.valueOf(status))
                .record(taken);
    }

    String scrape() {
        return registry.scrape();
    }

    @Override
    public void close() {
        registry.close();
    }
}
