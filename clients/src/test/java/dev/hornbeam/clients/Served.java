package dev.hornbeam.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.testing.Installed;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test class the packaged server, with the demo's data and a token. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class Served {
    static final String TOKEN = "open sesame, 'please'";

    private Process server;
    private Path folder;
    int port;

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        folder = temporary;
        server = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-jar",
                        "../server/target/hornbeam.jar",
                        "serve",
                        "--demo",
                        "--port",
                        "0",
                        "--token-file",
                        Files.writeString(folder.resolve("token"), TOKEN).toString())
                .redirectError(folder.resolve("log").toFile())
                .start();
        String greeting = server.inputReader().readLine();
        port = Integer.parseInt(greeting.substring(greeting.lastIndexOf(':') + 1));
    }

    @AfterAll
    void stop() throws IOException {
        server.destroyForcibly().onExit().join();
        assertThat(Files.readString(folder.resolve("log"))).doesNotContain("ERROR");
    }

    String url() {
        return "jdbc:postgresql://localhost:" + port + "/hornbeam";
    }

    Connection connect() throws SQLException {
        return DriverManager.getConnection(url(), "me", TOKEN);
    }

    /** Runs a client in the folder of the resources, and returns all that it printed. */
    String run(String program, String... arguments) throws IOException {
        // Debian's Python is the one that has Debian's packages.
        List<String> command = new ArrayList<>(
                List.of(Installed.program(System.getProperty(program, program), Stream.of(Path.of("/usr/bin")))
                        .toString()));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(new File("src/test/resources"))
                .redirectErrorStream(true);
        builder.environment()
                .putAll(Map.of(
                        "PGHOST",
                        "localhost",
                        "PGPORT",
                        String.valueOf(port),
                        "PGUSER",
                        "me",
                        "PGDATABASE",
                        "hornbeam",
                        "PGPASSWORD",
                        TOKEN,
                        "LC_ALL",
                        "C.UTF-8"));
        Process client = builder.start();
        String output = new String(client.getInputStream().readAllBytes(), UTF_8);
        assertThat(client.onExit().join().exitValue()).as(output).isZero();
        return output;
    }

    static List<String> column(ResultSet rows, String... labels) throws SQLException {
        try (rows) {
            List<String> found = new ArrayList<>();
            while (rows.next()) {
                StringJoiner row = new StringJoiner(" ");
                for (String label : labels) {
                    row.add(rows.getString(label));
                }
                found.add(row.toString());
            }
            return found;
        }
    }
}
