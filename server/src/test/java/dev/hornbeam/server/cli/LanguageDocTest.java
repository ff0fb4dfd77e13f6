package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of docs/language.md. A prolog block with no result after it holds facts for those that follow. */
class LanguageDocTest {
    private static final Pattern EXAMPLE = Pattern.compile("(?s)```prolog\n(.*?)```\n(?:```(csv|error)\n(.*?)```)?");

    @TempDir
    Path folder;

    @Test
    void eachExampleGivesWhatThePageShows() throws IOException {
        StringBuilder facts = new StringBuilder();
        int checked = 0;
        for (Matcher example = EXAMPLE.matcher(Files.readString(Path.of("../docs/language.md"))); example.find(); ) {
            if (example.group(2) == null) {
                facts.append(example.group(1));
                continue;
            }
            Cli run = Cli.run("run", Files.writeString(folder.resolve("roads.dl"), facts + example.group(1)), "--sort");
            String printed = example.group(2).equals("csv")
                    ? run.ok() + run.err()
                    : run.failure(1).replace(folder + File.separator, "");
            assertThat(printed).as(example.group(1)).isEqualTo(example.group(3));
            checked++;
        }
        assertThat(checked).isGreaterThan(10);
    }
}
