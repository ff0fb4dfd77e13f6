package dev.hornbeam.server.postgresql;

import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.Session;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.server.guard.Admission;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs a connection's work under the server's limits, and lets another thread cancel it. */
final class ConnectionJobs {
    private final PostgresqlService service;
    private final Session session;
    private volatile @Nullable Budget running;

    ConnectionJobs(PostgresqlService service, Session session) {
        this.service = service;
        this.session = session;
    }

    Jobs.Job start(String text) {
        service.requireOpen();
        return service.database.jobs().start(text, session.context().mayWrite ? "writer" : "reader", session.timeout());
    }

    /** As a job of its own. */
    <T> T run(String text, boolean queues, Function<Budget, T> task) {
        try (Jobs.Job job = start(text)) {
            return within(job.budget(), queues, () -> task.apply(job.budget()));
        }
    }

    /** What ends a transaction never {@code queues}, and nor does a session that others may be waiting for. */
    <T> T within(Budget budget, boolean queues, Supplier<T> task) {
        running = budget;
        try (Admission.Place place =
                queues && !session.holdsLocks() ? service.admission.enter() : Admission.Place.FREE) {
            budget.occupy(place);
            budget.check();
            return task.get();
        } finally {
            running = null;
        }
    }

    void cancel() {
        Budget budget = running;
        if (budget != null) {
            budget.cancel();
        }
    }
}
