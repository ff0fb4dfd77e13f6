package dev.hornbeam.server.http;

import static dev.hornbeam.server.http.Route.Permission.NONE;
import static dev.hornbeam.server.http.Route.Permission.READ;
import static dev.hornbeam.server.http.Route.Permission.WRITE;

import dev.hornbeam.database.Database;
import java.util.List;
import java.util.Map;

/** Every route. A test holds openapi.json to this list. */
final class Routes {
    private Routes() {}

    static List<Route> all(Database database, AvaticaEndpoint avatica, Metrics metrics) {
        QueryRoutes queries = new QueryRoutes(database);
        TableRoutes tables = new TableRoutes(database);
        RuleRoutes rules = new RuleRoutes(database);
        return List.of(
                new Route("POST", "/v1/query", READ, true, queries::query),
                new Route("GET", "/v1/query", READ, true, queries::query),
                new Route("POST", "/v1/sql", READ, true, queries::sql),
                new Route("POST", "/v1/explain", READ, true, queries::explain),
                new Route("POST", "/v1/why", READ, true, queries::why),
                new Route("POST", "/v1/transform", READ, true, queries::transform),
                new Route("GET", "/v1/queries", READ, false, queries::running),
                new Route("DELETE", "/v1/queries/{id}", READ, false, queries::cancel),
                new Route("GET", "/v1/tables", READ, false, tables::list),
                new Route("GET", "/v1/tables/{name}", READ, false, tables::describe),
                new Route("PUT", "/v1/tables/{name}", WRITE, true, exchange -> tables.load(exchange, true)),
                new Route("POST", "/v1/tables/{name}", WRITE, true, exchange -> tables.load(exchange, false)),
                new Route("DELETE", "/v1/tables/{name}", WRITE, true, tables::drop),
                new Route("POST", "/v1/script", WRITE, true, tables::script),
                new Route("GET", "/v1/backup", READ, true, tables::backup),
                new Route("POST", "/v1/restore", WRITE, true, tables::restore),
                new Route("GET", "/v1/rules", READ, false, rules::list),
                new Route("GET", "/v1/rules/{name}", READ, false, rules::show),
                new Route("PUT", "/v1/rules/{name}", WRITE, true, rules::put),
                new Route("DELETE", "/v1/rules/{name}", WRITE, true, rules::drop),
                new Route("POST", "/avatica", READ, false, avatica::protobuf),
                new Route("POST", "/avatica/json", READ, false, avatica::json),
                new Route("GET", "/healthz", NONE, false, exchange -> exchange.sendJson(200, Map.of("status", "ok"))),
                new Route(
                        "GET",
                        "/metrics",
                        READ,
                        false,
                        exchange -> exchange.sendText("text/plain; version=0.0.4", metrics.scrape())),
                new Route("GET", "/", NONE, false, exchange -> exchange.sendResource("console/index.html")),
                new Route(
                        "GET",
                        "/console/{file}",
                        NONE,
                        false,
                        exchange -> exchange.sendResource("console/" + exchange.name())),
                new Route("GET", "/openapi.json", NONE, false, exchange -> exchange.sendResource("openapi.json")));
    }
}
