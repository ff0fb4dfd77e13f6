package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.sql.statement.SqlStatement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RemoteSessionTest {
    private final TestServer server = new TestServer();
    private final ServerClient client = new ServerClient(server.url(), "");
    private final Backend backend = new RemoteBackend(client);

    @BeforeEach
    void start() {
        backend.startSession();
    }

    @AfterEach
    void stop() {
        backend.close();
        server.close();
    }

    private String sql(String text) {
        try (Result result =
                backend.sql(SqlStatement.parse(new Source("<sql>", text)), List.of(), List.of(), Duration.ZERO)) {
            return result.toList().toString();
        }
    }

    private String goal(String text) {
        try (Result result = backend.query(new Source("<goal>", text), List.of(), QueryOptions.DEFAULT)) {
            return result.toList().toString();
        }
    }

    private void loseSession() {
        server.http().send("DELETE", "/v1/sessions/" + client.session(), "").ok();
    }

    @Test
    void whatAFunctionSetsOrDrawsLastsUntilTheNextStatement() {
        sql("CREATE SEQUENCE s START 7");
        sql("SELECT nextval('s')");
        sql("SELECT set_config('my.name', 'x', false)");
        assertThat(sql("SELECT currval('s'), current_setting('my.name')")).isEqualTo("[[7, x]]");
    }

    @Test
    void aSessionThatHeldNothingIsReplacedUnnoticed() {
        sql("SELECT 1");
        loseSession();
        sql("INSERT INTO road VALUES ('x', 'y', 1)");
        loseSession();
        assertThat(goal("road(x, Y, _)")).isEqualTo("[[y]]");
        assertThat(sql("SELECT count(*) FROM road WHERE src = 'x'")).isEqualTo("[[1]]");
    }

    @Test
    void lostSettingsAreReportedOnce() {
        sql("SET lock_timeout = 5");
        loseSession();
        assertThatThrownBy(() -> goal("X = 1")).hasMessageContaining("the session has ended");
        assertThat(goal("X = 1")).isEqualTo("[[1]]");
    }

    @Test
    void afterALostTransactionNothingRunsUntilTheUserEndsIt() {
        sql("BEGIN");
        loseSession();
        for (String statement : List.of("DELETE FROM road", "DELETE FROM road", "COMMIT")) {
            assertThat(backend.isInTransaction()).isTrue();
            assertThatThrownBy(() -> sql(statement)).hasMessageContaining("the session has ended");
        }
        assertThat(backend.isInTransaction()).isFalse();
        assertThat(goal("road(oslo, trondheim, _)")).isEqualTo("[[true]]");
    }

    @Test
    void progressIsThatOfItsOwnQueryAndNotOfAnEqualOne() {
        String sleep = "SELECT pg_sleep(100)";
        sql("SELECT 1");
        CompletableFuture<?> other =
                CompletableFuture.runAsync(() -> server.http().sql(sleep), task -> new Thread(task).start());
        Eventually.holds("the other runs", () -> server.runningQueries() == 1);
        CompletableFuture<?> own = CompletableFuture.runAsync(
                () -> assertThatThrownBy(() -> sql(sleep)).hasMessageContaining("cancel"),
                task -> new Thread(task).start());
        Eventually.holds("its own runs", () -> backend.progress().isPresent());
        server.database().jobs().running().get(1).budget().cancel();
        own.join();
        Eventually.holds("only the other runs", () -> server.runningQueries() == 1);
        assertThat(backend.progress()).isEmpty();
        server.database().jobs().running().get(0).budget().cancel();
        other.join();
    }
}
