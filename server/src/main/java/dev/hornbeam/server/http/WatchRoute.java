package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.command.output.JsonOutput;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.watch.Watch;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Source;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.Semaphore;

/** Streams the changes of a query's answers, for as long as the client reads them. */
final class WatchRoute {
    private static final String EVENT_STREAM = "text/event-stream";
    private static final Duration KEEP_ALIVE = Duration.ofSeconds(5);

    private final Database database;
    private final int mostWatchers;
    private final Semaphore places;

    WatchRoute(Database database, int mostWatchers) {
        this.database = database;
        this.mostWatchers = mostWatchers;
        this.places = new Semaphore(mostWatchers);
    }

    void watch(Exchange exchange) throws IOException {
        JsonNode fields = QueryFields.read(exchange, "query", QueryFields.GOAL, "sql");
        String type = exchange.choose(Exchange.NDJSON, EVENT_STREAM);
        if (!places.tryAcquire()) {
            throw new LimitException(
                    Code.BUSY,
                    null,
                    mostWatchers + " queries are being watched",
                    "try again later, or raise --max-watchers");
        }
        OutputStream out;
        try (Watch watch = start(exchange, fields)) {
            Watch.Event first = watch.next(ChronoUnit.FOREVER.getDuration()).orElseThrow();
            exchange.sawCommit(first.commit());
            // A proxy such as nginx would otherwise hold the events back.
            exchange.header("X-Accel-Buffering", "no");
            out = exchange.respond(200, type);
            Events events = new Events(exchange, out, type.equals(EVENT_STREAM));
            events.send(first, true);
            if (!exchange.method().equals("HEAD")) {
                follow(watch, events);
            }
        } finally {
            places.release();
        }
        out.close();
    }

    private Watch start(Exchange exchange, JsonNode fields) {
        if (!fields.hasNonNull("sql")) {
            GoalRequest request = GoalRequest.of(fields, "query");
            return database.liveQueries()
                    .ofGoal(job(exchange, request.goal()), request.goal(), request.rules(), request.options());
        }
        SqlRequest request = SqlRequest.of(Json.object(fields, QueryFields.SQL), exchange.memory());
        Duration timeout = QueryFields.timeout(fields);
        return database.liveQueries()
                .ofSql(
                        job(exchange, request.statement().source()),
                        request.statement(),
                        request.parameters(),
                        QueryFields.draft(fields),
                        timeout);
    }

    private Jobs.Job job(Exchange exchange, Source query) {
        return exchange.startJob(database, "watch " + query.text(), Duration.ZERO);
    }

    private static void follow(Watch watch, Events events) throws IOException {
        try {
            while (true) {
                Optional<Watch.Event> event = watch.next(KEEP_ALIVE);
                if (event.isPresent()) {
                    events.send(event.get(), false);
                } else {
                    events.keepAlive();
                }
            }
        } catch (HornbeamException end) {
            events.end(end);
        }
    }

    /** The events of one response, as lines of JSON or as server-sent events. */
    private record Events(Exchange exchange, OutputStream out, boolean areServerSent) {
        void send(Watch.Event event, boolean isFirst) throws IOException {
            write("id: " + event.commit() + "\ndata: ", "");
            JsonOutput.writeEvent(event, isFirst, out);
            write("\n\n", "\n");
            exchange.sendNow();
        }

        void keepAlive() throws IOException {
            write(":\n\n", "\n");
            exchange.sendNow();
        }

        void end(HornbeamException reason) throws IOException {
            String problem =
                    Json.MAPPER.writeValueAsString(Problems.of(reason, false).document());
            write("event: error\ndata: " + problem + "\n\n", problem + "\n");
        }

        private void write(String serverSent, String plain) throws IOException {
            out.write((areServerSent ? serverSent : plain).getBytes(UTF_8));
        }
    }
}
