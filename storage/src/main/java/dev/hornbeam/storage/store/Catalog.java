package dev.hornbeam.storage.store;

import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.storage.block.ValueBytes;
import dev.hornbeam.storage.file.RecordFile;
import dev.hornbeam.storage.file.RecordSource;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;

/**
 * What one commit leaves in the file. The head record names a record for each rule set and each other object, and for each table its manifest and the
 * last of its changes. A commit takes effect when its head does.
 */
record Catalog(long commit, Map<String, Table> tables, Map<String, RuleSet> ruleSets, Receipts receipts) {
    static final Catalog EMPTY = new Catalog(0, Map.of(), Map.of(), Receipts.NONE);

    /** The most that the records of one table's small commits take. Opening a database reads them all into memory. */
    static final int MOST_LOG_BYTES = 1 << 20;

    /** {@code keys} are those of its manifest, and then of each commit's changes, whose records take {@code logBytes}. */
    record Table(TableVersion version, List<Long> keys, long logBytes) {
        Set<Long> allKeys() {
            Set<Long> all = new HashSet<>(keys);
            version.baseline.blocks.forEach(block -> all.add(block.key()));
            return all;
        }
    }

    record RuleSet(String source, long key) {}

    /** Hears of the records that a catalog is read from. */
    interface Reading {
        void needs(long key, int bytes);

        /** Throws, unless the reader can do without {@code what}. */
        void lost(String what, StorageException failure);
    }

    static Catalog read(RecordSource source, Reading reading) {
        ByteBuffer head = read(RecordSource.HEAD, source, reading);
        Catalog catalog = new Catalog(DataUtils.readVarLong(head), new TreeMap<>(), new TreeMap<>(), Receipts.NONE);
        for (int left = DataUtils.readVarInt(head); left > 0; left--) {
            String name = ValueBytes.readText(head);
            long manifest = DataUtils.readVarLong(head);
            long last = DataUtils.readVarLong(head);
            try {
                catalog.tables.put(name, readTable(manifest, last, source, reading));
            } catch (StorageException failure) {
                reading.lost("table " + name, failure);
            }
        }
        for (int left = DataUtils.readVarInt(head); left > 0; left--) {
            String name = ValueBytes.readText(head);
            long key = DataUtils.readVarLong(head);
            try {
                catalog.ruleSets.put(name, new RuleSet(ValueBytes.readText(read(key, source, reading)), key));
            } catch (StorageException failure) {
                reading.lost(name.contains("\t") ? name.replace('\t', ' ') : "rule set " + name, failure);
            }
        }
        try {
            return new Catalog(
                    catalog.commit,
                    catalog.tables,
                    catalog.ruleSets,
                    Receipts.read(head, key -> read(key, source, reading)));
        } catch (StorageException failure) {
            reading.lost("the idempotency keys of recent writes", failure);
            return catalog;
        }
    }

    Map<String, TableVersion> versions() {
        Map<String, TableVersion> versions = new HashMap<>();
        tables.forEach((name, table) -> versions.put(name, table.version()));
        return versions;
    }

    Map<String, String> sources() {
        Map<String, String> sources = new HashMap<>();
        ruleSets.forEach((name, rules) -> sources.put(name, rules.source()));
        return sources;
    }

    /**
     * The catalog of a later commit. It adds to {@code records} all that must be written for it.
     *
     * @param versions every table, before its {@code changes}: as this catalog has it, or else without any changes of its own
     */
    @SuppressWarnings("ReferenceEquality") // A version that has not been touched is the same object.
    Catalog then(
            long number,
            Map<String, TableVersion> versions,
            Map<String, Changes> changes,
            Map<String, String> sources,
            Receipts laterReceipts,
            RecordFile file,
            Map<Long, byte[]> records) {
        Catalog next = new Catalog(number, new TreeMap<>(), new TreeMap<>(), laterReceipts);
        versions.forEach((name, version) -> {
            Table table = tables.get(name);
            if (table == null || table.version() != version) {
                table = new Table(version, List.of(add(TableRecords.manifest(version), file, records)), 0);
            }
            Changes more = changes.get(name);
            if (more != null) {
                List<Long> keys = new ArrayList<>(table.keys());
                byte[] contents = TableRecords.changes(more, keys.get(keys.size() - 1));
                keys.add(add(contents, file, records));
                table = new Table(version.with(more).madeFrom(version, more), keys, table.logBytes() + contents.length);
            }
            next.tables.put(name, table);
        });
        sources.forEach((name, source) -> {
            RuleSet rules = ruleSets.get(name);
            if (rules == null || !rules.source().equals(source)) {
                WriteBuffer text = ValueBytes.newBuffer(3 * source.length() + Long.BYTES);
                ValueBytes.writeText(source, text);
                rules = new RuleSet(source, add(ValueBytes.toArray(text), file, records));
            }
            next.ruleSets.put(name, rules);
        });
        records.put(RecordSource.HEAD, next.head());
        return next;
    }

