package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.storage.file.Location;
import dev.hornbeam.storage.file.RecordFile;
import dev.hornbeam.storage.schema.TableDefinition;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * An open database: the latest snapshot, and the one lock under which commits make the next. A writer lets go of that lock before
 * it waits for the disk, so the commits that come meanwhile share the next sync. Readers see a commit only once it is synced.
 */
public final class Store implements AutoCloseable {
    /** Past this many changed rows or commits, a table's changes are folded into its blocks. Each commit copies them, so they stay few. */
    private static final int MAX_CHANGES = 1024;

    /** The small commits of all tables together take about this much at most, so that a database of many tables opens in a small heap. */
    private static final int MOST_BYTES_OF_ALL_LOGS = 8 * Catalog.MOST_LOG_BYTES;

    /** The tables that one commit may stage have numbers in a range of this many bits. */
    private static final int TABLE_NUMBER_BITS = 20;

    /** Hears of each commit when readers begin to see it, in order. It must not wait for anything. */
    public interface Listener {
        /** The lease keeps both snapshots readable, and is closed when this returns. */
        void committed(Snapshot before, Lease after);
    }

    /** The state after a commit, which may not have reached the disk yet. */
    static final class State {
        final Snapshot snapshot;
        final Catalog catalog;
        private final RecordFile.@Nullable Batch batch;

        /** What it builds on, until it has been synced. */
        private volatile @Nullable State earlier;

        private State(Snapshot snapshot, Catalog catalog, RecordFile.@Nullable Batch batch, @Nullable State earlier) {
            this.snapshot = snapshot;
            this.catalog = catalog;
            this.batch = batch;
            this.earlier = earlier;
        }
    }

    final TableCache cache;
    final Leases leases;
    final RecordFile file;
    final Map<String, Long> counters = new ConcurrentHashMap<>();
    private final @Nullable Folder folder;
    private final Semaphore writer = new Semaphore(1, true);
    private final AtomicLong lastTableNumber = new AtomicLong();
    private volatile State published;
    private volatile Listener listener = (before, after) -> {};

    /** What the next commit builds on. It belongs to whoever holds the writing lock. */
    private State tip;

    private Store(RecordFile file, @Nullable Folder folder, long cacheBytes) {
        this.file = file;
        this.folder = folder;
        this.cache = new TableCache(cacheBytes);
        this.leases = new Leases(file);
        Catalog catalog = Catalog.read(file, new Catalog.Reading() {
            @Override
            public void needs(long key, int bytes) {
                file.keep(key, bytes);
            }

            @Override
            public void lost(String what, StorageException failure) {
                throw failure;
            }
        });
        if (folder != null) {
            folder.requireCommit(catalog.commit());
        }
        // A number is never used again, not even that of a table that was dropped before a restart.
        lastTableNumber.set(catalog.commit() << TABLE_NUMBER_BITS);
        catalog.versions().values().forEach(version -> lastTableNumber.accumulateAndGet(version.number(), Math::max));
        this.published = new State(
                new Snapshot(catalog.versions(), catalog.sources(), null, cache, catalog.commit(), true),
                catalog,
                null,
                null);
        this.tip = published;
    }

    public static boolean exists(Path folder) {
        return Folder.holdsDatabase(folder);
    }

    /** Opens the database in a folder, making both if need be. */
    public static Store open(Path path, long cacheBytes) {
        return open(Location.of(path), cacheBytes);
    }

    static Store open(Location location, long cacheBytes) {
        Folder folder = Folder.lock(location.folder());
        RecordFile file = null;
        try {
            file = Migration.open(location, folder);
            return new Store(file, folder, cacheBytes);
        } catch (RuntimeException | Error failure) {
            if (file != null) {
                file.close();
            }
            folder.close();
            throw failure;
        }
    }

    public static Store inMemory(long cacheBytes) {
        RecordFile file = RecordFile.inMemory();
        new Rebuild(file).finish(0, Map.of());
        return new Store(file, null, cacheBytes);
    }

    public Lease lease() {
        long ticket = leases.holdCurrent();
        return new Lease(published.snapshot, leases, ticket);
    }

    public void setListener(Listener other) {
        listener = other;
    }

    public long lastCommit() {
        return published.snapshot.commit();
    }

    public int openLeases() {
        return leases.open();
    }

    /** How many times a table has been read from the file into the cache. */
    public long tableLoads() {
        return cache.loads();
    }

    /** How often the file's unused space could not be given back. */
    public long failedCompactions() {
        return file.failedCopies();
    }

    Snapshot latest() {
        return published.snapshot;
    }

