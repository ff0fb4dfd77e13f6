package dev.hornbeam.server.process;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class SmallHeapIT {
    @TempDir
    Path folder;

    @Test
    void anEndlessCounterNamesItsRule() throws IOException, InterruptedException {
        Path program = Files.writeString(folder.resolve("n.dl"), "n(0).\nn(Y) :- n(X), Y = X + 1.\n?- n(X).");
        assertThat(Jar.run(Jar.command("-Xmx256m", "run", program, "--count")).failure(3))
                .contains("n.dl:2:", "n(Y) :- n(X), Y = X + 1.");
    }

    @Test
    void tenMillionRowsStreamToARemoteClient() throws IOException, SQLException {
        try (ServerProcess server = ServerProcess.start("-Xmx512m", "--db", folder);
                Connection connection = server.connect()) {
            // The closure of a chain of 4,473 nodes.
            long nodes = 4473;
            server.http()
                    .send(
                            "PUT",
                            "/v1/tables/e",
                            "a,b\n"
                                    + LongStream.range(1, nodes)
                                            .mapToObj(i -> i + "," + (i + 1) + "\n")
                                            .collect(joining()))
                    .ok();
            long count = 0;
            long distance = 0;
            try (ResultSet rows = connection
                    .createStatement()
                    .executeQuery(
                            "WITH RECURSIVE r(x, y) AS (SELECT a, b FROM e UNION SELECT x, b FROM r JOIN e ON a = y) SELECT y - x FROM r")) {
                for (; rows.next(); count++) {
                    distance += rows.getLong(1);
                }
            }
            assertThat(count).isEqualTo(10_001_628);
            assertThat(distance).isEqualTo((nodes - 1) * nodes * (nodes + 1) / 6);
        }
    }

    @Test
    void noRequestFillsTheHeap() throws IOException {
        String items = LongStream.range(0, 1_000_000).mapToObj(Long::toString).collect(joining(","));
        try (ServerProcess server = ServerProcess.start("-Xmx256m -XX:+ExitOnOutOfMemoryError", "--demo")) {
            for (String sql : List.of(
                    "SELECT json_query('[' || repeat('{},', 5000000) || '1]', '$[0]')",
                    "SELECT cardinality(string_to_array(repeat('a,', 7000000), ','))",
                    "SELECT 1 IN (" + items + ")",
                    "VALUES (" + items.replace(",", "),(") + ")")) {
                server.http().sql(sql).problem(422, "memory_limit");
            }
            server.http()
                    .with("Content-Type", "application/json")
                    .send("POST", "/v1/transaction", "[" + "{},".repeat(5_000_000) + "{}]")
                    .problem(422, "memory_limit");
            server.http().sql("SELECT 1").ok();
        }
    }

    @Test
    void whatALargeHeapWroteInSmallCommitsOpensInASmallOne() throws IOException, InterruptedException {
        try (ServerProcess server = ServerProcess.start("-Xmx1g", "--db", folder)) {
            for (String table : List.of("a", "b", "c")) {
                server.http()
                        .sql("CREATE TABLE " + table + "(id INT, body TEXT)")
                        .ok();
                for (int row = 0; row < 1000; row++) {
                    server.http()
                            .sql("INSERT INTO " + table + " VALUES (" + row + ", repeat(md5('" + table + row
                                    + "'), 3200))")
                            .ok();
                }
            }
        }
        assertThat(Jar.run(Jar.command("-Xmx256m", "check", "--db", folder)).ok())
                .contains("3000 rows");
    }
}
