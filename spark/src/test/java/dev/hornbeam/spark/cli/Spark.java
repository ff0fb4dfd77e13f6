package dev.hornbeam.spark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.command.run.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** Runs the command in this process, on one local session that all tests share. */
public record Spark(int status, String out, String err) {
    public static SparkSession session() {
        ClusterOptions options = new ClusterOptions();
        options.master = "local[2]";
        return options.connect();
    }

    static Spark run(Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int status = SparkCommand.run(
                Stream.concat(Arrays.stream(arguments).map(String::valueOf), Stream.of("--master", "local[2]"))
                        .toList(),
                new Terminal(
                        InputStream.nullInputStream(),
                        out,
                        new PrintStream(err, true, UTF_8),
                        false,
                        Map.of("HORNBEAM_DEBUG", "1")));
        return new Spark(status, out.toString(UTF_8), err.toString(UTF_8));
    }

    String ok() {
        assertThat(status).as(err).isZero();
        return out;
    }

    String failure(int expected) {
        assertThat(status).as(err).isEqualTo(expected);
        return err;
    }
}
