package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each script in sql-examples prints what the .out file beside it holds. */
class SqlExamplesTest {
    static List<Path> scripts() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("../sql-examples"))) {
            return files.filter(file -> file.toString().endsWith(".sql"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("scripts")
    void printsItsExpectedOutput(Path script, @TempDir Path folder) throws IOException {
        assertThat(Cli.run("sql", "--file", script, "--db", folder).ok())
                .isEqualTo(Files.readString(Path.of(script.toString().replaceFirst("sql$", "out"))));
    }
}
