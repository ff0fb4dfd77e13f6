package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.storage.schema.TableDefinition;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** An open database: the latest snapshot, and the one lock under which commits make the next. */
public final class Store implements AutoCloseable {
    /** Past this many changed rows, a table gets a new baseline. Each commit copies the changes, so they stay few. */
    private static final int MAX_CHANGES = 1024;

    /** H2 writes a larger transaction twice, with its undo log and then without, and the file keeps the room for both. */
    private static final int ROWS_PER_WRITE_AHEAD = 10_000;

    final TableCache cache;
    final Leases leases = new Leases();
    private final H2File file;
    private final Catalog catalog;
    private final @Nullable Folder folder;
    private final Semaphore writer = new Semaphore(1, true);
    private final AtomicLong lastTableNumber = new AtomicLong();
    private volatile Snapshot latest;
    private long commitNumber;

    /** Whether a commit has failed in a way that leaves open what the disk holds. */
    private boolean inDoubt;

    private Store(H2File file, @Nullable Folder folder, long cacheBytes) {
        this.file = file;
        this.folder = folder;
        this.cache = new TableCache(cacheBytes);
        this.catalog = new Catalog(file);
        this.commitNumber = catalog.commitNumber();
        if (folder != null && Math.max(commitNumber, 0) < folder.markedCommit()) {
            throw file.damaged(
                    "its file has lost the last " + (folder.markedCommit() - Math.max(commitNumber, 0)) + " commits",
                    null);
        } else if (commitNumber < 0) {
            catalog.setUp();
            commitNumber = 0;
        }
        this.latest = readCatalog();
        for (long number : catalog.diskTableNumbers()) {
            lastTableNumber.accumulateAndGet(number, Math::max);
            if (latest.tables().values().stream().noneMatch(version -> version.disk().number == number)) {
                DiskTable.drop(number, file);
            }
        }
    }

    public static boolean exists(Path folder) {
        return Folder.holdsDatabase(folder);
    }

    /** Opens the database in a folder, making both if need be. */
    public static Store open(Path path, long cacheBytes) {
        Folder folder = Folder.lock(path);
        H2File file = null;
        try {
            if (folder.hasLostItsData()) {
                throw H2File.damaged(path.toString(), "its data file is missing or empty", null);
            }
            file = H2File.in(path);
            Store store = new Store(file, folder, cacheBytes);
            folder.sync();
            return store;
        } catch (RuntimeException failure) {
            if (file != null) {
                file.close();
            }
            folder.close();
            throw failure;
        }
    }

    public static Store inMemory(long cacheBytes) {
        return new Store(H2File.inMemory(), null, cacheBytes);
    }

    public Lease lease() {
        long ticket = leases.holdCurrent();
        return new Lease(latest, leases, ticket);
    }

    public int openLeases() {
        return leases.open();
    }

    /** How many times a table has been read from H2 into the cache. */
    public long tableLoads() {
        return cache.loads();
    }

    Snapshot latest() {
        return latest;
    }

    /** Waits for the other writers, for as long as the budget allows. */
    void lockWriting(Budget budget) {
        try {
            while (!writer.tryAcquire(50, TimeUnit.MILLISECONDS)) {
                budget.check();
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new LimitException(
                    Code.CANCELLED, null, "the write was interrupted while it waited for its turn", "");
        }
        try {
            if (inDoubt && catalog.commitNumber() != commitNumber) {
                commitNumber = catalog.commitNumber();
                latest = readCatalog();
            }
            inDoubt = false;
        } catch (RuntimeException failure) {
            writer.release();
            throw failure;
        }
    }

    void unlockWriting() {
        writer.release();
    }

    /** A new empty table, which no catalog names yet. */
    TableVersion stage(TableDefinition definition) {
        DiskTable disk = new DiskTable(lastTableNumber.incrementAndGet(), definition, file);
        disk.create();
        return TableVersion.current(
                definition, disk, Totals.empty(definition.columns().size()));
    }

    /** Writes rows beyond a table's last id, where they count for nothing until a commit moves it. */
    TableVersion writeAhead(TableVersion version, Changes insertions) {
        Changes numbered = insertions.numberedAfter(version.totals.lastId());
        List<Row> rows = List.copyOf(numbered.inserted());
        for (int from = 0; from < rows.size(); from += ROWS_PER_WRITE_AHEAD) {
            List<Row> some = rows.subList(from, Math.min(from + ROWS_PER_WRITE_AHEAD, rows.size()));
            file.write(connection -> {
                version.disk().insert(connection, some.get(0).id() - 1, some);
                return true;
            });
        }
        return rebased(version.with(numbered));
    }

    /**
     * Makes a new state the latest, once the disk has it. The caller holds the writing lock.
     *
     * @param tables every table of the new state, before its {@code rowChanges}
     */
    void commit(Map<String, TableVersion> tables, Map<String, Changes> rowChanges, Map<String, String> ruleSets) {
        Map<String, TableVersion> next = new HashMap<>(tables);
        inDoubt = true;
        file.write(connection -> {
            for (Map.Entry<String, Changes> entry : rowChanges.entrySet()) {
                TableVersion version = requireNonNull(tables.get(entry.getKey()));
                Changes changes = entry.getValue()
                        .numberedAfter(version.totals.lastId())
                        .then(entry.getValue().onlyDeletions());
                if (!version.disk().delete(connection, changes.deleted())) {
                    throw Transaction.conflict("a row of " + entry.getKey());
                }
                version.disk().insert(connection, version.totals.lastId(), changes.inserted());
                next.put(entry.getKey(), version.with(changes));
            }
            catalog.write(connection, latest, new Snapshot(next, ruleSets, latest, cache), commitNumber + 1);
            return true;
        });
        commitNumber++;
        if (folder != null) {
            folder.mark(commitNumber);
        }
        publish(next, ruleSets);
        inDoubt = false;
    }

    private void publish(Map<String, TableVersion> next, Map<String, String> ruleSets) {
        Snapshot before = latest;
        latest = new Snapshot(next, ruleSets, before, cache);
        next.replaceAll((name, version) -> version.changes.size() > MAX_CHANGES ? rebased(version) : version);
        latest = new Snapshot(next, ruleSets, latest, cache);
        before.tables().forEach((name, old) -> {
            TableVersion now = next.get(name);
            if (now == null || now.baseline != old.baseline) {
                cache.forget(old.baseline);
            }
            if (now == null || now.disk() != old.disk()) {
                leases.retire(old.disk());
            }
        });
    }

    /** The same rows with a baseline of their own. H2 must hold just those rows. */
    private TableVersion rebased(TableVersion version) {
        TableVersion fresh = TableVersion.current(version.definition(), version.disk(), version.totals);
        fresh.baseline.oversized =
                version.baseline.oversized && version.rowCount() >= version.baseline.totals.rowCount() / 2;
        try {
            cache.carryOver(version, fresh);
        } catch (OutOfMemoryError noRoomForACopy) {
            cache.forget(fresh.baseline);
        }
        return fresh;
    }

    private Snapshot readCatalog() {
        Catalog.Contents contents = catalog.read();
        return new Snapshot(contents.tables(), contents.ruleSets(), null, cache);
    }

    @Override
    public void close() {
        leases.close();
        file.close();
        if (folder != null) {
            folder.close();
        }
    }
}
