package dev.hornbeam.server.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.server.cli.Cli;
import dev.hornbeam.server.cli.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JarsIT {
    @TempDir
    Path folder;

    @Test
    void theThinDriverNeedsNothingBesideIt() throws IOException, InterruptedException {
        Path program = Files.writeString(folder.resolve("Ask.java"), """
                class Ask {
                    public static void main(String[] url) throws Exception {
                        var rows = java.sql.DriverManager.getConnection(url[0]).createStatement().executeQuery("?- team_size(ada, N).");
                        rows.next();
                        System.out.print(rows.getInt("N"));
                    }
                }""");
        try (TestServer server = new TestServer()) {
            assertThat(Jar.run(List.of(
                            Jar.JAVA,
                            "-cp",
                            "../client/target/hornbeam-jdbc.jar",
                            program.toString(),
                            "jdbc:hornbeam:" + server.url())))
                    .isEqualTo(new Cli(0, "7", ""));
        }
    }

    @Test
    void runLoadsNeitherCalciteNorJettyNorH2() throws IOException, InterruptedException {
        Files.writeString(folder.resolve("e.csv"), "a,b\n1,2\n");
        assertThat(Jar.run(Jar.command("-verbose:class", "run", "--facts", folder, "-q", "e(X, Y)"))
                        .ok())
                .contains("dev.hornbeam.engine.Answers", "1,2")
                .doesNotContain("org.apache.calcite", "org.eclipse.jetty", "org.h2");
    }
}
