package dev.hornbeam.server.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.server.cli.Http;
import dev.hornbeam.server.cli.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SessionsTest {
    private static Http inSession(Http http) {
        return http.with(
                Sessions.HEADER,
                http.send("POST", "/v1/sessions", "").ok().json().get("session").asText());
    }

    @Test
    void aSessionsWritesAreItsOwnUntilItCommits() {
        try (TestServer server = new TestServer()) {
            Http session = inSession(server.http());
            session.sql("BEGIN").ok();
            session.sql("INSERT INTO road VALUES ('x', 'y', 1)").ok();
            assertThat(session.query("reach(x, Y)").rows()).isEqualTo("[[\"y\"]]");
            assertThat(server.http().query("reach(x, Y)").rows()).isEqualTo("[]");
            session.send("PUT", "/v1/rules/r", "p(1).").problem(400, "bad_request");
            session.sql("COMMIT").ok();
            assertThat(server.http().query("reach(x, Y)").rows()).isEqualTo("[[\"y\"]]");
        }
    }

    @Test
    void anIdleSessionLetsGoOfItsLockAndRunsNothingMore() {
        try (TestServer server = new TestServer("--statement-idle", "1")) {
            Http session = inSession(server.http());
            session.sql("BEGIN").ok();
            session.sql("LOCK TABLE road").ok();
            session.sql("DELETE FROM road").ok();
            server.http().sql("INSERT INTO road VALUES ('x', 'y', 1)").ok();
            session.sql("DELETE FROM road").problem(404, "session_ended");
            assertThat(server.http().query("road(oslo, trondheim, _)").rows()).isEqualTo("[[true]]");
        }
    }

    @Test
    void eachResponseSaysWhatTheSessionHolds() {
        try (TestServer server = new TestServer()) {
            Http session = inSession(server.http());
            assertThat(Stream.of(
                                    "SELECT 1",
                                    "BEGIN",
                                    "SELECT 1 / 0",
                                    "SET lock_timeout = 5",
                                    "ROLLBACK",
                                    "SELECT set_config('my.name', 'x', false)",
                                    "RESET ALL",
                                    "SELECT pg_advisory_lock(1)",
                                    "SELECT pg_advisory_unlock(1)",
                                    "CREATE TEMP TABLE mine (a INTEGER)")
                            .map(sql -> session.sql(sql).header(Sessions.STATE_HEADER)))
                    .containsExactly(
                            "fresh",
                            "transaction",
                            "transaction",
                            "transaction",
                            "fresh",
                            "changed",
                            "fresh",
                            "changed",
                            "fresh",
                            "changed");
        }
    }

    @Test
    void aSessionIsOnlyForTheTokenThatBeganIt(@TempDir Path folder) throws IOException {
        try (TestServer server = new TestServer(
                "--token-file", Files.writeString(folder.resolve("w"), "writer"),
                "--read-token-file", Files.writeString(folder.resolve("r"), "reader"),
                "--max-connections", "2")) {
            Http reader = server.http().with("Authorization", "Bearer reader");
            List<String> headers = inSession(server.http().with("Authorization", "Bearer writer"))
                    .headers();
            reader.with(Sessions.HEADER, headers.get(3)).sql("DELETE FROM road").problem(404, "session_ended");
            inSession(reader).sql("DELETE FROM road").problem(403, "forbidden");
            reader.send("POST", "/v1/sessions", "").problem(429, "busy");
        }
    }

    @Test
    void aDraftTakesThePlaceOfARuleSetForOneRequest() {
        try (TestServer server = new TestServer()) {
            server.http()
                    .send("PUT", "/v1/rules/r", "p(X) :- road(X, bodo, _). :- materialize p/1.")
                    .ok();
            String draft = "\"rules\": \"p(draft).\", \"instead_of\": \"r\"}";
            assertThat(server.http().query("{\"query\": \"p(X)\", " + draft).rows())
                    .isEqualTo("[[\"draft\"]]");
            assertThat(server.http()
                            .sql("{\"sql\": \"SELECT * FROM p\", " + draft)
                            .rows())
                    .isEqualTo("[[\"draft\"]]");
            assertThat(server.http().sql("SELECT * FROM p").rows())
                    .contains("trondheim")
                    .doesNotContain("draft");
            server.http()
                    .query("{\"query\": \"p(X)\", \"instead_of\": \"typo\"}")
                    .problem(404, "not_found");
        }
    }
}
