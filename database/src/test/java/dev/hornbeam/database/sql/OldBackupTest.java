package dev.hornbeam.database.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.Settings;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.storage.store.Backup;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class OldBackupTest {
    /** The first release made it. It rounded 0.5 up, and so took a row that now fails its check. */
    private static final Path BACKUP = Path.of("src/test/resources/backups/v1-checks.backup");

    @Test
    void itsRowsAreRestoredWhateverItsChecksNowSayAndNewRowsAreChecked() {
        try (Database database = Database.inMemory(Settings.standard())) {
            assertThat(database.<String>write(
                            new Budget(Limits.standard()),
                            transaction -> Backup.restore(Input.of(BACKUP), false, transaction)))
                    .startsWith("3 tables with 3 rows");
            Session session = database.openSession(true);
            Outcome.of(session, "INSERT INTO sundays VALUES (DATE '2024-03-03')");
            Outcome.of(session, "INSERT INTO codes VALUES ('CD', NULL)");
            assertThat(Outcome.of(session, "SELECT count(*) FROM rounded, sundays, codes"))
                    .hasToString("[[4]]");
            assertThat(Outcome.of(session, "INSERT INTO codes VALUES ('cd', 1)").code())
                    .isEqualTo("check_violation");
        }
    }
}
