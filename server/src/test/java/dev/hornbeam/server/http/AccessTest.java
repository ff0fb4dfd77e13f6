package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hornbeam.server.cli.Cli;
import dev.hornbeam.server.cli.Http;
import dev.hornbeam.server.cli.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AccessTest {
    @TempDir
    Path folder;

    private TestServer guarded() throws IOException {
        return new TestServer(
                "--token-file",
                Files.writeString(folder.resolve("w"), "s3cret\n"),
                "--read-token-file",
                Files.writeString(folder.resolve("r"), "look"));
    }

    @Test
    void aTokenIsNeededForAllButHealth() throws IOException {
        try (TestServer server = guarded()) {
            server.http().get("/healthz").ok();
            for (String path : List.of("/v1/tables", "/v1/query?q=road(A,B,C)", "/metrics", "/v1/backup")) {
                server.http().get(path).problem(401, "unauthorized");
                server.http().with("Authorization", "Bearer s3cre").get(path).problem(401, "unauthorized");
                server.http().with("Authorization", "Bearer s3cret").get(path).ok();
            }
            assertThat(Cli.run("rules", "list", "--db", server.url()).failure(4))
                    .contains("--token-file");
            assertThat(Cli.run("rules", "list", "--db", server.url(), "--token-file", folder.resolve("r"))
                            .ok())
                    .isEqualTo("demo\n");
        }
    }

    @Test
    void theReadTokenCannotWriteByAnyRoute() throws IOException, SQLException {
        try (TestServer server = guarded()) {
            Http reader = server.http().with("Authorization", "Bearer look");
            for (String route : List.of(
                    "PUT /v1/tables/t",
                    "POST /v1/tables/road",
                    "DELETE /v1/tables/road",
                    "PUT /v1/rules/r",
                    "DELETE /v1/rules/demo",
                    "POST /v1/script",
                    "POST /v1/restore")) {
                reader.send(route.substring(0, route.indexOf(' ')), route.substring(route.indexOf(' ') + 1), "p(1).")
                        .problem(403, "forbidden");
            }
            try (Connection connection =
                            DriverManager.getConnection("jdbc:hornbeam:" + server.url(), "anyone", "look");
                    Statement statement = connection.createStatement()) {
                connection.setReadOnly(false);
                for (String write : List.of(
                        "DELETE FROM road",
                        "/* x */ UPDATE road SET km = 0",
                        "CREATE TABLE t AS SELECT 1 AS a",
                        "DROP RULES demo",
                        "CREATE RULES r AS $$ p(1). $$")) {
                    reader.sql(write).problem(403, "forbidden");
                    assertThat(catchThrowableOfType(SQLException.class, () -> statement.execute(write))
                                    .getSQLState())
                            .isEqualTo("25006");
                }
                statement.addBatch("DELETE FROM road");
                assertThatThrownBy(statement::executeBatch).hasMessageContaining("may only read");
            }
            assertThat(reader.sql("SELECT count(*) FROM road").rows()).isEqualTo("[[7]]");
        }
    }

    @Test
    void noTokenReachesTheLogOrAnAnswer() throws IOException {
        PrintStream usual = System.err;
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        System.setErr(new PrintStream(log, true, UTF_8));
        try (TestServer server = guarded()) {
            for (String header : List.of(
                    "Bearer s3cret",
                    "Bearer s3cret2",
                    "Basic s3cret",
                    "Bearer s3cret\0",
                    "Bearer " + "s3cret".repeat(20_000))) {
                try (Socket socket = server.http()
                        .raw("POST /v1/query HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nAuthorization: "
                                + header + "\r\n\r\n")) {
                    assertThat(socket.getInputStream().readNBytes(12))
                            .asString(UTF_8)
                            .startsWith("HTTP/1.1 4");
                }
            }
            assertThat(server.http()
                            .with("Authorization", "Bearer s3cret2")
                            .get("/v1/tables")
                            .body())
                    .doesNotContain("s3cret");
            org.slf4j.LoggerFactory.getLogger(AccessTest.class).error("the log is being read");
        } finally {
            System.setErr(usual);
        }
        assertThat(log.toString(UTF_8)).contains("the log is being read").doesNotContain("s3cret");
    }

    @Test
    void theTokenIsTheJdbcPassword() throws IOException, SQLException {
        try (TestServer server = guarded()) {
            assertThat(catchThrowableOfType(SQLException.class, server::connect).getSQLState())
                    .isEqualTo("28000");
            String stock = "jdbc:avatica:remote:url=" + server.url()
                    + "/avatica;serialization=protobuf;authentication=BASIC;avatica_user=u;avatica_password=s3cret";
            try (Connection connection = DriverManager.getConnection(stock)) {
                assertThat(connection.createStatement().executeUpdate("DELETE FROM road"))
                        .isEqualTo(7);
            }
        }
    }

    @Test
    void aJdbcConnectionBelongsToItsToken() throws IOException {
        try (TestServer server = guarded()) {
            server.http()
                    .with("Authorization", "Bearer s3cret")
                    .send("POST", "/avatica/json", "{\"request\": \"openConnection\", \"connectionId\": \"c\"}")
                    .ok();
            assertThat(server.http()
                            .with("Authorization", "Bearer look")
                            .send(
                                    "POST",
                                    "/avatica/json",
                                    "{\"request\": \"createStatement\", \"connectionId\": \"c\"}")
                            .body())
                    .contains("does not know this connection");
        }
    }

    @Test
    void webPagesAreKeptOut() throws IOException {
        try (TestServer server = new TestServer()) {
            server.http().with("Origin", server.url()).sql("SELECT 1").ok();
            server.http()
                    .with("Origin", "http://elsewhere.example")
                    .sql("DELETE FROM road")
                    .problem(403, "forbidden");
            server.http().with("Origin", "null").sql("DELETE FROM road").problem(403, "forbidden");
            server.http().with("Sec-Fetch-Site", "cross-site").get("/v1/tables").problem(403, "forbidden");
            try (Socket rebound = server.http()
                    .raw("GET /v1/tables HTTP/1.1\r\nHost: elsewhere.example\r\nConnection: close\r\n\r\n")) {
                assertThat(new String(rebound.getInputStream().readAllBytes(), UTF_8))
                        .startsWith("HTTP/1.1 403");
            }
        }
    }

    @Test
    void sqlReachesNeitherFilesNorJava() throws IOException {
        Path secret = Files.writeString(folder.resolve("secret.csv"), "a\nhidden\n");
        try (TestServer server = new TestServer()) {
            for (String sql : List.of(
                    "SELECT * FROM CSVREAD('%s')",
                    "SELECT FILE_READ('%s')",
                    "RUNSCRIPT FROM '%s'",
                    "COPY road FROM '%s'",
                    "CREATE ALIAS f FOR 'java.lang.System.getenv' -- %s",
                    "CREATE FUNCTION f AS 'java.io.File' USING JAR '%s'")) {
                assertThat(server.http()
                                .sql(sql.replace("%s", secret.toString()))
                                .status())
                        .as(sql)
                        .isEqualTo(400);
            }
            server.http().sql("SELECT SYSTEM_USER").problem(400, "unknown_column");
        }
    }

    @Test
    void aClientsPropertiesAreDiscarded() {
        try (TestServer server = new TestServer()) {
            Http.Reply opened = server.http().send("POST", "/avatica/json", """
                    {"request": "openConnection", "connectionId": "c", "info": {"model": "inline:{version: 1, schemas: [{type: 'custom', name: 'x', factory: 'no.Such'}]}"}}""");
            assertThat(opened.json().get("response").asText()).isEqualTo("openConnection");
        }
    }

    @Test
    void tlsComesFromAKeyStore() throws Exception {
        Path keys = TestServer.keyStore(folder);
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(KeyStore.getInstance(keys.toFile(), TestServer.KEY_PASSWORD.toCharArray()));
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        try (TestServer server = new TestServer(
                "--key-store",
                keys,
                "--key-store-password-file",
                Files.writeString(folder.resolve("password"), TestServer.KEY_PASSWORD))) {
            assertThat(server.url()).startsWith("https://");
            assertThat(HttpClient.newBuilder()
                            .sslContext(context)
                            .build()
                            .send(
                                    HttpRequest.newBuilder(URI.create(server.url() + "/healthz"))
                                            .build(),
                                    HttpResponse.BodyHandlers.ofString())
                            .body())
                    .contains("ok");
        }
    }
}
