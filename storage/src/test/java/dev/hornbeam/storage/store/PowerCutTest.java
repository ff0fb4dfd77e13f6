package dev.hornbeam.storage.store;

import static dev.hornbeam.storage.store.Stores.pair;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.file.Location;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** After a power cut, every acknowledged commit is there, and no part of another. Some commits are interrupted. {@code -Dcuts} asks for more cuts. */
class PowerCutTest {
    private static final int COMMITS_PER_RUN = 60;

    /** Closing writes so little that a few runs may have no cut in it. */
    private static final int RUNS_TO_REACH_EVERY_PHASE = 20;

    private enum During {
        OPENING,
        MIGRATION,
        SMALL_COMMIT,
        LOAD,
        COMPACTION,
        CLOSING
    }

    /** What a cut left, and how many commits had been acknowledged by then. */
    private record Cut(Optional<byte[]> file, Optional<byte[]> mark, int acknowledged, During during) {}

    @TempDir
    Path scratch;

    private final Map<During, Integer> reached = new EnumMap<>(During.class);
    private During during;
    private int folders;

    @Test
    @Tag("slow")
    void everyAcknowledgedCommitSurvivesAndNoPartOfAnother() throws IOException {
        int wanted = Integer.getInteger("cuts", 120);
        for (long seed = 0;
                reached.values().stream().mapToInt(Integer::intValue).sum() < wanted
                        || (reached.size() < During.values().length && seed < RUNS_TO_REACH_EVERY_PHASE);
                seed++) {
            run(seed, true);
        }
        System.out.println("power cuts: " + reached);
        assertThat(reached).containsOnlyKeys(During.values());
    }

    @Test
    void withoutSyncsItWouldNot() {
        assertThatThrownBy(() -> run(0, false)).isInstanceOfAny(AssertionError.class, StorageException.class);
    }

    @Test
    void commitsThatWaitTogetherShareASync() throws IOException {
        VolatileDisk disk = new VolatileDisk(newFolder(), true);
        try (Store store = Store.open(disk.location, Stores.AMPLE)) {
            Stores.write(store, transaction -> transaction.define(Stores.pairs("t"), none -> {}));
            int writers = 8;
            CountDownLatch made = new CountDownLatch(writers);
            // The disk is slow: its first write lasts until every writer has had its turn.
            disk.observer = () -> assertThatCode(made::await).doesNotThrowAnyException();
            long before = store.file.syncs();
            Threads.share(
                    writers,
                    writer -> Stores.write(store, transaction -> {
                        transaction.insert("t", pair(writer, "x"));
                        made.countDown();
                    }));
            assertThat(store.file.syncs() - before).isBetween(1L, 3L);
            assertThat(Stores.values(store.latest(), "t")).hasSize(writers);
        }
    }

    @Test
    void aCommitWhoseSyncFailsIsNeverSeenAndLaterOnesGoOn() throws IOException {
        VolatileDisk disk = new VolatileDisk(newFolder(), true);
        try (Store store = Store.open(disk.location, 0)) {
            Stores.write(
                    store,
                    transaction -> transaction.define(
                            Stores.pairs("t"),
                            insert -> IntStream.range(0, 2000).forEach(i -> insert.accept(pair(i, "kept")))));
            disk.full = true;
            assertThatThrownBy(() -> Stores.write(store, transaction -> transaction.insert("t", pair(-1, "refused"))))
                    .hasMessageContaining("No space");
            assertThat(Stores.values(store.latest(), "t")).hasSize(2000);
            disk.full = false;
            Stores.write(store, transaction -> transaction.insert("t", pair(-2, "kept")));
        }
        try (Store store = Store.open(disk.location.folder(), 0)) {
            assertThat(Stores.values(store.latest(), "t"))
                    .hasSize(2001)
                    .allMatch(row -> row.get(1).equals(Value.of("kept")));
        }
    }

    /** The file is new, so it was opened under the name of a draft. With no cache, the read goes to it too. */
    @Test
    void anInterruptCostsNoLaterCommit() throws IOException {
        Path folder = newFolder();
        try (Store store = Store.open(folder, 0)) {
            Stores.write(
                    store,
                    transaction -> transaction.define(
                            Stores.pairs("t"),
                            insert -> IntStream.range(0, 2000).forEach(i -> insert.accept(pair(i, "old")))));
            Thread.currentThread().interrupt();
            assertThat(Stores.values(store.latest(), "t")).hasSize(2000);
            assertThat(Thread.interrupted()).isTrue();
            Stores.write(store, transaction -> {
                transaction.insert("t", pair(-1, "interrupted"));
                Thread.currentThread().interrupt();
            });
            assertThat(Thread.interrupted()).as("the caller still hears of it").isTrue();
            Stores.write(store, transaction -> transaction.insert("t", pair(-2, "later")));
        }
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder(Location.DATA_FILE, Location.LOCK_FILE);
        try (Store store = Store.open(folder, 0)) {
            assertThat(Stores.values(store.latest(), "t")).hasSize(2002);
        }
    }

