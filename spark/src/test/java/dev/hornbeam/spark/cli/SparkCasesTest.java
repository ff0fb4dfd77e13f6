package dev.hornbeam.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the cases that the local engine is held to. */
class SparkCasesTest {
    static List<Path> cases() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("../server/src/test/resources/cases"))) {
            return files.filter(file -> file.toString().endsWith(".dl"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void givesTheSameRowsOrTheSameError(Path file) throws IOException {
        Map<String, List<String>> marked = Files.readAllLines(file).stream()
                .filter(line -> line.matches("%[>!] .*"))
                .collect(Collectors.groupingBy(
                        line -> line.substring(0, 2),
                        Collectors.mapping(line -> line.substring(3), Collectors.toList())));
        Spark run = Spark.run(file);
        if (Files.readString(file).contains(":- acyclic")) {
            assertThat(run.failure(1)).contains("is acyclic", "Spark");
        } else if (marked.containsKey("%!")) {
            assertThat(run.failure(1)).contains(marked.get("%!"));
        } else {
            assertThat(run.ok().lines().skip(1))
                    .containsExactlyInAnyOrderElementsOf(marked.getOrDefault("%>", List.of()));
        }
    }
}
