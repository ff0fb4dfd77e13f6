package dev.hornbeam.server.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.testing.PostgresqlServer;
import dev.hornbeam.server.cli.Cli;
import dev.hornbeam.server.jdbc.Jdbc;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Loads from a real PostgreSQL, which it starts in a temporary folder. */
@Tag("slow")
class PostgresIT {
    private static final String ROWS = """
            1,"tab\tand
            line; \\ 'quoted' 東京",12345678901234567890.5,true,2026-01-31,2026-01-31 10:00:00,
            2,"",,false,,,1
            3,,-0.25,,,,2
            """;

    @TempDir
    static Path cluster;

    private static PostgresqlServer server;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws Exception {
        server = PostgresqlServer.start(cluster);
        try (Connection connection = DriverManager.getConnection(server.url())) {
            Jdbc.run(connection, """
                    CREATE TABLE "Part" (id serial PRIMARY KEY, name text, price numeric, sold boolean DEFAULT false, day date, at timestamp, parent int REFERENCES "Part");
                    INSERT INTO "Part" VALUES (1, E'tab\\tand\\nline; \\\\ ''quoted'' 東京', 12345678901234567890.5, true, '2026-01-31', '2026-01-31 10:00', NULL),
                      (2, '', NULL, false, NULL, NULL, 1), (3, NULL, -0.25, NULL, NULL, NULL, 2);
                    CREATE INDEX by_name ON "Part" (name);
                    CREATE VIEW cheap AS SELECT * FROM "Part" WHERE price < 1;
                    CREATE FUNCTION one() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';""");
        }
    }

    @AfterAll
    static void stop() throws Exception {
        if (server != null) {
            server.close();
        }
    }

    private void assertLoaded() {
        assertThat(Cli.run("query", "part(A, B, C, D, E, F, G)", "--sort", "--db", folder)
                        .ok())
                .isEqualTo("A,B,C,D,E,F,G\n" + ROWS);
    }

    @Test
    void loadsAQuery() throws Exception {
        Jar.run(Jar.command(
                        "-Xmx256m",
                        "load",
                        "--from",
                        server.url(),
                        "--select",
                        "SELECT * FROM \"Part\"",
                        "--table",
                        "part",
                        "--db",
                        folder))
                .ok();
        assertLoaded();
        assertThat(Cli.run("load", "--from", server.url(), "--select", "SELECT * FROM nothing", "--db", folder)
                        .failure(1))
                .contains("\"nothing\" does not exist");
    }

    @Test
    void aQueryLosesNoInstantAndNoNumber() throws Exception {
        Cli.run("sql", "CREATE TABLE t(at TIMESTAMP, x TEXT)", "--db", folder).ok();
        String select = "SELECT timestamptz '2026-06-01 12:00+02' AS at, 7 AS x, 'NaN'::float8 AS f, 5 AS n";
        assertThat(Jar.run(Jar.command(
                                "-Duser.timezone=Asia/Tokyo",
                                "load",
                                "--from",
                                server.url(),
                                "--select",
                                select,
                                "--table",
                                "t",
                                "--replace",
                                "--type",
                                "n=text",
                                "--db",
                                folder))
                        .ok())
                .contains("t(at: timestamp, x: text, f: text, n: text)", "holds NaN");
        assertThat(Cli.run("sql", "SELECT * FROM t", "--db", folder).rows())
                .containsExactly("2026-06-01 10:00:00,7,NaN,5");
        assertThat(Cli.run(
                                "load",
                                "--from",
                                server.url(),
                                "--select",
                                select,
                                "--table",
                                "u",
                                "--type",
                                "f=decimal",
                                "--db",
                                folder)
                        .failure(1))
                .contains("cannot hold NaN");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--format=plain", "--inserts", "--column-inserts"})
    void loadsADump(String style) throws Exception {
        Path dump = Files.writeString(folder.resolve("dump.sql"), server.dump(style));
        assertThat(Cli.run("load", dump, "--db", folder).ok()).contains("3 rows", "CREATE VIEW", "CREATE FUNCTION");
        assertLoaded();
        assertThat(Cli.run("sql", "DELETE FROM part WHERE id = 1", "--db", folder)
                        .failure(1))
                .contains("would refer to no row");
    }
}
