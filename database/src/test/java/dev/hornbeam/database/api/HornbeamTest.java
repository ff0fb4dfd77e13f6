package dev.hornbeam.database.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HornbeamTest {
    @TempDir
    Path folder;

    @Test
    void loadsStoresRulesAndAnswersAfterReopening() throws IOException {
        try (Hornbeam database = Hornbeam.open(folder.resolve("db"))) {
            assertThat(database.load(
                            "road",
                            Files.writeString(
                                    folder.resolve("road.csv"),
                                    "src,dst,opened\noslo,bergen,2026-01-31\nbergen,bodo,\n")))
                    .isEqualTo(2);
            database.putRules("roads", "reach(X, Y, Day) :- road(X, Y, Day) ; reach(X, Z, _), road(Z, Y, Day).");
        }
        try (Hornbeam database = Hornbeam.open(folder.resolve("db"));
                AnswerStream answers = database.query("reach($from, Town, Day)", Map.of("from", "oslo"))) {
            assertThat(answers.columns()).containsExactly("Town", "Day");
            assertThat(answers.stream().toList())
                    .containsExactlyInAnyOrder(
                            List.of("bergen", LocalDate.of(2026, 1, 31)), Arrays.asList("bodo", null));
        }
    }

    @Test
    void failuresHaveStableCodes() {
        try (Hornbeam database = Hornbeam.inMemory()) {
            assertThat(catchThrowableOfType(DatabaseException.class, () -> database.query("nothing(X)"))
                            .code())
                    .isEqualTo("unknown_predicate");
            database.putRules("endless", "n(0). n(Y) :- n(X), Y = X + 1.");
            assertThat(catchThrowableOfType(
                                    DatabaseException.class,
                                    () -> database.query("n(X), X < 0", Map.of(), Duration.ofMillis(50)).stream()
                                            .toList())
                            .code())
                    .isEqualTo("time_limit");
        }
    }

    @Test
    void aWatchGivesTheAnswersAndThenTheirChanges() {
        try (Hornbeam db = Hornbeam.inMemory()) {
            db.putRules("r", "r(a, 1). r(a, 2).");
            AnswerWatch watch = db.watch("r($key, N)", Map.of("key", "a"));
            assertThat(watch.next(Duration.ZERO).orElseThrow().added())
                    .containsExactlyInAnyOrder(List.of(1L), List.of(2L));
            assertThat(watch.next(Duration.ofMillis(10))).isEmpty();
            db.putRules("r", "r(a, 2). r(a, 3).");
            assertThat(watch.next(Duration.ofSeconds(30)))
                    .contains(new AnswerChange(2, List.of(List.of(3L)), List.of(List.of(1L))));
            watch.close();
            assertThatThrownBy(() -> watch.next(Duration.ofSeconds(30)))
                    .isInstanceOf(DatabaseException.class)
                    .hasMessageContaining("closed");
        }
    }
}