    /** Takes the writing lock, waiting for as long as the budget allows, and returns the state after the last writer's commit. */
    State lockWriting(Budget budget) {
        budget.awaitLock(millis -> writer.tryAcquire(millis, TimeUnit.MILLISECONDS));
        while (tip.batch != null && tip.batch.hasFailed()) {
            tip = requireNonNull(tip.earlier);
        }
        return tip;
    }

    void unlockWriting() {
        writer.release();
    }

    /** A new empty table, which no catalog names yet. */
    TableVersion stage(TableDefinition definition) {
        return TableVersion.empty(definition, lastTableNumber.incrementAndGet(), file);
    }

    /** The same rows with a baseline of their own. */
    TableVersion fold(TableVersion version, BlockWriter blocks) {
        TableVersion folded = blocks.fold(version);
        try {
            cache.carryOver(version, folded);
        } catch (OutOfMemoryError noRoomForACopy) {
            cache.forget(folded.baseline);
        }
        return folded;
    }

    /**
     * Hands a commit to the file. The caller holds the writing lock, and must then {@link #publish} the result.
     *
     * @param tables every table of the new state, before its {@code rowChanges}
     */
    State commit(
            Map<String, TableVersion> tables,
            Map<String, Changes> rowChanges,
            Map<String, String> sources,
            @Nullable Receipt receipt,
            BlockWriter blocks) {
        Map<String, TableVersion> versions = new HashMap<>(tables);
        Map<String, Changes> small = new HashMap<>();
        rowChanges.forEach((name, pending) -> {
            TableVersion version = requireNonNull(tables.get(name));
            Changes changes = pending.numberedAfter(version.totals.lastId()).then(pending.onlyDeletions());
            Catalog.Table stored = tip.catalog.tables().get(name);
            long bytes = changes.bytes();
            if (version.changes().size() + changes.size() > MAX_CHANGES
                    || (stored != null && stored.keys().size() > MAX_CHANGES)
                    || (stored == null ? 0 : stored.logBytes()) + bytes > Catalog.MOST_LOG_BYTES) {
                TableVersion folded = fold(version.with(changes), blocks);
                boolean isSmall = changes.size() <= MAX_CHANGES && bytes <= Catalog.MOST_LOG_BYTES;
                versions.put(name, isSmall ? folded.madeFrom(version, changes) : folded);
            } else {
                small.put(name, changes);
            }
        });
        foldLongestLogs(versions, blocks);
        Map<Long, byte[]> records = new HashMap<>();
        Receipts receipts = receipt == null
                ? tip.catalog.receipts()
                : tip.catalog.receipts().with(receipt.name(), receipt.contents().get(), file, records);
        Catalog catalog = tip.catalog.then(tip.catalog.commit() + 1, versions, small, sources, receipts, file, records);
        Snapshot snapshot = new Snapshot(catalog.versions(), sources, tip.snapshot, cache, catalog.commit(), true);
        tip = new State(snapshot, catalog, file.write(records, tip.batch), tip);
        return tip;
    }

    @SuppressWarnings("ReferenceEquality") // A version that has not been folded or replaced is the same object.
    private void foldLongestLogs(Map<String, TableVersion> versions, BlockWriter blocks) {
        List<Catalog.Table> logged = new ArrayList<>(tip.catalog.tables().values());
        logged.removeIf(table -> versions.get(table.version().definition().name()) != table.version());
        for (long bytes = logged.stream().mapToLong(Catalog.Table::logBytes).sum(); bytes > MOST_BYTES_OF_ALL_LOGS; ) {
            Catalog.Table longest = Collections.max(logged, Comparator.comparingLong(Catalog.Table::logBytes));
            logged.remove(longest);
            bytes -= longest.logBytes();
            versions.put(longest.version().definition().name(), fold(longest.version(), blocks));
        }
    }

    /** Returns when the disk has the state, and readers see it. */
    void publish(State state) {
        if (state.batch != null) {
            file.sync(state.batch);
        }
        synchronized (this) {
            Deque<State> unpublished = new ArrayDeque<>();
            for (State each = state; each.earlier != null; each = each.earlier) {
                unpublished.push(each);
            }
            unpublished.forEach(this::advanceTo);
        }
    }

    private void advanceTo(State next) {
        State before = published;
        if (folder != null) {
            folder.mark(next.catalog.commit());
        }
        published = next;
        next.earlier = null;
        try (Lease lease = lease()) {
            listener.committed(before.snapshot, lease);
        }
        leases.retire(before.catalog.keysDroppedBy(next.catalog));
        before.snapshot.allTables.forEach((name, old) -> {
            TableVersion now = next.snapshot.allTables.get(name);
            if (now == null || now.baseline != old.baseline) {
                cache.retire(old.baseline);
            }
        });
    }

    @Override
    public void close() {
        file.close();
        if (folder != null) {
            folder.close();
        }
    }
}
