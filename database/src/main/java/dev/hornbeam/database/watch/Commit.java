package dev.hornbeam.database.watch;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One commit, as watches see it. What it has changed is worked out when the first of them asks, by one thread. */
final class Commit implements Touched {
    final long sinceNanos = System.nanoTime();

    /** Keeps the snapshots before and after it readable. */
    final Lease lease;

    private final Snapshot before;
    private final Watches.Differences differences;
    private final Map<String, Optional<List<List<Value>>>> rows = new HashMap<>();
    private final Map<ReadSet.Access, Optional<TupleSet>> keys = new HashMap<>();

    Commit(Snapshot before, Lease lease, Watches.Differences differences) {
        this.before = before;
        this.lease = lease;
        this.differences = differences;
    }

    long number() {
        return lease.snapshot().commit();
    }

    @SuppressWarnings("ReferenceEquality") // Snapshots share a structure for as long as it stays the same.
    @Override
    public boolean restructures() {
        return before.structure() != lease.snapshot().structure();
    }

    @Override
    public @Nullable TupleSet keysChanged(ReadSet.Access access) {
        return keys.computeIfAbsent(
                        access,
                        unused -> rows.computeIfAbsent(
                                        access.table(), table -> differences.of(table, before, lease.snapshot()))
                                .map(changed -> {
                                    TupleSet hashes = new TupleSet(1, Memory.UNCOUNTED);
                                    changed.forEach(
                                            row -> hashes.add(new int[] {ReadSet.hash(access.columns(), row::get)}));
                                    return hashes;
                                }))
                .orElse(null);
    }
}
