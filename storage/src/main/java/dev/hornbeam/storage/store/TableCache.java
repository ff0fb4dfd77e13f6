package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.engine.relation.Versioned;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Baselines encoded in memory, under a budget. They share a dictionary, which cannot forget values, so when the budget
 * is passed the cache starts afresh; running queries keep what they hold.
 */
final class TableCache {
    /** The rows that one layer of changes adds and takes away. */
    record EncodedChanges(Object generationMark, Table inserted, Table deleted) {}

    /** The rows of a baseline that only old snapshots have. They are not counted, and go with those or when the heap is short. */
    record Retired(Object generationMark, SoftReference<Entry> entry) {}

    /** A column, its copy in one index, and a share of that index. */
    private static final int BYTES_PER_VALUE = 10;

    private final long budgetBytes;
    private final AtomicLong loads = new AtomicLong();
    private Generation generation = new Generation();

    TableCache(long budgetBytes) {
        this.budgetBytes = budgetBytes;
    }

    /** How many times a table has been read from the file into memory. */
    long loads() {
        return loads.get();
    }

    /** The tables for one query. Each has the id of its rows as one more column. */
    Facts.Tables open(Map<String, TableVersion> versions, Budget budget) {
        Generation used = current(versions.values());
        Map<String, Rows> baselines = new HashMap<>();
        Map<String, List<EncodedChanges>> layers = new HashMap<>();
        versions.forEach((name, version) -> {
            baselines.computeIfAbsent(name, unused -> used.table(version.baseline, budget));
            layers.put(name, used.layersOf(version));
        });
        Coding coding = used.dictionary.forQuery(budget);
        Map<String, Rows> rows = new HashMap<>();
        versions.forEach((name, version) -> rows.put(
                name,
                PatchedRows.of(
                        baselines.computeIfAbsent(name, unused -> new DiskRows(version.baseline, coding, budget)),
                        requireNonNull(layers.get(name)),
                        budget)));
        return new Facts.Tables(rows, coding);
    }

    /** Empty if any of the tables is too large for the cache. */
    Optional<Versioned.Tables> hold(Map<String, TableVersion> versions, Budget budget) {
        Generation used = current(versions.values());
        Map<String, Versioned> held = new HashMap<>();
        versions.forEach((name, version) -> {
            Table cached = used.table(version.baseline, budget);
            if (cached != null) {
                held.put(name, new CachedTable(version, cached, used.layersOf(version), used.dictionary));
            }
        });
        return Optional.of(new Versioned.Tables(held, used.dictionary))
                .filter(unused -> held.size() == versions.size());
    }

    synchronized boolean isCodedBy(Dictionary dictionary) {
        return generation.dictionary == dictionary;
    }

    /** Whether the version is read from the file, and not kept. */
    boolean isOnDisk(TableVersion version) {
        return isOversized(version.baseline);
    }

    /** Makes the cached rows of {@code next} from those of {@code old}, which has the same rows, without reading the file. */
    void carryOver(TableVersion old, TableVersion next) {
        Generation used = current(List.of());
        Table cached = used.cached(old.baseline);
        if (cached != null && !isOversized(next.baseline)) {
            Entry entry = used.entry(next.baseline);
            TableBuilder merged = new TableBuilder(cached.arity(), entry);
            merged.addAll(PatchedRows.of(cached, used.layersOf(old), Memory.UNCOUNTED));
            entry.table = merged.build();
        }
    }

    /** Stops counting a baseline that new queries will not ask for. */
    void forget(Baseline baseline) {
        current(List.of()).forget(baseline);
    }

    /** The same for one that old snapshots may still read, as a watch does that is a few commits behind. */
    void retire(Baseline baseline) {
        Generation used = current(List.of());
        baseline.retired = new Retired(used.mark, new SoftReference<>(used.entries.get(baseline)));
        used.forget(baseline);
    }

    private synchronized Generation current(Collection<TableVersion> wanted) {
        // Emptying the cache is no use if the query would load all of it again, so then allow twice the budget.
        boolean holdsOthers = generation.entries.keySet().stream()
                .anyMatch(held -> wanted.stream().noneMatch(version -> version.baseline == held));
        if (!wanted.isEmpty() && generation.bytes.get() > (holdsOthers ? budgetBytes : 2 * budgetBytes)) {
            generation = new Generation();
        }
        return generation;
    }

