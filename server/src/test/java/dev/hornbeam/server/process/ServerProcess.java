package dev.hornbeam.server.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.server.cli.Http;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A server in a process of its own, on a free port of loopback. Closing it is a SIGKILL. */
record ServerProcess(Process process, Http http) implements AutoCloseable {
    static ServerProcess start(String options, Object... flags) throws IOException {
        return start(Jar.command(
                options,
                Stream.concat(Stream.of("serve", "--port", "0"), Arrays.stream(flags))
                        .toArray()));
    }

    static ServerProcess start(List<String> command) throws IOException {
        return start(new ProcessBuilder(command));
    }

    static ServerProcess start(ProcessBuilder command) throws IOException {
        Process process = command.redirectError(ProcessBuilder.Redirect.INHERIT).start();
        String greeting = process.inputReader().readLine();
        assertThat(greeting).startsWith("Hornbeam is listening on ");
        return new ServerProcess(process, new Http(greeting.substring(greeting.indexOf("http"))));
    }

    Connection connect() throws SQLException {
        return DriverManager.getConnection("jdbc:hornbeam:" + http.url());
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
