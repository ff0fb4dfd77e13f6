package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.hornbeam.database.api.AnswerStream;
import dev.hornbeam.database.api.Hornbeam;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConsumerTest {
    @Test
    void loadsAndAnswersARecursiveQuery(@TempDir Path folder) throws IOException {
        try (Hornbeam database = Hornbeam.open(folder.resolve("db"))) {
            database.load("edge", Files.writeString(folder.resolve("edge.csv"), "src,dst\na,b\nb,c\n"));
            database.putRules("paths", "path(X, Y) :- edge(X, Y) ; path(X, Z), path(Z, Y).");
            try (AnswerStream answers = database.query("path($from, Y)", Map.of("from", "a"))) {
                assertEquals(
                        Set.of(List.of("b"), List.of("c")),
                        Set.copyOf(answers.stream().toList()));
            }
        }
    }
}