    private boolean isOversized(Baseline baseline) {
        return baseline.oversized
                || baseline.totals.rowCount() * (baseline.table.arity() + 1) * BYTES_PER_VALUE > budgetBytes;
    }

    private final class Generation {
        final AtomicLong bytes = new AtomicLong();
        final Dictionary dictionary = new Dictionary(bytes::addAndGet);

        /** The cached baselines. Each is held until it is forgotten, or until this generation is replaced. */
        final Map<Baseline, Entry> entries = new ConcurrentHashMap<>();

        /** Stands for this generation in what may outlive it. */
        final Object mark = new Object();

        Entry entry(Baseline baseline) {
            Retired retired = baseline.retired;
            if (retired == null) {
                return entries.computeIfAbsent(baseline, unused -> new Entry(bytes));
            }
            Entry entry = retired.generationMark() == mark ? retired.entry().get() : null;
            if (entry == null) {
                entry = new Entry(null);
                baseline.retired = new Retired(mark, new SoftReference<>(entry));
            }
            return entry;
        }

        @Nullable
        Table cached(Baseline baseline) {
            Entry entry = entries.get(baseline);
            return entry == null ? null : entry.table;
        }

        void forget(Baseline baseline) {
            Entry entry = entries.remove(baseline);
            if (entry != null) {
                entry.release();
            }
        }

        /** Null if the rows are too large to keep. */
        @Nullable
        Table table(Baseline baseline, Budget budget) {
            if (isOversized(baseline)) {
                return null;
            }
            Entry entry = entry(baseline);
            synchronized (entry.loading) {
                try {
                    if (entry.table == null && !baseline.oversized) {
                        entry.table = load(baseline, entry, budget);
                    }
                    return entry.table;
                } finally {
                    if (entry.table == null) {
                        forget(baseline);
                    }
                }
            }
        }

        private @Nullable Table load(Baseline baseline, Memory memory, Budget budget) {
            loads.incrementAndGet();
            long before = bytes.get();
            int[][] columns = new int[baseline.table.arity() + 1][];
            int spare = baseline.blocks.stream()
                    .mapToInt(block -> block.deleted().length)
                    .max()
                    .orElse(0);
            Arrays.setAll(columns, column -> memory.allocate(baseline.totals.rowCount() + spare));
            int rows = 0;
            for (Block block : baseline.blocks) {
                budget.check();
                block.read(baseline.table.source(), dictionary, columns, rows);
                rows += block.liveRows();
                if (bytes.get() - before > budgetBytes) {
                    baseline.oversized = true;
                    return null;
                }
            }
            return new Table(columns, rows, memory);
        }

        List<EncodedChanges> layersOf(TableVersion version) {
            List<EncodedChanges> layers = new ArrayList<>(version.layers.size());
            for (Changes layer : version.layers) {
                EncodedChanges known = layer.encoded;
                if (known == null || known.generationMark() != mark) {
                    known = new EncodedChanges(
                            mark, encode(layer.inserted(), version.arity()), encode(layer.deleted(), version.arity()));
                    layer.encoded = known;
                }
                layers.add(known);
            }
            return layers;
        }

        private Table encode(Collection<Row> rows, int arity) {
            TableBuilder table = new TableBuilder(arity + 1, Memory.UNCOUNTED);
            table.reserve(rows.size());
            rows.forEach(row -> table.add(row.idsIn(mark, dictionary)));
            return table.build();
        }
    }

    /** One cached table, which counts its columns and indexes towards its generation until it is released. */
    private static final class Entry implements Memory {
        final Object loading = new Object();
        volatile @Nullable Table table;
        private @Nullable AtomicLong total;
        private long own;

        Entry(@Nullable AtomicLong total) {
            this.total = total;
        }

        @Override
        public synchronized void charge(long bytes) {
            own += bytes;
            if (total != null) {
                total.addAndGet(bytes);
            }
        }

        synchronized void release() {
            charge(-own);
            total = null;
        }
    }
}
