package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.Database;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.stream.Stream;
import picocli.CommandLine;

/** A server in this process, on a free port of loopback. */
public final class TestServer implements AutoCloseable {
    public static final String KEY_PASSWORD = "changeit";

    private final ServeCommand.Running running;

    /** Starts as {@code serve --demo} does with these flags. */
    public TestServer(Object... flags) {
        ServeCommand command = new ServeCommand();
        new CommandLine(command)
                .parseArgs(Stream.concat(
                                Stream.of("--port", "0", "--demo"),
                                Arrays.stream(flags).map(String::valueOf))
                        .toArray(String[]::new));
        try {
            running = command.start();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Makes a key for 127.0.0.1. */
    public static Path keyStore(Path folder) throws IOException {
        Path keys = folder.resolve("keys.p12");
        Process keytool = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=localhost",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        keys.toString(),
                        "-storepass",
                        KEY_PASSWORD)
                .start();
        assertThat(keytool.onExit().join().exitValue()).isZero();
        return keys;
    }

    public String url() {
        return running.server().url();
    }

    public Http http() {
        return new Http(url());
    }

    public Database database() {
        return running.database();
    }

    public Connection connect() throws SQLException {
        return DriverManager.getConnection("jdbc:hornbeam:" + url());
    }

    public int runningQueries() {
        return database().jobs().running().size();
    }

    @Override
    public void close() {
        running.close();
    }
}
