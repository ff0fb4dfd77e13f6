package dev.hornbeam.storage.store;

import static dev.hornbeam.storage.store.Stores.pair;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.storage.csv.Input;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FolderTest {
    @TempDir
    Path folder;

    private void fill() {
        try (Store store = Store.open(folder, Stores.AMPLE)) {
            Stores.write(
                    store,
                    transaction -> transaction.define(Stores.pairs("t"), insert -> insert.accept(pair(1, "needle"))));
            Stores.write(store, transaction -> transaction.setRules("r", Optional.of("p(1).")));
        }
    }

    private Code refusal() {
        return catchThrowableOfType(StorageException.class, () -> {
                    try (Store store = Store.open(folder, Stores.AMPLE);
                            Lease lease = store.lease()) {
                        Stores.values(lease.snapshot(), "t");
                    }
                })
                .firstError()
                .code();
    }

    private void tamper(String sql) throws SQLException {
        try (Connection h2 = DriverManager.getConnection("jdbc:h2:" + folder.resolve("hornbeam"));
                Statement statement = h2.createStatement()) {
            statement.execute(sql);
        }
    }

    @Test
    void whatWasCommittedIsThereAfterReopening() {
        fill();
        try (Store store = Store.open(folder, Stores.AMPLE);
                Lease lease = store.lease()) {
            assertThat(Stores.values(lease.snapshot(), "t")).containsExactly(pair(1, "needle"));
            assertThat(lease.snapshot().structure().ruleSets()).containsExactly(Map.entry("r", "p(1)."));
            assertThat(refusal()).isEqualTo(Code.DATABASE_IN_USE);
        }
    }

    @Test
    void aNewerFormatIsRefused() throws SQLException {
        fill();
        tamper("UPDATE STORE SET FORMAT_VERSION = " + (Catalog.FORMAT_VERSION + 1));
        assertThat(refusal()).isEqualTo(Code.NEWER_FORMAT);
    }

    @Test
    void aChangedValueIsNoticed() throws SQLException {
        fill();
        tamper("UPDATE T1 SET C1 = 'noodle'");
        assertThat(refusal()).isEqualTo(Code.DATABASE_DAMAGED);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 100, 8192})
    void aFileThatHasLostItsEndIsNotTakenForAnOlderDatabase(int length) throws IOException {
        fill();
        try (FileChannel file = FileChannel.open(folder.resolve("hornbeam.mv.db"), StandardOpenOption.WRITE)) {
            file.truncate(length);
        }
        assertThat(refusal()).isEqualTo(Code.DATABASE_DAMAGED);
    }

    @Test
    void aBackupRestoresAndAnyDamageToItIsNoticed() throws IOException {
        fill();
        ByteArrayOutputStream backup = new ByteArrayOutputStream();
        try (Store store = Store.open(folder, Stores.AMPLE);
                Lease lease = store.lease()) {
            Backup.write(lease.snapshot(), backup);
        }
        try (Store store = Store.inMemory(Stores.AMPLE)) {
            int gzipHeader = 10;
            for (int at = gzipHeader; at < backup.size(); at++) {
                byte[] flipped = backup.toByteArray();
                flipped[at] ^= 0x01;
                for (byte[] damaged : List.of(flipped, Arrays.copyOf(backup.toByteArray(), at))) {
                    assertThatThrownBy(() -> restore(store, damaged))
                            .as("byte %d", at)
                            .isInstanceOf(HornbeamException.class);
                }
            }
            restore(store, backup.toByteArray());
            try (Lease lease = store.lease()) {
                assertThat(Stores.values(lease.snapshot(), "t")).containsExactly(pair(1, "needle"));
            }
            assertThatThrownBy(() -> restore(store, backup.toByteArray())).hasMessageContaining("--replace");
        }
    }

    private static void restore(Store store, byte[] bytes) throws IOException {
        try (Input input = Input.copyOf("backup", new ByteArrayInputStream(bytes))) {
            Stores.write(store, transaction -> Backup.restore(input, false, transaction));
        }
    }
}
