package dev.hornbeam.storage.store;

import static dev.hornbeam.storage.store.Stores.pair;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.file.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damage is never read as data, a damaged file is never changed by reading it, and what is whole can be saved. */
class DamageTest {
    @TempDir
    Path scratch;

    private Path folder;
    private byte[] sound;
    private Map<String, List<List<Value>>> expected;

    @BeforeEach
    void fill() throws IOException {
        folder = scratch.resolve("db");
        Random random = new Random(1);
        try (Store store = Store.open(folder, Stores.AMPLE)) {
            for (String name : List.of("a", "b")) {
                Stores.write(
                        store,
                        transaction -> transaction.define(
                                Stores.pairs(name),
                                insert -> IntStream.range(0, 1500)
                                        .forEach(i ->
                                                insert.accept(pair(random.nextInt(), "v" + random.nextInt(100))))));
            }
            Stores.write(store, transaction -> transaction.insert("a", pair(1, "needle")));
            Stores.write(store, transaction -> transaction.setRules("r", Optional.of("p(1).")));
            expected = contents(store);
        }
        sound = Files.readAllBytes(folder.resolve(Location.DATA_FILE));
    }

    @Test
    void aChangedBitGivesTheRightRowsOrARefusalAndTheFileStaysAsItIs() throws IOException {
        int[] used = IntStream.range(0, sound.length)
                .filter(at -> sound[at] != 0 && sound[at] != ' ')
                .toArray();
        Random random = new Random(1);
        int refusals = 0;
        for (int trial = 0; trial < Integer.getInteger("flips", 400); trial++) {
            int at = used[random.nextInt(used.length)];
            // Half of the time, one of H2's own structures, which lie at the ends of its blocks.
            while (trial % 2 == 0 && Math.abs(at % 4096 - 2048) < 1800) {
                at = used[random.nextInt(used.length)];
            }
            refusals += isRefusedOnceDamaged(at, 1 << random.nextInt(8)) ? 1 : 0;
        }
        assertThat(refusals).isGreaterThan(100);
    }

    /** H2 checks the counts of entries in its tree with assertions, which are errors and not exceptions. */
    @Test
    @Tag("slow")
    void aChangedCountGivesTheRightRowsOrARefusal() throws IOException {
        int refusals = 0;
        for (int at = 0; at < sound.length; at++) {
            if (sound[at] == 1) {
                refusals += isRefusedOnceDamaged(at, 2) ? 1 : 0;
            }
        }
        assertThat(refusals).isPositive();
    }

    @Test
    void aDamagedBlockIsNamedAndTheRestIsSaved() throws IOException {
        assertThat(Check.of(folder)).isEqualTo(new Check("2 tables with 3001 rows, and 1 rule sets", List.of()));
        // The first long record is the first table's block, which H2 may have written more than once.
        String text = new String(sound, ISO_8859_1);
        int block = Pattern.compile("(?s)\\xF7Hb\\x02.{8}\\x00\\x00[^\\x00]")
                .matcher(text)
                .results()
                .findFirst()
                .orElseThrow()
                .end();
        byte[] damaged = text.replace(text.substring(block + 100, block + 116), "?".repeat(16))
                .getBytes(ISO_8859_1);
        Files.write(folder.resolve(Location.DATA_FILE), damaged);
        String rows = ": 1500 of the 1501 rows of table a, those added as numbers 1 to 1500";
        assertThat(Check.of(folder).problems()).containsExactly("damaged" + rows);
        assertThat(Check.salvage(folder, scratch.resolve("saved")).problems()).containsExactly("lost" + rows);
        try (Store saved = Store.open(scratch.resolve("saved"), Stores.AMPLE)) {
            assertThat(contents(saved)).isEqualTo(Map.of("a", List.of(pair(1, "needle")), "b", expected.get("b")));
        }
        assertThat(folder.resolve(Location.DATA_FILE)).hasBinaryContent(damaged);
    }

    @Test
    void everyRowIsSavedFromAFileWhoseHeadersAreGone() throws IOException {
        Files.write(
                folder.resolve(Location.DATA_FILE),
                new String(sound, ISO_8859_1)
                        .replace("chunk:", "junk!!")
                        .replace("Hornbeam", "????????")
                        .getBytes(ISO_8859_1));
        assertThat(Check.salvage(folder, scratch.resolve("saved")).problems()).isEmpty();
        try (Store saved = Store.open(scratch.resolve("saved"), Stores.AMPLE)) {
            assertThat(contents(saved)).isEqualTo(expected);
        }
    }

    @Test
    void aSalvageThatFailsLeavesNoDatabase() throws IOException {
        Files.write(folder.resolve(Location.DATA_FILE), new byte[sound.length]);
        assertThatThrownBy(() -> Check.salvage(folder, scratch.resolve("saved")))
                .isInstanceOf(StorageException.class);
        assertThat(Folder.holdsDatabase(scratch.resolve("saved"))).isFalse();
    }

    @Test
    void aLostSmallCommitIsNamed() throws IOException {
        Files.write(
                folder.resolve(Location.DATA_FILE),
                new String(sound, ISO_8859_1).replace("needle", "noodle").getBytes(ISO_8859_1));
        assertThat(Check.salvage(folder, scratch.resolve("saved")).problems())
                .singleElement()
                .asString()
                .contains("small commits to table a");
    }

    /** Fails unless the database is refused or gives the right rows, and unless its file stays as it is. */
    private boolean isRefusedOnceDamaged(int at, int bits) throws IOException {
        byte[] damaged = damage(at, bits);
        boolean refused = false;
        try (Store store = Store.open(folder, Stores.AMPLE)) {
            assertThat(contents(store)).as("byte %d", at).isEqualTo(expected);
            assertThat(store.latest().structure().ruleSets()).containsKey("r");
            assertThat(at < 4 * 4096 || store.file.findDamage().isPresent())
                    .as("check finds byte %d", at)
                    .isTrue();
        } catch (StorageException refusal) {
            assertThat(refusal.firstError().code()).as("byte %d", at).isEqualTo(Code.DATABASE_DAMAGED);
            refused = true;
        }
        assertThat(Arrays.equals(Files.readAllBytes(folder.resolve(Location.DATA_FILE)), damaged))
                .as("byte %d", at)
                .isTrue();
        return refused;
    }

    private byte[] damage(int at, int bits) throws IOException {
        byte[] damaged = sound.clone();
        damaged[at] ^= (byte) bits;
        Files.write(folder.resolve(Location.DATA_FILE), damaged);
        return damaged;
    }

    private static Map<String, List<List<Value>>> contents(Store store) {
        return store.latest().tables().keySet().stream()
                .collect(Collectors.toMap(name -> name, name -> Stores.values(store.latest(), name)));
    }
}
