package dev.hornbeam.server.postgresql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.server.cli.Cli;
import dev.hornbeam.server.cli.Eventually;
import dev.hornbeam.server.cli.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What one client does must neither stop the others nor show to them. */
class NeighboursTest {
    private static final String LONG = "repeat('a', 5000000)";

    /** Each would take minutes if it were left to run, or ran in quadratic time. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT strpos(" + LONG + ", repeat('a', 500000) || 'b')",
                "SELECT replace(" + LONG + ", repeat('a', 500000) || 'b', '') = ''",
                "SELECT " + LONG + " LIKE '%' || repeat('a_', 20000) || 'b%'",
                "SELECT " + LONG + " ~ (repeat('[ab]', 20000) || 'c')",
                "SELECT length(translate(" + LONG + ", repeat('b', 500000), ''))",
                "SELECT length(ltrim(" + LONG + ", repeat('b', 500000) || 'a'))",
                "SELECT 1 AS x WHERE current_setting(repeat('Σ', 200000), true) IS NULL",
                "SELECT json_exists('[' || repeat('1,', 300000) || '1]', '$[?(@ in $[*])]')",
                "CREATE TABLE c(t TEXT CHECK (t !~ (repeat('[ab]', 20000) || 'c'))); INSERT INTO c VALUES (" + LONG
                        + ")"
            })
    void workOnLongTextsEndsOrHeedsTheTimeout(String sql) throws IOException {
        try (TestServer server = new TestServer("--timeout", 0.3);
                Wire wire = Wire.admitted(server.url())) {
            assertThat(wire.query(sql)).containsAnyOf("C SELECT 1", "E 57014");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT json_query('[' || repeat('{},', 1000000) || '1]', '$[0]')",
                "SELECT length(json_query(repeat('[', 400) || repeat(']', 400), '$..*..*..*..*'))",
                "SELECT length(json_array(repeat(chr(1), 3000000)))",
                "SELECT length(json_arrayagg(repeat(chr(1), 1000000))) FROM generate_series(1, 3)",
                "SELECT cardinality(string_to_array(repeat('a,', 1000000), ','))"
            })
    void whatFunctionsAllocateIsCharged(String sql) throws IOException {
        try (TestServer server = new TestServer("--query-memory", "24m");
                Wire wire = Wire.admitted(server.url())) {
            assertThat(wire.query(sql)).contains("E 53200");
        }
    }

    @Test
    void writersThatWaitForALockHoldUpNoReader() throws IOException {
        try (TestServer server = new TestServer("--max-queries", 2, "--max-queue", 4);
                Wire holder = Wire.admitted(server.url())) {
            assertThat(holder.query("BEGIN; LOCK road")).endsWith("Z T");
            List<Wire> writers = new ArrayList<>();
            for (int i = 1; i <= 8; i++) {
                writers.add(
                        Wire.admitted(server.url()).add('Q', "DELETE FROM road").send());
                Eventually.holds("it waits", () -> server.http().metric("hornbeam_queries_blocked") == writers.size());
            }
            server.http().sql("SELECT 1").ok();
            assertThat(holder.query("ROLLBACK")).endsWith("Z I");
            for (Wire writer : writers) {
                try (writer) {
                    assertThat(writer.answers()).endsWith("Z I");
                }
            }
        }
    }

    @Test
    void aTemporaryTableIsItsConnectionsAlone() throws IOException, SQLException {
        try (TestServer server = new TestServer();
                Wire owner = Wire.admitted(server.url());
                Wire other = Wire.admitted(server.url());
                Connection driver = server.connect();
                Statement statement = driver.createStatement()) {
            assertThat(owner.query("CREATE TEMP TABLE secret AS SELECT 1 AS x")).endsWith("Z I");
            statement.execute("CREATE TEMP TABLE hidden AS SELECT 1 AS x");
            statement.execute("SELECT * FROM hidden");
            for (int session = 0; session < 6; session++) {
                for (String table : List.of("secret", "hidden")) {
                    assertThat(other.query("SELECT * FROM pg_temp_" + session + "." + table))
                            .anyMatch(answer -> answer.startsWith("E "));
                    assertThat(server.http()
                                    .get("/v1/tables/pg_temp_" + session + "." + table)
                                    .status())
                            .isEqualTo(404);
                }
            }
            assertThat(server.http().sql("CREATE TEMP TABLE hidden(x INT)").ok().body())
                    .contains("has ended with this statement");
            assertThat(server.http().sql("SELECT * FROM hidden").status()).isGreaterThanOrEqualTo(400);
            assertThat(server.http().get("/v1/tables").body()
                            + server.http()
                                    .sql("SELECT table_name FROM information_schema.tables")
                                    .rows()
                            + other.query("SELECT relname FROM pg_class"))
                    .contains("road")
                    .doesNotContain("secret", "hidden");
        }
    }

    @Test
    void aCheckMeansWhatItDidToItsAuthor() throws IOException {
        try (TestServer server = new TestServer();
                Wire wire = Wire.admitted(server.url())) {
            wire.query("CREATE TABLE shift(d DATE CHECK (extract(dow FROM d) BETWEEN 1 AND 5))");
            assertThat(wire.query("INSERT INTO shift VALUES ('2026-01-30')"))
                    .as("a Friday")
                    .contains("C INSERT 0 1");
            assertThat(wire.query("INSERT INTO shift VALUES ('2026-02-01')"))
                    .as("a Sunday")
                    .contains("E 23514");
            server.http().sql("INSERT INTO shift VALUES (DATE '2026-01-30')").ok();
        }
    }

    @Test
    void tokensDoNotLeaveLoopbackInTheClearUnasked(@TempDir Path folder) throws IOException {
        Path token = Files.writeString(folder.resolve("token"), "0123456789abcdef0123456789abcdef");
        assertThat(Cli.run("serve", "--demo", "--host", "192.0.2.1", "--token-file", token)
                        .failure(2))
                .contains("--key-store", "--plaintext");
    }
}