    /** The records that this catalog needs, and a later one does not. */
    Set<Long> keysDroppedBy(Catalog later) {
        Set<Long> dropped = new HashSet<>(receipts.keysDroppedBy(later.receipts));
        tables.forEach((name, table) -> {
            Table now = later.tables.get(name);
            if (now == null || !now.keys().get(0).equals(table.keys().get(0))) {
                dropped.addAll(table.allKeys());
                dropped.removeAll(now == null ? Set.of() : now.allKeys());
            }
        });
        ruleSets.forEach((name, rules) -> {
            if (!rules.equals(later.ruleSets.get(name))) {
                dropped.add(rules.key());
            }
        });
        return dropped;
    }

    private byte[] head() {
        WriteBuffer out = ValueBytes.newBuffer(512).putVarLong(commit).putVarInt(tables.size());
        tables.forEach((name, table) -> {
            ValueBytes.writeText(name, out);
            out.putVarLong(table.keys().get(0))
                    .putVarLong(table.keys().get(table.keys().size() - 1));
        });
        out.putVarInt(ruleSets.size());
        ruleSets.forEach((name, rules) -> {
            ValueBytes.writeText(name, out);
            out.putVarLong(rules.key());
        });
        receipts.writeTo(out);
        return ValueBytes.toArray(out);
    }

    private static long add(byte[] contents, RecordFile file, Map<Long, byte[]> records) {
        long key = file.newKey();
        records.put(key, contents);
        return key;
    }

    private static Table readTable(long manifest, long last, RecordSource source, Reading reading) {
        TableVersion version = TableRecords.readManifest(read(manifest, source, reading), source);
        version.baseline.blocks.forEach(block -> reading.needs(block.key(), block.bytes()));
        Deque<Long> keys = new ArrayDeque<>();
        Deque<Changes> commits = new ArrayDeque<>();
        long bytes = 0;
        try {
            for (long key = last; key != manifest; ) {
                ByteBuffer in = read(key, source, reading);
                keys.push(key);
                bytes += in.remaining();
                key = DataUtils.readVarLong(in);
                if (bytes <= MOST_LOG_BYTES) {
                    commits.push(TableRecords.readChanges(in, version.arity()));
                }
            }
            if (bytes > MOST_LOG_BYTES) {
                commits.clear();
                version = withCommitsAsBlocks(version, keys, source);
            }
        } catch (StorageException failure) {
            reading.lost(
                    "the latest small commits to table " + version.definition().name()
                            + ", which is as it was before them",
                    failure);
            commits.clear();
        }
        keys.push(manifest);
        return new Table(version.withAll(commits), List.copyOf(keys), bytes);
    }

    /**
     * Format version 2 bounded a table's small commits by their number alone, so they may not fit the heap. They then stay in the
     * file, each as a block of the rows that it added, until the table is next folded.
     */
    private static TableVersion withCommitsAsBlocks(TableVersion version, Collection<Long> keys, RecordSource source) {
        List<Block> blocks = new ArrayList<>(version.baseline.blocks);
        RowCounts totals = version.totals;
        LongStream.Builder deleted = LongStream.builder();
        for (long key : keys) {
            ByteBuffer in = source.read(key);
            DataUtils.readVarLong(in);
            Changes commit = TableRecords.readChanges(in, version.arity());
            commit.deleted().forEach(row -> deleted.add(row.id()));
            totals = totals.after(commit);
            int rows = commit.inserted().size();
            if (rows > 0) {
                blocks.add(new Block(
                        key, in.limit(), rows, totals.lastId() - rows + 1, totals.lastId(), new long[0], true));
            }
        }
        long[] gone = deleted.build().sorted().toArray();
        return version.on(blocks.stream().map(block -> block.without(gone)).toList(), totals);
    }

    private static ByteBuffer read(long key, RecordSource source, Reading reading) {
        ByteBuffer contents = source.read(key);
        reading.needs(key, contents.remaining());
        return contents;
    }
}
