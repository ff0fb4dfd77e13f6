package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.command.run.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Runs a command in this process, and keeps what it printed. */
public record Cli(int status, String out, String err) {
    public static Cli run(Object... arguments) {
        return run(Map.of(), "", arguments);
    }

    public static Cli run(Map<String, String> environment, String input, Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int status = Main.run(
                Arrays.stream(arguments).map(String::valueOf).toList(),
                new Terminal(
                        new ByteArrayInputStream(input.getBytes(UTF_8)),
                        out,
                        new PrintStream(err, true, UTF_8),
                        false,
                        environment));
        return new Cli(status, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** The output of a command that must have succeeded. */
    public String ok() {
        assertThat(status).as(err).isZero();
        return out;
    }

    /** The lines after the header. */
    public List<String> rows() {
        return ok().lines().skip(1).toList();
    }

    /** The message of a command that must have failed with the status, and without a stack trace. */
    public String failure(int expected) {
        assertThat(status).as(out + err).isEqualTo(expected);
        assertThat(err).doesNotContain("\tat ", "Exception");
        return err;
    }
}
