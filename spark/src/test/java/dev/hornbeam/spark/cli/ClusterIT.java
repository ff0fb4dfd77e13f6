package dev.hornbeam.spark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the packaged jar through Spark's own submitter. */
class ClusterIT {
    private static final int NODES = 40;

    @TempDir
    Path folder;

    private static void stop(Process process) {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }

    /** Each of two chains of nodes leads on to both, so every round has rows on both executors. */
    @Test
    @Timeout(300)
    void anExecutorThatIsKilledLosesNoAnswer() throws IOException, InterruptedException {
        Files.writeString(
                folder.resolve("e.csv"),
                IntStream.range(0, 4 * NODES)
                        .mapToObj(i -> i / 2 + "," + (i / 4 * 2 + 2 + i % 2))
                        .collect(joining("\n", "a,b\n", "\n")));
        Path program = Files.writeString(folder.resolve("p.dl"), "p(X, Y) :- e(X, Y) ; p(X, Z), e(Z, Y). ?- p(0, Y).");
        ProcessBuilder command = new ProcessBuilder(
                "./hornbeam-spark",
                program.toString(),
                "--facts",
                folder.toString(),
                "--master",
                "local-cluster[2,1,1024]",
                "--partitions",
                "4",
                "--progress",
                "--sort");
        command.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
        Process driver = command.redirectOutput(folder.resolve("out").toFile()).start();
        try (BufferedReader progress = driver.errorReader()) {
            List<String> seen = new ArrayList<>();
            for (String line = progress.readLine();
                    line != null && !line.contains("round 12 ");
                    line = progress.readLine()) {
                seen.add(line);
            }
            List<ProcessHandle> executors = driver.children()
                    .filter(child -> child.info().command().orElse("").endsWith("java"))
                    .toList();
            assertThat(executors).as("%s", seen).hasSize(2);
            executors.get(0).destroyForcibly();
            List<String> afterwards = progress.lines().toList();
            assertThat(driver.waitFor()).as("%s", afterwards).isZero();
            assertThat(afterwards).anyMatch(line -> line.contains("round " + NODES + " "));
            assertThat(folder.resolve("out"))
                    .hasContent(IntStream.range(2, 2 * NODES + 2)
                            .mapToObj(String::valueOf)
                            .collect(joining("\n", "Y\n", "\n")));
        } finally {
            stop(driver);
        }
    }

    @Test
    @Timeout(300)
    void readsTablesFromAServer() throws IOException, InterruptedException {
        Path script = Files.writeString(folder.resolve("s.sql"), """
                CREATE TABLE Road (src VARCHAR, dst VARCHAR, km DECIMAL(5, 1), built DATE);
                INSERT INTO road VALUES ('a', 'b', 1.5, DATE '1999-12-31'), ('b', '東京', 2, NULL);
                CREATE TABLE opened (town VARCHAR, day DATE, moment TIMESTAMP);
                INSERT INTO opened VALUES ('b', NULL, '2026-01-31 10:00:00.000001'), ('東京', DATE '2026-02-01', NULL);
                """);
        String db = folder.resolve("db").toString();
        assertThat(new ProcessBuilder(
                                "java", "-jar", "../server/target/hornbeam.jar", "load", script.toString(), "--db", db)
                        .start()
                        .waitFor())
                .isZero();
        Process server = new ProcessBuilder(
                        "java", "-jar", "../server/target/hornbeam.jar", "serve", "--db", db, "--port", "0")
                .redirectErrorStream(true)
                .start();
        try {
            String url = server.inputReader()
                    .lines()
                    .flatMap(line ->
                            Pattern.compile("http://[\\w.]+:\\d+").matcher(line).results())
                    .findFirst()
                    .orElseThrow()
                    .group();
            Process query = new ProcessBuilder(
                            "./hornbeam-spark",
                            "-q",
                            "road(_, Y, Km, Built), opened(Y, Day, At)",
                            "--db",
                            url,
                            "--sort")
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            assertThat(query.getInputStream())
                    .asString(UTF_8)
                    .isEqualTo("Y,Km,Built,Day,At\nb,1.5,1999-12-31,,2026-01-31 10:00:00.000001\n東京,2,,2026-02-01,\n");
            assertThat(query.waitFor()).isZero();
        } finally {
            stop(server);
        }
    }
}
