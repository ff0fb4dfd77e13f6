package dev.hornbeam.server.process;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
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
}
