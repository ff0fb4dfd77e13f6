package dev.hornbeam.server.http;

import dev.hornbeam.database.Caller;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.engine.limit.Progress;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;

/** The routes that list and cancel what is running. */
final class JobRoutes {
    private final Jobs jobs;

    JobRoutes(Jobs jobs) {
        this.jobs = jobs;
    }

    void running(Exchange exchange) throws IOException {
        exchange.sendJson(
                200,
                Map.of(
                        "queries",
                        visibleTo(exchange.caller()).map(JobRoutes::describe).toList()));
    }

    void cancel(Exchange exchange) throws IOException {
        Jobs.Job job = visibleTo(exchange.caller())
                .filter(each -> String.valueOf(each.id()).equals(exchange.name()))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        Code.NOT_FOUND, "no running query has that id", "GET /v1/queries lists them"));
        job.budget().cancel();
        exchange.sendJson(200, Map.of("cancelled", job.id()));
    }

    /** A reader sees and cancels only what readers have started. */
    private Stream<Jobs.Job> visibleTo(Caller caller) {
        return jobs.running().stream()
                .filter(job -> caller.mayWrite() || job.owner().equals(caller.name()));
    }

    private static Map<String, Object> describe(Jobs.Job job) {
        Progress.Report progress = job.budget().progress().report();
        return Map.of(
                "id",
                job.id(),
                "query",
                job.text(),
                "tag",
                job.tag(),
                "group",
                progress.group(),
                "round",
                progress.round(),
                "rows",
                progress.rows(),
                "elapsed_ms",
                job.budget().elapsed().toMillis(),
                "memory_bytes",
                job.budget().bytesInUse());
    }
}
