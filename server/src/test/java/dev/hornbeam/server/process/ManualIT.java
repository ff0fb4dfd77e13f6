package dev.hornbeam.server.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.testing.Installed;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs what the README and the guide tell a newcomer to type, in their order, in an empty folder and on a free port. */
class ManualIT {
    private static final Pattern BLOCK = Pattern.compile("(?s)```(\\w+)\n(.*?)```");
    private static final String USUAL_PORT = "8642";

    /** Debian installs its packages for this one, and not for another on the path. */
    private static final Path SYSTEM_PROGRAMS = Path.of("/usr/bin");

    @TempDir
    Path folder;

    private String port;

    @BeforeEach
    void standInForTheLauncher() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = String.valueOf(free.getLocalPort());
        }
        Path launcher = Files.writeString(
                folder.resolve("hornbeam"),
                "#!/bin/sh\nexec '%s' -XX:TieredStopAtLevel=1 -jar '%s' \"$@\"\n"
                        .formatted(Jar.JAVA, Path.of("target/hornbeam.jar").toAbsolutePath()));
        assertThat(launcher.toFile().setExecutable(true)).isTrue();
    }

    @Test
    void theReadmesCommandsReachTheServerThatItStarts() throws IOException, InterruptedException {
        List<String> shell = blocks("README.md", "sh");
        assertThat(shell).hasSize(3);
        try (ServerProcess server = serve(shell.get(0))) {
            assertThat(run("sh", "-ec", shell.get(1)))
                    .contains("edge(src: text, dst: text): created, 3 rows", "Y\n", "x\n", "edge(b, c)  % stored");
            assertThat(server.http().sql("SELECT count(*) FROM path").rows()).isEqualTo("[[9]]");
        }
    }

    @Test
    @Tag("slow")
    void theReadmesClientsGetTheirAnswers() throws IOException, InterruptedException {
        Installed.program("psql", Stream.empty());
        String python = Installed.program("python3", Stream.of(SYSTEM_PROGRAMS)).toString();
        List<String> shell = blocks("README.md", "sh");
        try (ServerProcess server = serve(shell.get(0))) {
            assertThat(run("sh", "-ec", shell.get(2))).contains("bo", "ada", "(2 rows)");
            boolean hasDriver = start(python, "-c", "import psycopg").start().waitFor() == 0;
            Assumptions.assumeTrue(hasDriver || System.getenv("CI") != null, "psycopg is not installed");
            assertThat(run(python, "-c", blocks("README.md", "python").get(0))).contains("('bo',)", "('ada',)");
        }
    }

    @Test
    @Tag("slow")
    void theGuideRunsFromStartToEnd() throws IOException, InterruptedException {
        String python = Installed.program("python3", Stream.of(SYSTEM_PROGRAMS)).toString();
        try (ServerProcess server = serve(blocks("docs/guide.md", "sh").get(0))) {
            run(python, "-c", String.join("\n", blocks("docs/guide.md", "python")));
            assertThat(server.http().query("can_open(bo, budget)").rows()).isEqualTo("[[true]]");
        }
    }

    private List<String> blocks(String page, String language) throws IOException {
        return BLOCK.matcher(Files.readString(Path.of("..", page)))
                .results()
                .filter(block -> block.group(1).equals(language))
                .map(block -> block.group(2).replace(USUAL_PORT, port))
                .toList();
    }

    /** The other line of such a block is the one that runs this test. */
    private ServerProcess serve(String block) throws IOException {
        String command =
                block.lines().filter(line -> !line.startsWith("mvn verify")).collect(joining("\n"));
        return ServerProcess.start(start("sh", "-c", "exec " + command));
    }

    private ProcessBuilder start(String... command) {
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.environment().put("HORNBEAM_PORT", port);
        return builder;
    }

    private String run(String... command) throws IOException, InterruptedException {
        Process process = start(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
