package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sqlite.JDBC;

class ServedFolderTest {
    @TempDir
    Path folder;

    @Test
    void aCommandFindsTheServerOfItsFolderOrOfAHostAndPort() throws IOException {
        Path db = folder.resolve("db");
        try (TestServer server = new TestServer("--db", db)) {
            Cli.run("load", Files.writeString(folder.resolve("e.csv"), "a,b\n1,2\n"), "--db", db)
                    .ok();
            assertThat(server.http().query("e(A, B)").rows()).isEqualTo("[[1,2]]");
            String hostAndPort = server.url().replace("http://", "");
            for (String address : List.of(
                    hostAndPort, "jdbc:hornbeam:" + server.url(), "postgresql://" + hostAndPort + "/hornbeam")) {
                assertThat(Cli.run("query", "e(A, B)", "--db", address).rows()).containsExactly("1,2");
            }
            Path script = Files.writeString(folder.resolve("s.sql"), "BEGIN;\nDELETE FROM e; SELECT a,\n nope FROM e;");
            assertThat(Cli.run("sql", "--file", script, "--db", db).failure(1)).contains("s.sql:3:2");
        }
    }

    @Test
    void anSqliteFileGoesToTheServerWithTheRowsInItsLog() throws SQLException {
        Path file = folder.resolve("app.db");
        try (TestServer server = new TestServer();
                Connection application = JDBC.createConnection("jdbc:sqlite:" + file, new Properties());
                Statement statement = application.createStatement()) {
            statement.executeUpdate(
                    "PRAGMA journal_mode = WAL; CREATE TABLE w (a); INSERT INTO w VALUES (1); PRAGMA wal_checkpoint(TRUNCATE); INSERT INTO w VALUES (2)");
            Cli.run("load", file, "--db", server.url()).ok();
            assertThat(Cli.run("query", "w(A)", "--db", server.url()).rows()).containsExactlyInAnyOrder("1", "2");
        }
    }

    @Test
    void theAddressThatAKilledServerLeftIsNotFollowed() throws IOException {
        Path db = Files.createDirectory(folder.resolve("db"));
        try (TestServer other = new TestServer()) {
            Files.writeString(db.resolve("server.url"), other.url());
            try (Database held = Database.open(db, Settings.standard())) {
                assertThat(Cli.run("sql", "DELETE FROM road", "--db", db).failure(4))
                        .contains("in use");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "% paths\npath(X, Y) :- edge(X, Y).\n",
                "edge(a, b).\nedge(b, c).\n",
                ":- dynamic p/1.\n",
                "/* a,b */ p(X)\n  :- q(X)."
            })
    void loadingRulesPointsToRulesPut(String text) throws IOException {
        Path rules = Files.writeString(folder.resolve("paths.dl"), text);
        assertThat(Cli.run("load", rules, "--db", folder.resolve("db")).failure(1))
                .contains("rules put paths");
        assertThat(folder.resolve("db")).doesNotExist();
    }
}
