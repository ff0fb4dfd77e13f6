package dev.hornbeam.database.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.Settings;
import dev.hornbeam.sql.type.Dialect;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TwoSessionsTest {
    private final Database database = Database.inMemory(Settings.standard());
    private final Session first = database.openSession(true);
    private final Session second = database.openSession(Dialect.POSTGRESQL, "any", true);

    @AfterEach
    void close() {
        database.close();
    }

    @ParameterizedTest
    @CsvSource({
        "ON CONFLICT (id) DO UPDATE SET v = k.v + 1, conflict",
        "ON CONFLICT DO NOTHING, conflict",
        "'', unique_violation"
    })
    void anUpsertThatLosesARaceMayBeRunAgain(String onConflict, String code) {
        Outcome.of(first, "CREATE TABLE k (id INT PRIMARY KEY, v INT)");
        Outcome.of(first, "BEGIN");
        Outcome.of(first, "INSERT INTO k VALUES (3, 1) " + onConflict);
        Outcome.of(second, "INSERT INTO k VALUES (3, 7)");
        assertThat(Outcome.of(first, "COMMIT").code()).isEqualTo(code);
        assertThat(Outcome.of(first, "SELECT * FROM k")).hasToString("[[3, 7]]");
    }

    @Test
    void inPostgresqlsDialectTruncateReachesOtherTablesOnlyWithCascade() {
        Outcome.of(first, "CREATE TABLE parent (id INT PRIMARY KEY)");
        Outcome.of(first, "CREATE TABLE child (p INT REFERENCES parent ON DELETE CASCADE)");
        Outcome.of(first, "INSERT INTO parent VALUES (1)");
        Outcome.of(first, "INSERT INTO child VALUES (1)");
        assertThat(Outcome.of(second, "TRUNCATE parent").code()).isEqualTo("not_supported");
        assertThat(Outcome.of(second, "SELECT * FROM child")).hasToString("[[1]]");
        Outcome.of(second, "TRUNCATE parent CASCADE");
        assertThat(Outcome.of(second, "SELECT * FROM child")).hasToString("[]");
    }
}
