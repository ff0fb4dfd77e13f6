package dev.hornbeam.server.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.server.cli.Http;
import dev.hornbeam.server.cli.TestServer;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransactionTest {
    private static final String ROWS = "SELECT a, b FROM t ORDER BY a, b";

    private final TestServer server = new TestServer();
    private final Http http = server.http();

    TransactionTest() {
        http.sql("CREATE TABLE t (a INTEGER NOT NULL, b VARCHAR(3))").ok();
        http.sql("INSERT INTO t VALUES (1, 'x'), (1, 'x'), (2, NULL)").ok();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static Http.Reply send(Http client, String changes, String more) {
        return client.send(
                "POST", "/v1/transaction", ("{'changes': [" + changes + "]" + more + "}").replace('\'', '"'));
    }

    private long latestCommit() {
        return Long.parseLong(http.sql(ROWS).header("Hornbeam-Commit"));
    }

    @Test
    void changesApplyInOrderAndTakeATableAsASet() {
        long before = latestCommit();
        Http.Reply reply = send(http, """
                {'insert': 't', 'rows': [[1, 'x'], [3, 'y'], [3, 'y'], [2, null]]},
                {'sql': 'UPDATE t SET a = ? WHERE a = 3', 'params': [4]},
                {'delete': 'T', 'rows': [[1, 'x'], [2, null], [3, 'y'], [null, 'too long']]}""", "");
        assertThat(reply.ok().json()).hasToString("{\"commit\":" + (before + 1) + ",\"counts\":[1,1,3]}");
        assertThat(reply.header("Hornbeam-Commit")).isEqualTo(String.valueOf(before + 1));
        assertThat(http.sql(ROWS).rows()).isEqualTo("[[4,\"y\"]]");
        assertThat(send(http, "{'insert': 't', 'rows': [[4, 'y']]}", "")
                        .ok()
                        .json()
                        .get("commit")
                        .asLong())
                .as("changing nothing makes no commit")
                .isEqualTo(before + 1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'insert': 't', 'rows': [[5, 'a'], [null, 'a']]} | not_null_violation | (row 2) (change 2)
            {'insert': 't', 'rows': [[5]]}                   | arity_mismatch     | (row 1) (change 2)
            {'delete': 't', 'rows': [['one', 'x']]}          | type_mismatch      | (change 2)
            {'delete': 'u', 'rows': []}                      | unknown_table      | (change 2)
            {'delete': 't'}                                  | bad_request        | rows
            {'insert': 't', 'delete': 't', 'rows': []}       | bad_request        | one of
            {'sql': 'COMMIT'}                                | not_supported      | does not write
            {'sql': 'UPDATE t SET a = 1 / 0'}                | division_by_zero   | (change 2)
            """)
    void aBadChangeUndoesThoseBeforeIt(String change, String code, String detail) {
        String rows = http.sql(ROWS).rows();
        assertThat(send(http, "{'insert': 't', 'rows': [[9, 'z']]}, " + change, "")
                        .problem(400, code)
                        .get("detail")
                        .asText())
                .contains(detail);
        assertThat(http.sql(ROWS).rows()).isEqualTo(rows);
    }

    @Test
    void ofThoseWhoSawOneCommitOneGetsToWrite() {
        long seen = latestCommit();
        List<Integer> statuses = IntStream.range(10, 18)
                .mapToObj(a -> CompletableFuture.supplyAsync(
                        () -> send(http, "{'insert': 't', 'rows': [[" + a + ", 'z']]}", ", 'if_commit': " + seen)
                                .status(),
                        task -> new Thread(task).start()))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
        assertThat(statuses).containsOnlyOnce(200).containsOnly(200, 409);
        assertThat(http.sql("SELECT count(*) FROM t WHERE b = 'z'").rows()).isEqualTo("[[1]]");
        send(http, "", ", 'if_commit': null").problem(400, "bad_request");
    }

    @Test
    void aKeyAppliesAWriteOnceEvenAcrossARestart(@TempDir Path folder) {
        String increment = "{'sql': 'UPDATE n SET v = v + 1'}";
        String first;
        try (TestServer stored = new TestServer("--db", folder)) {
            stored.http().send("PUT", "/v1/tables/n", "v\n0\n").ok();
            Http keyed = stored.http().with("Idempotency-Key", "one");
            first = send(keyed, increment, "").ok().body();
            assertThat(send(keyed, increment, "").body()).isEqualTo(first);
        }
        try (TestServer stored = new TestServer("--db", folder)) {
            Http keyed = stored.http().with("Idempotency-Key", "one");
            Http.Reply again = send(keyed, increment, "");
            assertThat(again.body()).isEqualTo(first);
            assertThat(again.header("Idempotent-Replayed")).isEqualTo("true");
            send(keyed, increment + ", " + increment, "").problem(422, "idempotency_key_reused");
            assertThat(stored.http().sql("SELECT v FROM n").rows()).isEqualTo("[[1]]");
        }
    }

    @Test
    void aKeyIsUsedUpByAWriteThatChangedNothingButNotByOneThatFailed() {
        Http keyed = http.with("Idempotency-Key", "k");
        String delete = "{'delete': 'later', 'rows': [[7]]}";
        send(keyed, delete, "").problem(400, "unknown_table");
        http.sql("CREATE TABLE later (a INTEGER)").ok();
        send(keyed, delete, "").ok();
        http.sql("INSERT INTO later VALUES (7)").ok();
        send(keyed, delete, "").ok();
        assertThat(http.sql("SELECT a FROM later").rows()).isEqualTo("[[7]]");
    }

    @Test
    void everyRouteThatWritesHonoursAKey() {
        for (int i = 0; i < 2; i++) {
            assertThat(http.with("Idempotency-Key", "a")
                            .sql("INSERT INTO t VALUES (5, 'k') RETURNING a")
                            .rows())
                    .isEqualTo("[[5]]");
            http.with("Idempotency-Key", "b")
                    .send("POST", "/v1/tables/t", "a,b\n6,k\n")
                    .ok();
            http.with("Idempotency-Key", "c")
                    .send("POST", "/v1/script", "INSERT INTO t VALUES (7, 'k');")
                    .ok();
        }
        assertThat(http.sql("SELECT a FROM t WHERE b = 'k' ORDER BY a").rows()).isEqualTo("[[5],[6],[7]]");
    }

    @Test
    void everyAnswerAndWriteNamesItsCommit() {
        String latest = http.sql("INSERT INTO t VALUES (8, 'c')").header("Hornbeam-Commit");
        assertThat(Stream.concat(
                        Stream.of("/v1/query", "/v1/explain", "/v1/why", "/v1/transform")
                                .map(path -> http.send("POST", path, "t(8, c)")),
                        Stream.of("/v1/tables", "/v1/tables/t", "/v1/rules", "/v1/rules/demo", "/v1/backup")
                                .map(http::get)))
                .allSatisfy(reply ->
                        assertThat(reply.ok().header("Hornbeam-Commit")).isEqualTo(latest));
        assertThat(http.send("PUT", "/v1/rules/r", "r(1).").header("Hornbeam-Commit"))
                .isEqualTo(String.valueOf(Long.parseLong(latest) + 1));
    }

    @Test
    void anAnswerThatIsKeptStillSaysThatItWasCutShort() {
        for (int i = 0; i < 2; i++) {
            Http.Reply reply = http.with("Idempotency-Key", "k")
                    .with("Accept", "text/csv")
                    .send("POST", "/v1/sql?limit=1", "DELETE FROM t RETURNING a");
            assertThat(reply.ok().body().lines()).hasSize(2);
            assertThat(reply.header("Hornbeam-Truncated")).isEqualTo("true");
        }
    }
}
