package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.server.cli.Eventually;
import dev.hornbeam.server.cli.Http;
import dev.hornbeam.server.cli.TestServer;
import dev.hornbeam.server.jdbc.Jdbc;
import java.io.IOException;
import java.net.Socket;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServerLimitsTest {
    private static final String GROWS = "{\"rules\": \"n(0). n(Y) :- n(X), Y = X + 1.\", \"query\": \"n(X), X < 0\"}";
    private static final String MANY_ROWS = "SELECT * FROM road a, road b, road c, road d, road e, road f";

    private static void names(String flag, Http.Reply reply, int status, String code) {
        assertThat(reply.problem(status, code).get("remedy").asText()).contains(flag);
    }

    @Test
    void bodiesAndUploads() {
        try (TestServer server = new TestServer("--max-body", "1k", "--max-upload", "4k")) {
            names("--max-body", server.http().query("reach(X, Y)" + " ".repeat(2000)), 413, "input_limit");
            server.http()
                    .send("PUT", "/v1/tables/t", "a\n" + "1\n".repeat(1000))
                    .ok();
            names(
                    "--max-upload",
                    server.http().send("PUT", "/v1/tables/t", "a\n" + "1\n".repeat(3000)),
                    413,
                    "input_limit");
        }
    }

    @Test
    void nesting() {
        try (TestServer server = new TestServer()) {
            String deep = "(".repeat(50_000) + "1" + ")".repeat(50_000);
            server.http().query("X = " + deep).problem(422, "input_limit");
            server.http().sql("SELECT " + deep).problem(422, "input_limit");
            assertThat(server.http().sql("SELECT 1" + " + 1".repeat(50_000)).status())
                    .isBetween(400, 422);
            server.http().query("{\"params\": " + "[".repeat(50_000)).problem(400, "bad_request");
        }
    }

    @Test
    void timeWhichARequestCannotLengthen() {
        try (TestServer server = new TestServer("--timeout", "0.3")) {
            names(
                    "--timeout",
                    server.http().send("POST", "/v1/query?timeout_ms=999999", Http.RUNAWAY),
                    422,
                    "time_limit");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--query-memory, 4m, memory_limit",
        "--total-memory, 4m, memory_limit",
        "--max-rounds, 1000, round_limit"
    })
    void growth(String flag, String value, String code) {
        try (TestServer server = new TestServer(flag, value)) {
            names(
                    flag,
                    server.http()
                            .query(GROWS.replace("n(X), X < 0", "m(N)")
                                    .replace("X + 1.", "X + 100. m(count(X)) :- n(X).")),
                    422,
                    code);
            Eventually.holds(
                    "all memory is given back, the request's too",
                    () -> server.database().jobs().memoryInUse() == 0);
            server.http().query("reach(oslo, Y)").ok();
        }
    }

    @Test
    void aFullQueueAnswers429AndAClientThatLeavesFreesItsPlace() throws IOException {
        try (TestServer server = new TestServer("--max-queries", "1", "--max-queue", "1")) {
            Http http = server.http();
            CompletableFuture<Http.Reply> queued;
            try (Socket runaway = http.begin(Http.RUNAWAY)) {
                Eventually.holds("it runs", () -> server.runningQueries() == 1);
                queued = CompletableFuture.supplyAsync(() -> http.query("team_size(bo, N)"));
                Eventually.holds("one waits", () -> http.metric("hornbeam_queries_waiting") == 1);
                names("--max-queue", http.query("reach(X, Y)"), 429, "busy");
            }
            assertThat(queued.join().rows()).isEqualTo("[[4]]");
        }
    }

    @Test
    void smallQueriesAreAnsweredBesideARunaway() throws IOException {
        try (TestServer server = new TestServer();
                Socket runaway = server.http().begin(Http.RUNAWAY)) {
            Eventually.holds("it runs", () -> server.runningQueries() == 1);
            server.http()
                    .sql("INSERT INTO employee VALUES ('ivy', 'storage', 'hal')")
                    .ok();
            assertThat(server.http().query("team_size(bo, N)").rows()).isEqualTo("[[5]]");
            assertThat(server.runningQueries()).isOne();
        }
    }

    @Test
    void aClientThatStopsReadingLosesItsSnapshot() throws IOException {
        try (TestServer server = new TestServer("--client-idle", "0.5", "--timeout", "0");
                Socket stalled = server.http()
                        .begin(
                                "{\"rules\": \"n(0). n(Y) :- n(X), X < 1500, Y = X + 1.\", \"query\": \"n(A), n(B)\"}")) {
            assertThat(stalled.getInputStream().readNBytes(12)).asString(UTF_8).isEqualTo("HTTP/1.1 200");
            Eventually.holds(
                    "it is let go", () -> server.database().store().openLeases() == 0 && server.runningQueries() == 0);
        }
    }

    @Test
    void jdbcConnectionsAndStatements() throws SQLException {
        try (TestServer server = new TestServer("--max-connections", "1", "--max-statements", "1");
                Connection connection = server.connect()) {
            assertThatThrownBy(server::connect).hasMessageContaining("--max-connections");
            connection.createStatement().close();
            assertThat(connection.createStatement().execute("SELECT 1")).isTrue();
            assertThatThrownBy(connection::createStatement).hasMessageContaining("--max-statements");
        }
    }

    @Test
    void anIdleResultIsClosedAndSaysSo() throws SQLException {
        try (TestServer server = new TestServer("--statement-idle", "0.3");
                Connection connection = server.connect()) {
            ResultSet rows = connection.createStatement().executeQuery(MANY_ROWS);
            Eventually.holds("it is closed", () -> server.database().store().openLeases() == 0);
            assertThatThrownBy(() -> Jdbc.rows(rows)).hasMessageContaining("--statement-idle");
        }
    }

    @Test
    void anIdleConnectionIsRolledBackAndNoLongerValid() throws SQLException {
        try (TestServer server = new TestServer("--connection-idle", "2");
                Connection connection = server.connect()) {
            connection.setAutoCommit(false);
            connection.createStatement().execute("DELETE FROM road");
            Eventually.holds("it has expired", () -> server.http().metric("hornbeam_jdbc_connections") == 0);
            assertThat(connection.isValid(5)).isFalse();
            assertThatThrownBy(connection::commit).hasMessageContaining("--connection-idle");
            assertThat(server.http().sql("SELECT count(*) FROM road").rows()).isEqualTo("[[7]]");
        }
    }
}
