package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.block.ValueBytes;
import dev.hornbeam.storage.file.RecordSource;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Finds rows by key in a table that is too large for the cache. An index is some runs, each a temporary file that holds the rows
 * of some blocks in the order of their keys' hashes. Blocks never change, so new blocks only add a run, and small runs are merged.
 */
final class SpilledIndexes {
    /** About what a run takes in memory while it is sorted. */
    private static final long MOST_RUN_BYTES = 48 << 20;

    private static final int BYTES_PER_SORTED_ROW = 16;
    private static final int ROWS_PER_BUCKET = 8;

    /** A scan makes no object for a row, and so costs a fraction of what indexing does. */
    private static final int SCANS_BEFORE_INDEXING = 2;

    /** Finds the rows of one state of the table. */
    interface Finder {
        List<Row> matching(List<Value> key);
    }

    private final RecordSource source;
    private final int arity;
    private final Map<List<Integer>, List<Run>> runsByColumns = new HashMap<>();
    private final Map<List<Integer>, Integer> scansByColumns = new HashMap<>();

    SpilledIndexes(RecordSource source, int arity) {
        this.source = source;
        this.arity = arity;
    }

    /** Column {@code arity} is the id. The first few keys of some columns are found by scanning, and the index is made for more. */
    Finder over(List<Block> blocks, int[] columns, Budget budget) {
        List<Integer> name = Arrays.stream(columns).boxed().toList();
        return new Finder() {
            private @Nullable Finder index;

            @Override
            public List<Row> matching(List<Value> key) {
                if (index == null && mayScan(name)) {
                    List<Row> found = new ArrayList<>();
                    for (Block block : blocks) {
                        budget.check();
                        found.addAll(block.matching(source, arity, columns, key));
                    }
                    return found;
                } else if (index == null) {
                    index = indexOver(blocks, columns, name, budget);
                }
                return index.matching(key);
            }
        };
    }

    private synchronized boolean mayScan(List<Integer> name) {
        return !runsByColumns.containsKey(name) && scansByColumns.merge(name, 1, Integer::sum) <= SCANS_BEFORE_INDEXING;
    }

    private synchronized Finder indexOver(List<Block> blocks, int[] columns, List<Integer> name, Budget budget) {
        Map<Long, Block> live = new LinkedHashMap<>();
        blocks.forEach(block -> live.put(block.key(), block));
        List<Run> runs = new ArrayList<>(runsByColumns.getOrDefault(name, List.of()));
        runs.removeIf(run -> run.blocks.stream().noneMatch(live::containsKey));
        Map<Long, Block> missing = new LinkedHashMap<>(live);
        runs.forEach(run -> run.blocks.forEach(missing::remove));
        long rows = missing.values().stream().mapToLong(Block::rows).sum();
        while (!runs.isEmpty() && runs.get(runs.size() - 1).isSmallBeside(rows)) {
            Run merged = runs.remove(runs.size() - 1);
            merged.blocks.stream()
                    .filter(live::containsKey)
                    .forEach(key -> missing.put(key, requireNonNull(live.get(key))));
            rows += merged.rows;
        }
        try {
            for (Iterator<Block> unread = missing.values().iterator(); unread.hasNext(); ) {
                runs.add(new Run(unread, columns, budget));
            }
        } catch (IOException failure) {
            throw noRoom(failure);
        }
        runsByColumns.put(name, runs);
        return key -> {
            List<Row> found = new ArrayList<>();
            runs.forEach(run -> run.find(key, live, found));
            return found;
        };
    }

    private static StorageException noRoom(IOException failure) {
        return new StorageException(
                Code.STORAGE_FAILURE,
                "the index of a table that is too large for the cache could not be kept: "
                        + FileProblems.reason(failure),
                "free some space in " + System.getProperty("java.io.tmpdir") + ", or raise --cache",
                failure);
    }

    private static int hash(List<Value> key) {
        int hash = 0;
        for (Value value : key) {
            hash = (Integer.rotateLeft(hash, 15) + value.hashCode()) * 0x9E3779B9;
        }
        return hash >>> 1;
    }

