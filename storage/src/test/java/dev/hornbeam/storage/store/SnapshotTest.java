package dev.hornbeam.storage.store;

import static dev.hornbeam.storage.store.Stores.pair;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.value.Value;
import dev.hornbeam.language.value.ValueOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotTest {
    /** With no cache every read goes through H2; with a small one the cache keeps starting afresh. */
    @ParameterizedTest
    @ValueSource(longs = {0, 60_000, Stores.AMPLE})
    void everySnapshotKeepsItsRowsWhileWritersGoOn(long cacheBytes) {
        Random random = new Random(cacheBytes);
        List<List<Value>> model = new ArrayList<>();
        Map<Lease, List<List<Value>>> held = new LinkedHashMap<>();
        try (Store store = Store.inMemory(cacheBytes)) {
            Stores.write(store, transaction -> transaction.define(Stores.pairs("t"), none -> {}));
            for (int step = 0; step < 150; step++) {
                Stores.write(store, transaction -> change(transaction, model, random));
                held.put(store.lease(), List.copyOf(model));
                Lease lease = List.copyOf(held.keySet()).get(random.nextInt(held.size()));
                assertHolds(lease.snapshot(), held.get(lease), Value.of(random.nextInt(20)));
                if (held.size() > 8) {
                    lease.close();
                    held.remove(lease);
                }
            }
            held.keySet().forEach(Lease::close);
            assertThat(store.openLeases()).isZero();
        }
    }

    @Test
    void scanningAndIndexingALargeTableFindTheSameRows() {
        try (Store store = Store.inMemory(0)) {
            Stores.write(
                    store,
                    transaction -> transaction.define(
                            Stores.pairs("t"),
                            insert -> IntStream.range(0, 6000).forEach(i -> insert.accept(pair(i % 3, "v" + i % 2)))));
            Stores.write(
                    store,
                    transaction -> transaction.delete(
                            "t",
                            Stores.rows(transaction
                                    .snapshot()
                                    .reader("t", Stores.budget())
                                    .matching(new int[] {0}, List.of(Value.of(1))))));
            try (Lease lease = store.lease()) {
                for (int lookUp = 0; lookUp < 6; lookUp++) {
                    List<Value> key = pair(lookUp % 2, "v1");
                    assertThat(Stores.rows(lease.snapshot()
                                    .reader("t", Stores.budget())
                                    .matching(new int[] {0, 1}, key)))
                            .extracting(Row::values)
                            .isEqualTo(Collections.nCopies(lookUp % 2 == 0 ? 1000 : 0, key));
                }
            }
        }
    }

    private static void change(Transaction transaction, List<List<Value>> model, Random random) {
        if (random.nextInt(25) == 0) {
            transaction.define(Stores.pairs("t"), none -> {});
            model.clear();
        }
        for (int left = random.nextInt(8) == 0 ? 700 : random.nextInt(4); left > 0; left--) {
            model.add(pair(random.nextInt(20), "v" + random.nextInt(500)));
            transaction.insert("t", model.get(model.size() - 1));
        }
        if (random.nextBoolean()) {
            Value key = Value.of(random.nextInt(20));
            transaction.delete(
                    "t",
                    Stores.rows(
                            transaction.snapshot().reader("t", Stores.budget()).matching(new int[] {0}, List.of(key))));
            model.removeIf(row -> row.get(0).equals(key));
        }
    }

    private static void assertHolds(Snapshot snapshot, List<List<Value>> expected, Value key) {
        assertThat(Stores.values(snapshot, "t").stream()
                        .sorted(ValueOrder::compareRows)
                        .toList())
                .isEqualTo(expected.stream().sorted(ValueOrder::compareRows).toList());
        assertThat(Stores.rows(snapshot.reader("t", Stores.budget()).matching(new int[] {0}, List.of(key))))
                .extracting(Row::values)
                .containsExactlyInAnyOrderElementsOf(
                        expected.stream().filter(row -> row.get(0).equals(key)).toList());
        assertThat(snapshot.reader("t", Stores.budget()).matching(new int[] {0}, List.of(Value.of(key.toString()))))
                .isExhausted();
    }

    @ParameterizedTest
    @CsvSource({"268435456, 1", "1000, 0"})
    void smallCommitsDoNotReloadATableAndALargeTableIsNeverLoaded(long cacheBytes, long loads) {
        try (Store store = Store.inMemory(cacheBytes)) {
            Stores.write(
                    store,
                    transaction -> transaction.define(
                            Stores.pairs("t"),
                            insert -> IntStream.range(0, 5000).forEach(i -> insert.accept(pair(i, "old")))));
            for (int i = 0; i < 1500; i++) {
                List<Value> row = pair(i, "new");
                Stores.write(store, transaction -> transaction.insert("t", row));
                try (Lease lease = store.lease()) {
                    assertThat(Stores.rows(lease.snapshot()
                                    .reader("t", Stores.budget())
                                    .matching(new int[] {0}, List.of(row.get(0)))))
                            .extracting(Row::values)
                            .containsExactlyInAnyOrder(pair(i, "old"), row);
                }
            }
            assertThat(store.tableLoads()).isEqualTo(loads);
        }
    }

    @Test
    void aLargeInsertThatIsRolledBackLeavesNothing() {
        try (Store store = Store.inMemory(Stores.AMPLE)) {
            Stores.write(
                    store,
                    transaction -> transaction.define(Stores.pairs("t"), insert -> insert.accept(pair(1, "kept"))));
            try (Transaction abandoned = Stores.begin(store, Transaction.Mode.EXCLUSIVE)) {
                IntStream.range(0, 200_000).forEach(i -> abandoned.insert("t", pair(i, "gone")));
            }
            Stores.write(store, transaction -> transaction.insert("t", pair(2, "kept")));
            try (Lease lease = store.lease()) {
                assertThat(Stores.values(lease.snapshot(), "t")).containsExactly(pair(1, "kept"), pair(2, "kept"));
            }
        }
    }

    @Test
    void versionsOnEitherSideOfAFoldAreComparedAndReadWithoutTheFile() {
        Random random = new Random(1);
        List<Lease> leases = new ArrayList<>();
        try (Store store = Store.inMemory(Stores.AMPLE)) {
            Stores.write(
                    store,
                    transaction -> transaction.define(
                            Stores.pairs("t"),
                            insert -> IntStream.range(0, 3000).forEach(i -> insert.accept(pair(i, "old")))));
            Stores.values(store.latest(), "t");
            long loads = store.cache.loads();
            for (int commit = 0; commit < 20; commit++) {
                List<Row> rows =
                        Stores.rows(store.latest().reader("t", Stores.budget()).all());
                Collections.shuffle(rows, random);
                Stores.write(
                        store,
                        transaction -> rows.subList(0, 40).forEach(row -> {
                            transaction.delete("t", List.of(row));
                            transaction.insert("t", pair(random.nextLong(), "new"));
                        }));
                leases.add(store.lease());
            }
            List<Snapshot> snapshots = leases.stream().map(Lease::snapshot).toList();
            assertThat(snapshots.stream()
                            .map(snapshot -> snapshot.table("t").baseline)
                            .distinct())
                    .hasSize(2);
            List<Set<Row>> contents = snapshots.stream()
                    .map(snapshot -> Set.copyOf(
                            Stores.rows(snapshot.reader("t", Stores.budget()).all())))
                    .toList();
            for (int one = 0; one < snapshots.size(); one++) {
                for (int other = 0; other < snapshots.size(); other++) {
                    Set<Row> onlyInOne = new HashSet<>(contents.get(one));
                    onlyInOne.removeAll(contents.get(other));
                    List<Collection<Row>> difference = snapshots
                            .get(one)
                            .table("t")
                            .differenceFrom(snapshots.get(other).table("t"));
                    assertThat(Set.copyOf(difference.get(0)).equals(onlyInOne))
                            .as("%d from %d", one, other)
                            .isTrue();
                    assertThat(difference.get(1)).hasSameSizeAs(onlyInOne);
                }
            }
            assertThat(store.cache.loads()).isEqualTo(loads);
            leases.forEach(Lease::close);
        }
    }
}
