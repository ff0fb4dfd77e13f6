package dev.hornbeam.server.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.hornbeam.server.cli.Eventually;
import dev.hornbeam.server.cli.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sqlline.SqlLine;

class RealClientsTest {
    private static final String BOSSES = "SELECT boss FROM reports_to WHERE person = ? ORDER BY boss";

    @ParameterizedTest
    @ValueSource(strings = {"/avatica;serialization=protobuf", "/avatica/json"})
    void theStockAvaticaDriver(String ending) throws SQLException {
        try (TestServer server = new TestServer();
                Connection connection =
                        DriverManager.getConnection("jdbc:avatica:remote:url=" + server.url() + ending)) {
            assertThat(Jdbc.query(connection, BOSSES, "eli")).containsExactly("ada", "bo");
            assertThat(Jdbc.query(connection, "SELECT * FROM road a, road b, road c, road d"))
                    .hasSize(7 * 7 * 7 * 7);
            assertThat(
                            Jdbc.query(
                                    connection,
                                    "SELECT DATE '2026-01-31', TIMESTAMP '2026-01-31 10:00:00', 12345678901234567890.25, 1e0 / 4, true"))
                    .containsExactly("2026-01-31,2026-01-31 10:00:00.000,12345678901234567890.25,0.25,true");
            assertThat(Jdbc.rows(connection.getMetaData().getTables(null, null, "road", null)))
                    .hasSize(1);
            assertThat(Jdbc.failure(connection, "SELECT * FROM nowhere").getSQLState())
                    .isEqualTo("42S02");
            connection.setAutoCommit(false);
            Jdbc.run(connection, "DELETE FROM employee");
            connection.rollback();
            Jdbc.run(connection, "INSERT INTO road VALUES ('a', 'b', 1)", "INSERT INTO road VALUES ('a', 'b', 1)");
            connection.commit();
            assertThat(Jdbc.query(connection, "SELECT (SELECT count(*) FROM road), count(*) FROM employee"))
                    .containsExactly("9,8");
        }
    }

    @Test
    void aPoolOutlivesTheServersExpiry() throws SQLException {
        try (TestServer server = new TestServer("--connection-idle", "2");
                HikariDataSource pool = new HikariDataSource()) {
            pool.setJdbcUrl("jdbc:hornbeam:" + server.url());
            pool.setMaximumPoolSize(2);
            for (int round = 0; round < 2; round++) {
                Eventually.holds("all have expired", () -> server.http().metric("hornbeam_jdbc_connections") == 0);
                try (Connection connection = pool.getConnection()) {
                    assertThat(Jdbc.query(connection, BOSSES, "eli")).containsExactly("ada", "bo");
                }
            }
        }
    }

    @Test
    void sqlline(@TempDir Path folder) throws IOException {
        Path script = Files.writeString(
                folder.resolve("script.sql"),
                "!dbinfo\n!tables\n!columns road\n!primarykeys employee\nINSERT INTO employee VALUES ('ivy', 'x', 'hal');\nSELECT c2 FROM team_size AS t (boss, c2) WHERE boss = 'ada';\n");
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (TestServer server = new TestServer()) {
            SqlLine sqlline = new SqlLine();
            sqlline.setOutputStream(out);
            sqlline.setErrorStream(out);
            String[] arguments = {
                "-u",
                "jdbc:hornbeam:" + server.url(),
                "-n",
                "me",
                "-p",
                "",
                "--outputformat=csv",
                "--historyFile=" + folder.resolve("history"),
                "--run=" + script
            };
            assertThat(sqlline.begin(arguments, InputStream.nullInputStream(), false))
                    .as(out.toString(UTF_8))
                    .isEqualTo(SqlLine.Status.OK);
        }
        assertThat(out.toString(UTF_8))
                .contains(
                        "Hornbeam JDBC driver",
                        "'reports_to','VIEW'",
                        "'road','km'",
                        "'employee','name','1'",
                        "1 row affected",
                        "'8'");
    }
}