    /** Each entry is the place of a row's block among the run's, and the row. The file goes when the run is collected. */
    private final class Run {
        final List<Long> blocks = new ArrayList<>();
        final int rows;
        private final int[] columns;
        private final int[] bucketStarts;
        private final RandomAccessFile file;

        /** Takes as many blocks as it has room for. */
        Run(Iterator<Block> unread, int[] columns, Budget budget) throws IOException {
            this.columns = columns;
            WriteBuffer entries = ValueBytes.newBuffer(1 << 16);
            IntList starts = new IntList(Memory.UNCOUNTED);
            IntList hashes = new IntList(Memory.UNCOUNTED);
            while (unread.hasNext()
                    && entries.position() + (long) BYTES_PER_SORTED_ROW * hashes.size() < MOST_RUN_BYTES) {
                Block block = unread.next();
                budget.check();
                for (Row row : block.allRows(source, arity)) {
                    starts.add(entries.position());
                    hashes.add(hash(keyOf(row)));
                    row.write(entries.putVarInt(blocks.size()));
                }
                blocks.add(block.key());
            }
            starts.add(entries.position());
            rows = hashes.size();
            bucketStarts = new int[rows / ROWS_PER_BUCKET + 2];
            Path path = Files.createTempFile("hornbeam-", ".index");
            file = new RandomAccessFile(path.toFile(), "rw");
            if (!path.toFile().delete()) {
                path.toFile().deleteOnExit();
            }
            byte[] sorted = sort(entries.getBuffer().array(), starts, hashes);
            for (int at = 0; at < sorted.length; at += 1 << 20) {
                file.write(sorted, at, Math.min(1 << 20, sorted.length - at));
            }
        }

        boolean isSmallBeside(long newRows) {
            return rows <= newRows
                    && bucketStarts[bucketStarts.length - 1] + (long) BYTES_PER_SORTED_ROW * rows < MOST_RUN_BYTES / 2;
        }

        void find(List<Value> key, Map<Long, Block> live, List<Row> found) {
            for (ByteBuffer entries = read(bucketOf(hash(key))); entries.hasRemaining(); ) {
                Block block = live.get(blocks.get(DataUtils.readVarInt(entries)));
                Row row = Row.read(entries, arity);
                if (block != null && keyOf(row).equals(key) && !block.hasDeleted(row.id())) {
                    found.add(row);
                }
            }
        }

        private byte[] sort(byte[] entries, IntList starts, IntList hashes) {
            for (int row = 0; row < rows; row++) {
                bucketStarts[bucketOf(hashes.get(row)) + 1] += starts.get(row + 1) - starts.get(row);
            }
            for (int bucket = 1; bucket < bucketStarts.length; bucket++) {
                bucketStarts[bucket] += bucketStarts[bucket - 1];
            }
            byte[] sorted = new byte[starts.get(rows)];
            int[] next = bucketStarts.clone();
            for (int row = 0; row < rows; row++) {
                int bucket = bucketOf(hashes.get(row));
                int length = starts.get(row + 1) - starts.get(row);
                System.arraycopy(entries, starts.get(row), sorted, next[bucket], length);
                next[bucket] += length;
            }
            return sorted;
        }

        private synchronized ByteBuffer read(int bucket) {
            byte[] entries = new byte[bucketStarts[bucket + 1] - bucketStarts[bucket]];
            try {
                file.seek(bucketStarts[bucket]);
                file.readFully(entries);
            } catch (IOException failure) {
                throw noRoom(failure);
            }
            return ByteBuffer.wrap(entries);
        }

        private int bucketOf(int hash) {
            return (int) (((long) hash * (bucketStarts.length - 1)) >>> 31);
        }

        private List<Value> keyOf(Row row) {
            List<Value> key = new ArrayList<>(columns.length);
            for (int column : columns) {
                key.add(column == arity ? Value.of(row.id()) : row.values().get(column));
            }
            return key;
        }
    }
}
