package dev.hornbeam.language.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the outside programs that some tests need. Where one is missing its tests are skipped, except in CI. */
public final class Installed {
    private Installed() {}

    public static Path program(String name, Stream<Path> otherFolders) {
        Optional<Path> found = Stream.concat(
                        otherFolders,
                        Arrays.stream(System.getenv("PATH").split(File.pathSeparator, -1))
                                .map(Path::of))
                .map(folder -> folder.resolve(name))
                .filter(Files::isExecutable)
                .findFirst();
        if (found.isEmpty()) {
            assertThat(System.getenv("CI"))
                    .as("%s is not installed, and CI must not skip its tests", name)
                    .isNull();
            System.out.println("skipped: " + name + " is not installed");
        }
        assumeTrue(found.isPresent(), name + " is not installed");
        return found.get();
    }
}
