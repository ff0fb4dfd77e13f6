package dev.hornbeam.server.http;

import static dev.hornbeam.server.http.Route.Permission.NONE;
import static dev.hornbeam.server.http.Route.Permission.READ;
import static dev.hornbeam.server.http.Route.Permission.WRITE;
import static dev.hornbeam.server.http.Route.Trait.IN_SESSION;
import static dev.hornbeam.server.http.Route.Trait.QUEUED;
import static dev.hornbeam.server.http.Route.Trait.READS_BODY;
import static dev.hornbeam.server.http.Route.Trait.READS_FILE;
import static dev.hornbeam.server.http.Route.Trait.TAGGED;

import dev.hornbeam.database.Database;
import java.util.List;
import java.util.Map;

/** Every route. A test holds openapi.json to this list. */
final class Routes {
    private Routes() {}

    static List<Route> all(
            Database database,
            AvaticaEndpoint avatica,
            Pages pages,
            Sessions sessions,
            WatchRoute watches,
            Metrics metrics) {
        WriteRequests writes = new WriteRequests(database);
        QueryRoutes queries = new QueryRoutes(database, pages, writes);
        JobRoutes jobs = new JobRoutes(database.jobs());
        TableRoutes tables = new TableRoutes(database, writes);
        RuleRoutes rules = new RuleRoutes(database, writes);
        return List.of(
                new Route("POST", "/v1/query", READ, queries::query, QUEUED, READS_BODY, IN_SESSION),
                new Route("GET", "/v1/query", READ, queries::query, QUEUED, READS_BODY, IN_SESSION),
                new Route("POST", "/v1/sql", READ, queries::sql, QUEUED, READS_BODY, IN_SESSION),
                new Route("POST", "/v1/explain", READ, queries::explain, QUEUED, READS_BODY, IN_SESSION),
                new Route("POST", "/v1/why", READ, queries::why, QUEUED, READS_BODY, IN_SESSION),
                new Route("POST", "/v1/transform", READ, queries::transform, QUEUED, READS_BODY),
                new Route("POST", "/v1/watch", READ, watches::watch, READS_BODY),
                new Route("GET", "/v1/watch", READ, watches::watch),
                new Route(
                        "POST",
                        "/v1/transaction",
                        WRITE,
                        new TransactionRoute(database, writes)::run,
                        QUEUED,
                        READS_BODY),
                new Route("POST", "/v1/sessions", READ, sessions::begin),
                new Route("DELETE", "/v1/sessions/{id}", READ, sessions::end),
                new Route("GET", "/v1/queries", READ, jobs::running),
                new Route("DELETE", "/v1/queries/{id}", READ, jobs::cancel),
                new Route("GET", "/v1/tables", READ, tables::list, IN_SESSION),
                new Route("GET", "/v1/tables/{name}", READ, tables::describe, TAGGED),
                new Route(
                        "PUT",
                        "/v1/tables/{name}",
                        WRITE,
                        exchange -> tables.load(exchange, true),
                        QUEUED,
                        READS_FILE,
                        TAGGED),
                new Route(
                        "POST",
                        "/v1/tables/{name}",
                        WRITE,
                        exchange -> tables.load(exchange, false),
                        QUEUED,
                        READS_FILE,
                        TAGGED),
                new Route("DELETE", "/v1/tables/{name}", WRITE, tables::drop, QUEUED, TAGGED),
                new Route("POST", "/v1/script", WRITE, tables::script, QUEUED, READS_FILE),
                new Route("GET", "/v1/backup", READ, tables::backup, QUEUED),
                new Route("POST", "/v1/restore", WRITE, tables::restore, QUEUED, READS_FILE),
                new Route("GET", "/v1/rules", READ, rules::list),
                new Route("GET", "/v1/rules/{name}", READ, rules::show, TAGGED),
                new Route("PUT", "/v1/rules/{name}", WRITE, rules::put, QUEUED, READS_BODY, TAGGED),
                new Route("DELETE", "/v1/rules/{name}", WRITE, rules::drop, QUEUED, TAGGED),
                new Route("POST", "/avatica", READ, avatica::protobuf, READS_BODY),
                new Route("POST", "/avatica/json", READ, avatica::json, READS_BODY),
                new Route("GET", "/healthz", NONE, exchange -> exchange.sendJson(200, Map.of("status", "ok"))),
                new Route(
                        "GET",
                        "/metrics",
                        READ,
                        exchange -> exchange.sendText("text/plain; version=0.0.4", metrics.scrape())),
                new Route("GET", "/", NONE, ConsoleFiles::page),
                new Route("GET", "/libraries/{name}", NONE, ConsoleFiles::library),
                new Route(
                        "GET",
                        "/console/{file}",
                        NONE,
                        exchange -> ConsoleFiles.file(exchange, "console/" + exchange.name())),
                new Route("GET", "/openapi.json", NONE, exchange -> ConsoleFiles.file(exchange, "openapi.json")));
    }
}
