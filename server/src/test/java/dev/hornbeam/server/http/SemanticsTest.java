package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.server.cli.Http;
import dev.hornbeam.server.cli.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What RFC 9110 asks of every route. */
class SemanticsTest {
    private final TestServer server =
            new TestServer("--client-idle", "0.5", "--public-url", "https://db.example.com:443/data");
    private final Http http = server.http();

    SemanticsTest() {
        http.send("PUT", "/v1/tables/t", "a\n1\n2\n").ok();
        http.send("PUT", "/v1/rules/r", "r(1).").ok();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private String raw(String head, byte[] body) throws IOException {
        try (Socket socket = http.raw(head + "\r\nConnection: close\r\n\r\n")) {
            socket.getOutputStream().write(body);
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    private String post(String path, String header, byte[] body) throws IOException {
        return raw(
                "POST " + path + " HTTP/1.1\r\nHost: localhost\r\n" + header + "\r\nContent-Length: " + body.length,
                body);
    }

    private void assertNothingChanged() {
        assertThat(http.sql("SELECT a FROM t ORDER BY a").rows()).isEqualTo("[[1],[2]]");
        assertThat(http.get("/v1/rules/r").ok().body()).isEqualTo("r(1).");
    }

    @Test
    void whatARouteWouldNotReadIsRefused() throws IOException {
        for (String path : List.of("/v1/tables/t", "/v1/rules/r")) {
            http.send("DELETE", path, "a\n1\n").problem(400, "bad_request");
            http.send("DELETE", path + "?a=1", "").problem(400, "bad_request");
            http.send("GET", path, "a").problem(400, "bad_request");
            http.with("Content-Range", "bytes 4-7/8")
                    .send("PUT", path, "a\n3\n")
                    .problem(400, "bad_request");
            http.with("Content-Encoding", "br").send("PUT", path, "a\n3\n").problem(415, "unsupported_media_type");
            assertThat(raw(
                            "DELETE " + path + " HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked",
                            "1\r\na\r\n0\r\n\r\n".getBytes(UTF_8)))
                    .startsWith("HTTP/1.1 400");
        }
        http.with("If-Match", "\"x\"").sql("DELETE FROM t").problem(412, "precondition_failed");
        http.send("POST", "/v1/sql?q=SELECT+1", "DELETE FROM t").problem(400, "bad_request");
        assertNothingChanged();
    }

    @ParameterizedTest
    @CsvSource({"/v1/tables/t, a", "/v1/rules/r, r(3)."})
    void writesAndReadsAreConditional(String path, String body) {
        String tag = http.get(path).header("ETag");
        assertThat(http.with("If-None-Match", "\"other\", W/" + tag).get(path).status())
                .isEqualTo(304);
        http.with("If-None-Match", "*").send("PUT", path, body).problem(412, "precondition_failed");
        http.with("If-Match", "\"other\"").send("DELETE", path, "").problem(412, "precondition_failed");
        http.with("If-Match", "W/" + tag).send("PUT", path, body).problem(412, "precondition_failed");
        http.with("If-Match", "*").send("PUT", path + "2", body).problem(412, "precondition_failed");
        http.with("If-Match", tag.replace("\"", "")).send("PUT", path, body).problem(400, "bad_request");
        assertNothingChanged();
        String next = http.with("If-Match", tag).send("PUT", path, body).ok().header("ETag");
        assertThat(http.get(path).header("ETag")).isEqualTo(next).isNotEqualTo(tag);
        http.with("If-Match", tag).send("PUT", path, body).problem(412, "precondition_failed");
        http.with("If-None-Match", "*").send("PUT", path + "2", body).ok();
    }

    @Test
    void aTableNeverHasOneTagForOtherRows(@TempDir Path folder) {
        Set<String> tags = new HashSet<>();
        for (int restart = 0; restart < 2; restart++) {
            try (TestServer stored = new TestServer("--db", folder)) {
                for (String change : List.of(
                        "CREATE TABLE x (a INT)",
                        "INSERT INTO x VALUES (1), (2)",
                        "UPDATE x SET a = 3 WHERE a = 1",
                        "DELETE FROM x WHERE a = 2",
                        "ALTER TABLE x RENAME COLUMN a TO b",
                        "ALTER TABLE x ADD COLUMN c INT")) {
                    stored.http().sql(change).ok();
                    assertThat(tags.add(stored.http().get("/v1/tables/x").header("ETag")))
                            .as(change)
                            .isTrue();
                }
                stored.http().sql("DROP TABLE x").ok();
            }
        }
    }

    @Test
    void headAndOptionsAreAnswered() {
        for (String path :
                List.of("/", "/healthz", "/v1/tables/t", "/v1/query?q=t(A)", "/v1/watch?q=t(A)", "/v1/backup")) {
            Http.Reply reply = http.send("HEAD", path, "").ok();
            assertThat(reply.body()).isEmpty();
            assertThat(reply.header("Content-Type")).isNotEmpty();
        }
        assertThat(http.send("HEAD", "/v1/tables/none", "").status()).isEqualTo(404);
        assertThat(http.send("OPTIONS", "/v1/rules/r", "").header("Allow")).isEqualTo("GET, HEAD, PUT, DELETE");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            text/csv;q=0, application/json          | application/json
            text/csv; Q=0.0                         | application/json
            text/csv;q=0.5, application/json        | application/json
            application/json;q=0.2, text/csv;q=0.3  | text/csv
            application/json, text/csv              | text/csv
            TEXT/CSV;header=present, */*            | text/csv
            application/json;q=0, text/*            | text/csv
            application/ndjson, */*;q=0.1           | application/x-ndjson
            application/*                           | application/json
            text/html                               | application/json
            application/json;q=0                    | application/problem+json
            */*;q=0                                 | application/problem+json
            """)
    void acceptIsReadWithItsQualities(String accept, String type) {
        assertThat(http.with("Accept", accept).query("t(A)").header("Content-Type"))
                .startsWith(type);
    }

    @Test
    void aBodyIsReadAsItsHeadersSay() throws IOException {
        assertThat(post(
                        "/v1/sql",
                        "Content-Type: text/plain; Charset=\"ISO-8859-1\"",
                        "SELECT 'Ã©'".getBytes(ISO_8859_1)))
                .contains("[[\"Ã©\"]]");
        post("/v1/tables/u", "Content-Type: text/csv; charset=iso-8859-2", "a\nč\n".getBytes("ISO-8859-2"));
        post(
                "/v1/script",
                "Content-Type: text/plain; charset=iso-8859-2",
                "INSERT INTO u VALUES ('ř');".getBytes("ISO-8859-2"));
        assertThat(http.sql("SELECT a FROM u ORDER BY a").rows()).isEqualTo("[[\"č\"],[\"ř\"]]");
        http.with("Content-Type", "text/plain; charset=klingon").query("t(A)").problem(415, "unsupported_media_type");
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write("t(1)".getBytes(UTF_8));
        }
        assertThat(post("/v1/query", "Content-Encoding: gzip", packed.toByteArray()))
                .contains("[[true]]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/v1/tables/t", "/v1/rules/r"})
    void aStalledUploadTimesOut(String path) throws IOException {
        assertThat(raw("PUT " + path + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100", "a\n7\n".getBytes(UTF_8)))
                .startsWith("HTTP/1.1 408")
                .contains("request_timeout");
        assertNothingChanged();
    }

    @Test
    void anAnswerThatFailsWithoutChunksEndsInAReset() throws IOException {
        String sql = "SELECT 1 / (50000 - i) FROM generate_series(1, 50000) AS s(i)";
        try (Socket socket = http.raw("POST /v1/sql HTTP/1.0\r\nAccept: application/x-ndjson\r\nContent-Length: "
                + sql.length() + "\r\n\r\n" + sql)) {
            assertThatThrownBy(() -> socket.getInputStream().readAllBytes()).isInstanceOf(SocketException.class);
        }
    }

    @Test
    void thePublicAddressIsTheServersOwn() throws IOException {
        String head = "GET /v1/tables HTTP/1.1\r\nHost: %s\r\nOrigin: %s";
        assertThat(raw(head.formatted("localhost", "https://db.example.com"), new byte[0]))
                .startsWith("HTTP/1.1 200");
        assertThat(raw(head.formatted("db.example.com", "https://db.example.com"), new byte[0]))
                .startsWith("HTTP/1.1 200");
        assertThat(raw(head.formatted("localhost", "http://db.example.com"), new byte[0]))
                .startsWith("HTTP/1.1 403");
        assertThat(raw(head.formatted("localhost", "https://db.example.com.example.org"), new byte[0]))
                .startsWith("HTTP/1.1 403");
    }
}
