package dev.hornbeam.database.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.Settings;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.storage.store.Backup;
import dev.hornbeam.storage.store.Lease;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Views, schemas, sequences and the types that need them outlive the process. */
class StoredObjectsTest {
    @TempDir
    Path folder;

    private static void run(Session session, String script) {
        Texts.split(script.strip(), "\n")
                .forEach(sql ->
                        assertThat(Outcome.of(session, sql).message()).as(sql).isEmpty());
    }

    private static Budget budget() {
        return new Budget(Limits.standard());
    }

    private static void assertHoldsTheObjects(Database database) {
        Session session = database.openSession(true);
        assertThat(Outcome.of(session, "SELECT id, badge, hired FROM hr.staff WHERE id = 2"))
                .hasToString("[[2, a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11, 2026-01-01 10:00:00.000001]]");
        assertThat(Outcome.of(session, "SELECT * FROM above")).hasToString("[[2, 1]]");
        assertThat(Outcome.of(session, "INSERT INTO hr.staff DEFAULT VALUES RETURNING id, nextval('tens')"))
                .hasToString("[[4, 20]]");
        assertThat(Outcome.of(session, "INSERT INTO hr.staff(id) VALUES (9)").message())
                .contains("GENERATED ALWAYS");
        assertThat(Outcome.of(session, "DROP TABLE hr.staff").code()).isEqualTo("breaks_rule");
    }

    @Test
    void theyAreThereAfterReopeningAndAfterARestore() throws IOException {
        ByteArrayOutputStream backup = new ByteArrayOutputStream();
        try (Database database = Database.open(folder, Settings.standard())) {
            run(database.openSession(true), Resources.text("formats/objects.sql"));
            try (Lease lease = database.store().lease()) {
                Backup.write(lease.snapshot(), backup);
            }
        }
        try (Database database = Database.open(folder, Settings.standard())) {
            assertHoldsTheObjects(database);
        }
        assertRestores(new ByteArrayInputStream(backup.toByteArray()));
    }

    @Test
    void theFixturesOfVersionTwoHoldThem() throws IOException {
        try (InputStream packed = new GZIPInputStream(getClass().getResourceAsStream("/formats/v2-objects.mv.db.gz"))) {
            Files.copy(packed, folder.resolve("hornbeam.mv.db"));
        }
        try (Database database = Database.open(folder, Settings.standard())) {
            assertHoldsTheObjects(database);
        }
        assertRestores(getClass().getResourceAsStream("/formats/v2-objects.backup"));
    }

    private static void assertRestores(InputStream stream) throws IOException {
        try (Database database = Database.inMemory(Settings.standard());
                Input backup = Input.copyOf("backup", stream)) {
            database.write(budget(), transaction -> Backup.restore(backup, false, transaction));
            assertHoldsTheObjects(database);
        }
    }

    @Test
    void aTemporaryTableGoesWithItsSessionOrElseAtTheNextOpening() {
        String tables = "SELECT table_name FROM information_schema.tables ORDER BY 1";
        try (Database database = Database.open(folder, Settings.standard())) {
            Session left = database.openSession(true);
            run(left, "CREATE TABLE kept(x INT)\nCREATE TEMP TABLE abandoned(x INT)");
            try (Session closed = database.openSession(true)) {
                run(closed, "CREATE TEMPORARY TABLE scratch AS SELECT 1 AS x");
                run(closed, "CREATE OR REPLACE TEMP TABLE kept(x INT)");
            }
            assertThat(Outcome.of(left, tables)).hasToString("[[abandoned], [kept]]");
        }
        try (Database database = Database.open(folder, Settings.standard())) {
            assertThat(Outcome.of(database.openSession(false), tables)).hasToString("[[kept]]");
        }
    }
}
