package dev.hornbeam.storage.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.file.FileFaults;
import dev.hornbeam.storage.file.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Opens the files in src/test/resources/formats, whose README says how each was made. */
class FixturesTest {
    @TempDir
    Path folder;

    static IntStream versions() {
        return IntStream.rangeClosed(1, FileFaults.FORMAT_VERSION);
    }

    @ParameterizedTest
    @MethodSource("versions")
    void everyFormatVersionOpensWhole(int version) throws IOException {
        Stores.unpack("v" + version + ".mv.db", folder.resolve(Location.DATA_FILE));
        assertThat(Check.of(folder).problems()).isEmpty();
        for (int opening = 0; opening < 2; opening++) {
            try (Store store = Store.open(folder, Stores.AMPLE)) {
                assertHoldsTheFixture(store);
            }
        }
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder(Location.DATA_FILE, "hornbeam.lock");
    }

    @Test
    void theLongLogOfVersionTwoIsReadAndThenFolded() throws IOException {
        Stores.unpack("v2-long-log.mv.db", folder.resolve(Location.DATA_FILE));
        assertThat(Check.of(folder).problems()).isEmpty();
        for (int opening = 0; opening < 3; opening++) {
            try (Store store = Store.open(folder, opening * Stores.AMPLE)) {
                assertThat(Stores.values(store.latest(), "note"))
                        .hasSize(2019 + opening)
                        .contains(
                                List.of(Value.of(0), Value.NULL),
                                Stores.pair(2002, "short"),
                                Stores.pair(2020, "2020".repeat(25_000)))
                        .noneMatch(row ->
                                row.get(0).equals(Value.of(7)) || row.get(0).equals(Value.of(2003)));
                List<Value> row = Stores.pair(3000 + opening, "new");
                Stores.write(store, transaction -> transaction.insert("note", row));
            }
        }
        assertThat(Check.of(folder).problems()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aBackupOfEveryReleaseIsRestored(int version) throws IOException {
        try (Store store = Store.inMemory(Stores.AMPLE);
                Input backup = Input.copyOf(
                        "backup", FixturesTest.class.getResourceAsStream("/formats/v" + version + ".backup"))) {
            Stores.write(store, transaction -> Backup.restore(backup, false, transaction));
            assertHoldsTheFixture(store);
        }
    }

    @Test
    void aDamagedFileOfVersionOneIsRefusedAsItIsAndItsRulesAreSaved() throws IOException, SQLException {
        Path file = Stores.unpack(
                "v1.mv.db", Files.createDirectory(folder.resolve("old")).resolve(Location.DATA_FILE));
        try (Connection h2 = FormatOne.connect(file);
                Statement statement = h2.createStatement()) {
            statement.execute("UPDATE CATALOG SET NUMBER = 99; CREATE TABLE T99(ID INT)");
        }
        byte[] damaged = Files.readAllBytes(file);
        assertThatThrownBy(() -> Store.open(file.getParent(), Stores.AMPLE)).hasMessageContaining("checksum");
        assertThat(Check.salvage(file.getParent(), folder.resolve("new")))
                .isEqualTo(new Check("0 tables with 0 rows, and 1 rule sets", List.of("lost: table part")));
        assertThat(file).hasBinaryContent(damaged);
    }

    private static void assertHoldsTheFixture(Store store) {
        try (Lease lease = store.lease()) {
            assertThat(Stores.values(lease.snapshot(), "part"))
                    .map(Object::toString)
                    .containsExactly(
                            "[1, 東京, 12345678901234567890.5, true, 2026-01-31, 2026-01-31 10:00:00, 0.25, null]",
                            "[3, , null, false, null, null, null, 1]");
            assertThat(lease.snapshot().table("part").definition().constraints())
                    .hasSize(4);
            assertThat(lease.snapshot().structure().ruleSets().get("parts")).contains("inside(X, Y)");
            Stores.write(store, transaction -> transaction.setRules("more", Optional.of("p(1).")));
        }
    }

    @Test
    void commitsThatH2AloneWouldLoseAfterAKillAreFound() throws IOException, SQLException {
        Stores.unpack("killed.mv.db", folder.resolve("control.mv.db"));
        try (Connection plain = DriverManager.getConnection("jdbc:h2:" + folder.resolve("control"))) {
            assertThat(commits(plain)).isEqualTo(40);
        }
        try (Connection recovered =
                FormatOne.connect(Stores.unpack("killed.mv.db", folder.resolve(Location.DATA_FILE)))) {
            assertThat(commits(recovered)).isEqualTo(43);
        }
    }

    private static Long commits(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("SELECT n FROM n")) {
            row.next();
            return row.getLong(1);
        }
    }
}