    private void run(long seed, boolean syncs) throws IOException {
        Random random = new Random(seed * 0x9E3779B97F4A7C15L);
        Path folder = newFolder();
        if (seed % 2 == 1) {
            Stores.unpack("v1.mv.db", folder.resolve(Location.DATA_FILE));
        }
        VolatileDisk disk = new VolatileDisk(folder, syncs);
        List<String> states = new ArrayList<>();
        List<Cut> cuts = new ArrayList<>();
        disk.observer = () -> {
            During now = during.compareTo(During.MIGRATION) > 0 && Files.exists(folder.resolve("hornbeam.new"))
                    ? During.COMPACTION
                    : during;
            if (random.nextInt(now == During.SMALL_COMMIT || now == During.LOAD ? 5 : 2) == 0) {
                cuts.add(new Cut(
                        disk.afterCut(random),
                        random.nextBoolean() ? Optional.empty() : markOf(folder),
                        Math.max(0, states.size() - 1),
                        now));
            }
        };
        during = seed % 2 == 1 ? During.MIGRATION : During.OPENING;
        try (Store store = Store.open(disk.location, Stores.AMPLE)) {
            states.add(digest(store));
            while (states.size() <= COMMITS_PER_RUN) {
                commit(store, random);
                states.add(digest(store));
                Thread.interrupted();
            }
            during = During.CLOSING;
        }
        try (Store store = Store.open(folder, Stores.AMPLE)) {
            assertThat(digest(store)).isEqualTo(states.get(COMMITS_PER_RUN));
        }
        for (Cut cut : cuts) {
            verify(cut, states, seed);
        }
    }

    private void commit(Store store, Random random) {
        boolean loads = !store.latest().tables().containsKey("t") || random.nextInt(6) == 0;
        during = loads ? During.LOAD : During.SMALL_COMMIT;
        // So little memory that a load writes ahead several times.
        Budget budget = new Budget(new Limits(Duration.ZERO, 1 << 19, 1));
        try (Transaction transaction = new Transaction(store, Transaction.Mode.EXCLUSIVE, Stores.NO_GUARD, budget)) {
            if (random.nextInt(4) == 0) {
                Thread.currentThread().interrupt();
            }
            if (loads && (random.nextBoolean() || transaction.find("t").isEmpty())) {
                transaction.define(Stores.pairs("t"), none -> {});
            }
            for (int left = loads ? 1500 : 1 + random.nextInt(3); left > 0; left--) {
                transaction.insert(
                        "t", pair(random.nextInt(50), new BigInteger(loads ? 1000 : 20, random).toString(36)));
            }
            if (random.nextInt(4) == 0) {
                transaction.delete(
                        "t",
                        Stores.rows(transaction
                                .snapshot()
                                .reader("t", budget)
                                .matching(new int[] {0}, List.of(Value.of(random.nextInt(50))))));
                transaction.setRules("r", Optional.of("p(" + random.nextInt() + ")."));
            }
            transaction.commit(budget);
        }
    }

    private void verify(Cut cut, List<String> states, long seed) throws IOException {
        Path folder = newFolder();
        if (cut.file().isPresent()) {
            Files.write(folder.resolve(Location.DATA_FILE), cut.file().get());
        }
        if (cut.mark().isPresent()) {
            Files.write(folder.resolve("hornbeam.lock"), cut.mark().get());
        }
        String after;
        try (Store store = Store.open(folder, Stores.AMPLE)) {
            assertThat(digest(store))
                    .as("seed %d, during %s", seed, cut.during())
                    .isIn(states.subList(cut.acknowledged(), Math.min(states.size(), cut.acknowledged() + 2)));
            Stores.write(store, transaction -> transaction.setRules("after", Optional.of("p(1).")));
            after = digest(store);
        }
        assertThat(Check.of(folder).problems()).isEmpty();
        try (Store store = Store.open(folder, Stores.AMPLE)) {
            assertThat(digest(store)).isEqualTo(after);
        }
        Files.delete(folder.resolve(Location.DATA_FILE));
        reached.merge(cut.during(), 1, Integer::sum);
    }

    /** Reading the lock file would drop the lock, which no other process wants here. */
    private static Optional<byte[]> markOf(Path folder) {
        try {
            return Optional.of(Files.readAllBytes(folder.resolve("hornbeam.lock")));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static String digest(Store store) {
        Snapshot snapshot = store.latest();
        return snapshot.structure().ruleSets()
                + snapshot.tables().keySet().stream()
                        .map(name -> {
                            List<List<Value>> rows = Stores.values(snapshot, name);
                            return name + ": " + rows.size() + " rows, "
                                    + rows.stream().mapToLong(List::hashCode).sum();
                        })
                        .toList()
                        .toString();
    }

    private Path newFolder() throws IOException {
        return Files.createDirectory(scratch.resolve("db" + folders++));
    }
}
