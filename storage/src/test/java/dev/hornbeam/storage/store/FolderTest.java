package dev.hornbeam.storage.store;

import static dev.hornbeam.storage.store.Stores.pair;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.file.FileFaults;
import dev.hornbeam.storage.file.Location;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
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

    private void tamper(String text, String replacement) throws IOException {
        Path file = folder.resolve(Location.DATA_FILE);
        Files.writeString(
                file,
                Files.readString(file, StandardCharsets.ISO_8859_1).replace(text, replacement),
                StandardCharsets.ISO_8859_1);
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
    void spaceComesBackWhileOldSnapshotsAreStillRead() {
        Random random = new Random(1);
        try (Store store = Store.open(folder, 0)) {
            List<List<Value>> old =
                    IntStream.range(0, 2000).mapToObj(i -> pair(i, "old")).toList();
            Stores.write(store, transaction -> transaction.define(Stores.pairs("t"), old::forEach));
            try (Lease lease = store.lease()) {
                Stores.write(store, transaction -> transaction.define(Stores.pairs("t"), none -> {}));
                for (int i = 0; i < 1500; i++) {
                    Stores.write(store, transaction -> transaction.insert("t", pair(random.nextLong(), "new")));
                    assertThat(folder.resolve(Location.DATA_FILE).toFile().length())
                            .isLessThan(3 << 20);
                }
                assertThat(Stores.values(lease.snapshot(), "t")).isEqualTo(old);
            }
        }
        try (Store store = Store.open(folder, 0)) {
            assertThat(Stores.values(store.latest(), "t")).hasSize(1500);
        }
    }

    @Test
    void whatAnAbandonedLoadLeftIsNotTakenForLaterRows() {
        fill();
        try (Store store = Store.open(folder, 0);
                Transaction abandoned = Stores.begin(store, Transaction.Mode.EXCLUSIVE)) {
            abandoned.insertColumns(
                    "t",
                    new int[][] {
                        new int[5000],
                        IntStream.range(0, 5000).map(i -> Ids.NULL).toArray()
                    },
                    5000,
                    8,
                    new Dictionary(Memory.UNCOUNTED),
                    () -> {});
        }
        List<List<Value>> rows =
                IntStream.range(0, 5000).mapToObj(i -> pair(i, "row " + i)).toList();
        try (Store store = Store.open(folder, 0)) {
            Stores.write(store, transaction -> transaction.define(Stores.pairs("u"), rows::forEach));
            assertThat(Stores.values(store.latest(), "u")).isEqualTo(rows);
            assertThat(Stores.values(store.latest(), "t")).containsExactly(pair(1, "needle"));
        }
    }

    @Test
    void aNewerFormatIsRefused() throws IOException {
        fill();
        tamper("format " + FileFaults.FORMAT_VERSION, "format " + (FileFaults.FORMAT_VERSION + 1));
        assertThat(refusal()).isEqualTo(Code.NEWER_FORMAT);
    }

    @Test
    void aChangedValueIsNoticed() throws IOException {
        fill();
        tamper("needle", "noodle");
        assertThat(refusal()).isEqualTo(Code.DATABASE_DAMAGED);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 100, 8192, 16_384, 20_480, 24_576})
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
                    if (Arrays.equals(inflated(damaged), inflated(backup.toByteArray()))) {
                        // Deflate can spell the same bytes in several ways.
                        continue;
                    }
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

    private static byte[] inflated(byte[] gzip) {
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(gzip))) {
            return in.readAllBytes();
        } catch (IOException damaged) {
            return new byte[0];
        }
    }
}
