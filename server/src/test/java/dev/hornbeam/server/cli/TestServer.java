package dev.hornbeam.server.cli;

import dev.hornbeam.database.Database;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.stream.Stream;
import picocli.CommandLine;

/** A server in this process, on a free port of loopback. */
public final class TestServer implements AutoCloseable {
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
