package dev.hornbeam.clients;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The scripts make their own assertions. {@code -Dpython3=PATH} tries another Python, with its own releases of the libraries. */
class ScriptsTest extends Served {
    @ParameterizedTest
    @ValueSource(strings = {"psycopg", "asyncpg", "sqlalchemy"})
    void python(String library) throws IOException {
        assertThat(run("python3", "-B", library + "_client.py")).containsPattern("Ran [1-9].*\\s+OK");
    }

    @Test
    void node() throws IOException {
        assertThat(run("node", "node_client.js")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple", "extended", "prepared"})
    void pgbench(String mode) throws IOException {
        run(
                "psql",
                "-Xc",
                "CREATE OR REPLACE TABLE account AS SELECT id, 0 AS balance FROM generate_series(1, 10) id; CREATE OR REPLACE TABLE history (client integer)");
        assertThat(run("pgbench", "-n", "-M", mode, "-c", "4", "-t", "50", "-f", "pgbench.sql"))
                .contains("processed: 200/200");
        assertThat(
                        run(
                                "psql",
                                "-XAtc",
                                "SELECT sum(balance), sum(balance) FILTER (WHERE id = 1) = 2 * (SELECT count(*) FROM history) FROM account"))
                .isEqualTo("400|t\n");
    }
}
