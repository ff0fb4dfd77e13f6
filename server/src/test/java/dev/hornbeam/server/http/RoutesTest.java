package dev.hornbeam.server.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.database.jdbc.JdbcService;
import dev.hornbeam.server.cli.Cli;
import dev.hornbeam.server.cli.Eventually;
import dev.hornbeam.server.cli.Http;
import dev.hornbeam.server.cli.TestServer;
import dev.hornbeam.server.guard.Admission;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RoutesTest {
    private final TestServer server = new TestServer();
    private final Http http = server.http();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void aGoalComesAsTextJsonOrInTheUrl() {
        assertThat(http.query("?- team_size(bo, N).").rows()).isEqualTo("[[4]]");
        assertThat(http.get("/v1/query?q=team_size(bo,N)").rows()).isEqualTo("[[4]]");
        JsonNode answer = http.query("""
                {"query": "big($who, N)", "rules": "big(B, N) :- team_size(B, N), N > 3.", "params": {"who": "bo"}, "strategy": "bottom-up"}""").ok().json();
        assertThat(answer.get("columns")).hasToString("[{\"name\":\"N\",\"type\":\"integer\"}]");
        assertThat(answer.get("rows")).hasToString("[[4]]");
        assertThat(answer.get("stats").has("assertions_touched")).isTrue();
    }

    @Test
    void acceptChoosesTheFormat() {
        assertThat(http.with("Accept", "text/csv").query("employee(ada, T, M)").body())
                .isEqualTo("T,M\nboard,\n");
        assertThat(http.with("Accept", "application/x-ndjson")
                        .query("employee(ada, T, M)")
                        .body())
                .isEqualTo("{\"T\":\"board\",\"M\":null}\n");
    }

    @Test
    void aLimitedResultSaysSoInEveryFormat() {
        String limited = "{\"query\": \"reach(X, Y)\", \"limit\": 2}";
        assertThat(http.query(limited).json().get("truncated").asBoolean()).isTrue();
        assertThat(http.query(limited.replace("2", "999"))
                        .json()
                        .get("truncated")
                        .asBoolean())
                .isFalse();
        assertThat(http.with("Accept", "text/csv").query(limited).header("Hornbeam-Truncated"))
                .isEqualTo("true");
    }

    @ParameterizedTest
    @ValueSource(strings = {"application/json", "text/csv", "application/x-ndjson"})
    void aFailureInMidStreamBreaksTheResponse(String format) {
        String failsLate =
                "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 60000) SELECT i, 1 / (50000 - i) FROM n";
        assertThatThrownBy(() -> http.with("Accept", format).sql(failsLate)).isInstanceOf(UncheckedIOException.class);
        assertThat(Cli.run("sql", failsLate, "--db", server.url()).failure(1)).contains("division by zero");
    }

    @Test
    void anErrorIsAProblemDocumentWithItsPlace() {
        JsonNode problem = http.query("reach(X, Y),\n  raod(Y, _, _)").problem(400, "unknown_predicate");
        assertThat(List.of(problem.get("line").asInt(), problem.get("column").asInt()))
                .containsExactly(2, 3);
        assertThat(problem.get("remedy").asText()).contains("road");
        assertThat(http.query("{\"query\": \"reach(X, Y)\", \"limt\": 1}")
                        .problem(400, "bad_request")
                        .toString())
                .contains("limit");
        http.query("{\"query\": ").problem(400, "bad_request");
        http.get("/v1/nothing").problem(404, "not_found");
        http.send("PATCH", "/v1/sql", "").problem(405, "method_not_allowed");
    }

    @Test
    void tablesAreReplacedAppendedToAndDropped() {
        assertThat(http.send("PUT", "/v1/tables/part", "id,weight\n007,1.5\n").status())
                .isEqualTo(201);
        http.with("Content-Type", "application/json")
                .send("POST", "/v1/tables/part", "[{\"weight\": 2, \"id\": \"x\"}]")
                .ok();
        http.send("POST", "/v1/tables/part", "id,weight\ny,heavy\n").problem(400, "bad_data");
        assertThat(http.get("/v1/tables/part").json().get("rows").asInt()).isEqualTo(2);
        assertThat(http.sql("{\"sql\": \"SELECT id FROM part WHERE weight < ?\", \"params\": [2]}")
                        .rows())
                .isEqualTo("[[\"007\"]]");
        assertThat(http.get("/v1/tables").json().findValuesAsText("name")).contains("part", "reports_to");
        http.send("DELETE", "/v1/tables/part", "").ok();
        http.get("/v1/tables/part").problem(404, "unknown_table");
        http.send("DELETE", "/v1/tables/road", "").problem(409, "breaks_rule");
    }

    @Test
    void ruleSetsAreText() {
        http.send("PUT", "/v1/rules/more", "boss(B) :- reports_to(_, B).").ok();
        assertThat(http.get("/v1/rules/more").body()).isEqualTo("boss(B) :- reports_to(_, B).");
        assertThat(http.get("/v1/rules").json().findValuesAsText("name")).containsExactly("demo", "more");
        assertThat(http.send("POST", "/v1/explain", "boss(bo)")
                        .ok()
                        .json()
                        .get("plan")
                        .asText())
                .contains("goal termination");
        http.send("DELETE", "/v1/rules/demo", "").problem(409, "breaks_rule");
        http.send("DELETE", "/v1/rules/more", "").ok();
        http.get("/v1/rules/more").problem(404, "not_found");
    }

    @Test
    void aRunningQueryIsListedAndCancelled() {
        CompletableFuture<Http.Reply> runaway = CompletableFuture.supplyAsync(() -> http.query(Http.RUNAWAY));
        Eventually.holds("it runs", () -> server.runningQueries() == 1);
        JsonNode listed = http.get("/v1/queries").json().get("queries").get(0);
        assertThat(listed.get("query").asText()).startsWith("n(A)");
        http.send("DELETE", "/v1/queries/" + listed.get("id"), "").ok();
        runaway.join().problem(409, "cancelled");
    }

    @Test
    void metricsCountRequestsByRoute() {
        http.query("reach(oslo, Y)").ok();
        Eventually.holds(
                "it is counted",
                () -> http.samples("hornbeam_requests_seconds_count.*POST /v1/query.*200.*")
                        .equals(List.of(1.0)));
    }

    @Test
    void usersTextStaysText() {
        String nasty = "'); DROP TABLE road; -- \\u0022 */ \\\\ %s ${x}";
        http.sql("CREATE TABLE t (\"a \"\"b\"\" */ \\u0022\" TEXT)").ok();
        http.sql("{\"sql\": \"INSERT INTO t VALUES (?)\", \"params\": [\"" + nasty + "\"]}")
                .ok();
        assertThat(http.sql("SELECT upper(\"a \"\"b\"\" */ \\u0022\") || '\\u0022+System.exit(1)+\"' FROM t")
                        .ok()
                        .json()
                        .at("/rows/0/0")
                        .asText())
                .isEqualTo("'); DROP TABLE ROAD; -- \" */ \\ %S ${X}\\u0022+System.exit(1)+\"");
        assertThat(http.query("road(oslo, bergen, Km)").rows()).isEqualTo("[[463]]");
    }

    @Test
    void theDescriptionListsJustTheRealRoutes() {
        List<String> described = new ArrayList<>();
        JsonNode description = http.get("/openapi.json").ok().json();
        description
                .get("paths")
                .properties()
                .forEach(path -> path.getValue().fieldNames().forEachRemaining(method -> {
                    if (!method.equals("parameters")) {
                        described.add(method.toUpperCase(Locale.ROOT) + " " + path.getKey());
                    }
                }));
        Admission admission = new Admission(1, 0, 0);
        JdbcService jdbc = new JdbcService(server.database(), 1, 1);
        try (Metrics metrics = new Metrics(server.database(), jdbc, () -> 0, admission)) {
            assertThat(described)
                    .containsExactlyInAnyOrderElementsOf(Routes.all(
                                    server.database(),
                                    new AvaticaEndpoint(jdbc, admission),
                                    new Pages(1),
                                    new Sessions(server.database(), 1),
                                    new WatchRoute(server.database(), 1),
                                    metrics)
                            .stream()
                            .map(route -> route.method() + " " + route.path())
                            .toList());
        }
        assertThat(description.findValuesAsText("$ref"))
                .isNotEmpty()
                .noneMatch(reference -> description.at(reference.substring(1)).isMissingNode());
    }
}
