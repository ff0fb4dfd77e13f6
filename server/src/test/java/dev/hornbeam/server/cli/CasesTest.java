package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.command.run.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs src/test/resources/cases, whose README gives the format. */
class CasesTest {
    @TempDir
    Path folder;

    static List<Path> cases() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("src/test/resources/cases"))) {
            return files.filter(file -> file.toString().endsWith(".dl"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void everyStrategyAndTheNormalFormGiveTheRightRows(Path file) throws IOException {
        List<String> errors = marked(file, "%! ");
        for (String strategy : List.of("auto", "goal", "bottom-up")) {
            Cli run = Cli.run("run", file, "--strategy", strategy);
            if (errors.isEmpty()) {
                assertThat(run.rows()).as(strategy).containsExactlyInAnyOrderElementsOf(marked(file, "%> "));
            } else {
                assertThat(run.failure(Invocation.BAD_INPUT)).as(strategy).contains(errors);
            }
        }
        if (errors.isEmpty()) {
            String normalForm = Cli.run("transform", file, "--steps").ok();
            assertThat(Cli.run("run", Files.writeString(folder.resolve("normal.dl"), normalForm))
                            .rows())
                    .as(normalForm)
                    .containsExactlyInAnyOrderElementsOf(marked(file, "%> "));
        }
    }

    private static List<String> marked(Path file, String mark) throws IOException {
        return Files.readAllLines(file).stream()
                .filter(line -> line.startsWith(mark))
                .map(line -> line.substring(mark.length()))
                .toList();
    }
}
