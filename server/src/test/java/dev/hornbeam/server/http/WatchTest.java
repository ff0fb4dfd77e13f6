package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.server.cli.Cli;
import dev.hornbeam.server.cli.Http;
import dev.hornbeam.server.cli.TestServer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.HttpURLConnection;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WatchTest {
    private final TestServer server = new TestServer("--max-watchers", 2);
    private final Http http = server.http();

    WatchTest() {
        http.send("PUT", "/v1/tables/e", "a,b\n1,2\n").ok();
        http.send("PUT", "/v1/rules/p", "p(X, Y) :- e(X, Y) ; p(X, Z), e(Z, Y).")
                .ok();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private BufferedReader watch(String accept, String body) throws IOException {
        HttpURLConnection connection = (HttpURLConnection)
                URI.create(server.url() + "/v1/watch").toURL().openConnection();
        connection.setRequestProperty("Accept", accept);
        connection.setReadTimeout(30_000);
        connection.setDoOutput(true);
        connection.getOutputStream().write(body.getBytes(UTF_8));
        return new BufferedReader(new InputStreamReader(connection.getInputStream(), UTF_8));
    }

    private static String next(BufferedReader events) throws IOException {
        String line = events.readLine();
        return line != null && line.isEmpty() ? next(events) : line;
    }

    private String commit(String sql) {
        return http.sql(sql).ok().header("Hornbeam-Commit");
    }

    @Test
    void aQueryThatReadsTheClockReportsAnExpiryWithoutACommit() throws IOException {
        commit("CREATE TABLE lease AS SELECT 7 AS id, localtimestamp + INTERVAL '3' SECOND AS until");
        BufferedReader events = watch("*/*", "{\"sql\": \"SELECT id FROM lease WHERE until > localtimestamp\"}");
        assertThat(next(events)).contains("\"added\":[[7]]");
        assertThat(next(events)).contains("\"removed\":[[7]]");
    }

    @Test
    void eachCommitThatChangesTheAnswersIsAnEvent() throws IOException {
        BufferedReader events = watch("*/*", "p(1, Y)");
        assertThat(next(events))
                .endsWith("\"columns\":[{\"name\":\"Y\",\"type\":\"integer\"}],\"added\":[[2]],\"removed\":[]}");
        commit("INSERT INTO e VALUES (7, 8)");
        String added = commit("INSERT INTO e VALUES (2, 3)");
        String removed = commit("DELETE FROM e WHERE b = 3");
        assertThat(next(events)).isEqualTo("{\"commit\":" + added + ",\"added\":[[3]],\"removed\":[]}");
        assertThat(next(events)).isEqualTo("{\"commit\":" + removed + ",\"added\":[],\"removed\":[[3]]}");
        http.send("DELETE", "/v1/rules/p", "").ok();
        assertThat(next(events)).contains("\"code\":\"unknown_predicate\"");
        assertThat(next(events)).isNull();
    }

    @Test
    void sqlIsWatchedWithItsDuplicatesAsServerSentEvents() throws IOException {
        BufferedReader events =
                watch("text/event-stream", "{\"sql\": \"SELECT a FROM e WHERE a = ?\", \"params\": [1]}");
        assertThat(next(events)).startsWith("id: ");
        assertThat(next(events)).startsWith("data: {").contains("\"added\":[[1]]");
        String commit = commit("INSERT INTO e VALUES (1, 5), (1, 6)");
        assertThat(next(events)).isEqualTo("id: " + commit);
        assertThat(next(events)).endsWith("\"added\":[[1],[1]],\"removed\":[]}");
        server.close();
        assertThat(next(events)).isEqualTo("event: error");
        assertThat(next(events)).contains("shutting down");
    }

    @Test
    void mistakesAndTooManyWatchersGetAStatus() throws IOException {
        http.send("POST", "/v1/watch", "nothing(X)").problem(400, "unknown_predicate");
        http.send("POST", "/v1/watch?limit=1", "p(X, Y)").problem(400, "bad_request");
        http.send("POST", "/v1/watch", "{\"sql\": \"DELETE FROM e\"}").problem(400, "bad_request");
        assertThat(server.runningQueries()).isZero();
        BufferedReader first = watch("*/*", "p(1, 2)");
        BufferedReader second = watch("*/*", "p(2, 1)");
        assertThat(next(first) + next(second)).contains("[[true]]", "[[false]]");
        http.send("POST", "/v1/watch", "p(X, Y)").problem(429, "busy");
        http.send(
                        "DELETE",
                        "/v1/queries/"
                                + server.database().jobs().running().get(0).id(),
                        "")
                .ok();
        assertThat(next(first)).contains("\"code\":\"cancelled\"");
    }

    @Test
    void theCommandPrintsRowsUntilTheWatchEnds() {
        CompletableFuture<Cli> command = CompletableFuture.supplyAsync(
                () -> Cli.run("query", "--watch", "--db", server.url(), "p(1, Y), 6 / (Y - 3) != 0"),
                task -> new Thread(task).start());
        while (server.database().store().openLeases() > 0
                || server.database().jobs().memoryInUse() == 0
                || server.runningQueries() == 0) {
            LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
        }
        String moved = commit("UPDATE e SET b = 4");
        commit("UPDATE e SET b = 3");
        assertThat(command.join().failure(1)).contains("division by zero");
        assertThat(command.join().out())
                .startsWith("commit,change,Y\n")
                .endsWith(",+,2\n" + moved + ",-,2\n" + moved + ",+,4\n");
    }
}
