package dev.hornbeam.storage.store;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.storage.block.ColumnBytes;
import dev.hornbeam.storage.block.ValueBytes;
import dev.hornbeam.storage.file.RecordFile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.h2.mvstore.WriteBuffer;

/** Writes rows as blocks. They count for nothing until a commit names them, so a load of any size can write as it goes. */
final class BlockWriter {
    /** A baseline remembers so many of the changes that made it, so that versions on either side can be compared. */
    private static final int MOST_REMEMBERED_CHANGES = 2048;

    private static final int MOST_REMEMBERED_BYTES = 2 * Catalog.MOST_LOG_BYTES;

    private static final int MOST_ROWS = 1 << 16;

    /** About the most that a block's values take before they are compressed. */
    private static final int MOST_BYTES = 2 << 20;

    private static final int BLOCKS_PER_SYNC = 32;

    /** Rows that are objects are encoded and synced so many bytes at a time. */
    private static final int BYTES_PER_SYNC = 4 * MOST_BYTES;

    /** Deleting a row of this size is worth writing its block again, however few rows go with it. */
    private static final int LARGE_ROW_BYTES = MOST_BYTES / 64;

    /** A block is written again when this share of its rows has been deleted, or when it is the last and is this small. */
    private static final int REWRITE_SHARE = 8;

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Encoded(byte[] contents, int rows, long firstId, long lastId) {}

    private final RecordFile file;
    private final Set<Long> written = new HashSet<>();

    BlockWriter(RecordFile file) {
        this.file = file;
    }

    /** The keys of the records that it has written. */
    Set<Long> written() {
        return written;
    }

    /** The same rows, with the changes taken into the blocks. */
    TableVersion fold(TableVersion version) {
        Changes changes = version.changes();
        long[] gone = changes.deleted().stream().mapToLong(Row::id).sorted().toArray();
        List<Row> large = changes.deleted().stream()
                .filter(row -> row.bytes() >= LARGE_ROW_BYTES)
                .toList();
        List<Block> blocks = new ArrayList<>();
        List<Row> loose = new ArrayList<>();
        for (Block old : version.baseline.blocks) {
            Block block = old.without(gone);
            boolean stays = !block.isCommit()
                    && block.deleted().length * REWRITE_SHARE < block.rows()
                    && large.stream().noneMatch(row -> block.hasDeleted(row.id()));
            if (stays || loose.size() >= MOST_ROWS || Row.bytesOf(loose) >= MOST_BYTES) {
                blocks.addAll(write(loose));
                loose.clear();
            }
            if (stays) {
                blocks.add(block);
            } else if (block.liveRows() > 0) {
                loose.addAll(block.liveRows(file, version.arity()));
            }
        }
        Block last = blocks.isEmpty() || changes.inserted().isEmpty() ? null : blocks.get(blocks.size() - 1);
        if (last != null
                && last.rows() < MOST_ROWS / REWRITE_SHARE
                && last.bytes() < MOST_BYTES / REWRITE_SHARE / REWRITE_SHARE) {
            loose.addAll(0, blocks.remove(blocks.size() - 1).liveRows(file, version.arity()));
        }
        loose.addAll(changes.inserted());
        blocks.addAll(write(loose));
        TableVersion folded = version.on(blocks, version.totals);
        if (changes.size() <= MOST_REMEMBERED_CHANGES && changes.bytes() <= MOST_REMEMBERED_BYTES) {
            folded.baseline.origin = new Baseline.Fold(version.baseline.token, changes);
        }
        return folded;
    }

    /** Adds rows that are already columns of ids, on all cores. The version must have no changes. */
    TableVersion append(
            TableVersion version, int[][] columns, int rows, long bytesPerRow, Coding coding, Runnable check) {
        int rowsPerBlock = (int) Math.max(1, Math.min(MOST_ROWS, MOST_BYTES / Math.max(1, bytesPerRow)));
        ColumnUse[] uses = version.totals.uses().toArray(ColumnUse[]::new);
        long firstId = version.totals.lastId() + 1;
        List<Block> blocks = new ArrayList<>(version.baseline.blocks);
        for (long start = 0; start < rows; start += (long) BLOCKS_PER_SYNC * rowsPerBlock) {
            check.run();
            int first = (int) start;
            Encoded[] some =
                    new Encoded[(int) Math.min(BLOCKS_PER_SYNC, (rows - start + rowsPerBlock - 1) / rowsPerBlock)];
            AtomicInteger taken = new AtomicInteger();
            Threads.share(Math.min(some.length, Parallelism.allCores().threads()), worker -> {
                for (int i = taken.getAndIncrement(); i < some.length; i = taken.getAndIncrement()) {
                    int from = first + i * rowsPerBlock;
                    int count = Math.min(rowsPerBlock, rows - from);
                    some[i] = new Encoded(
                            encode(columns, from, from + count, coding, uses),
                            count,
                            firstId + from,
                            firstId + from + count - 1);
                }
            });
            blocks.addAll(store(Arrays.asList(some)));
        }
        return version.on(
                blocks, new RowCounts(version.totals.lastId() + rows, version.rowCount() + rows, List.of(uses)));
    }

    /** The rows are in the order of their ids. */
    private List<Block> write(List<Row> rows) {
        List<Block> blocks = new ArrayList<>();
        List<Encoded> encoded = new ArrayList<>();
        long unsynced = 0;
        for (int from = 0, to = 0; from < rows.size(); from = to) {
            for (long bytes = 0; to < rows.size() && to - from < MOST_ROWS && bytes < MOST_BYTES; to++) {
                bytes += rows.get(to).bytes();
            }
            encoded.add(encode(rows.subList(from, to)));
            unsynced += encoded.get(encoded.size() - 1).contents().length;
            if (unsynced >= BYTES_PER_SYNC || to == rows.size()) {
                blocks.addAll(store(encoded));
                encoded.clear();
                unsynced = 0;
            }
        }
        return blocks;
    }

    private static Encoded encode(List<Row> rows) {
        int arity = rows.get(0).values().size();
        long firstId = rows.get(0).id();
        long lastId = rows.get(rows.size() - 1).id();
        Coding coding = new Dictionary(Memory.UNCOUNTED);
        TableBuilder table = new TableBuilder(arity + 1, Memory.UNCOUNTED);
        table.reserve(rows.size());
        rows.forEach(row -> row.addTo(table, coding));
        Slice all = new Slice();
        table.show(0, rows.size(), all);
        int[][] columns = Arrays.copyOf(all.columns(), lastId - firstId + 1 == rows.size() ? arity : arity + 1);
        return new Encoded(encode(columns, 0, rows.size(), coding, new ColumnUse[0]), rows.size(), firstId, lastId);
    }

    /** Widens those {@code uses} that there are. */
    private static byte[] encode(int[][] columns, int from, int to, Coding coding, ColumnUse[] uses) {
        WriteBuffer out = ValueBytes.newBuffer(64 + 4 * (to - from) * columns.length);
        for (int column = 0; column < columns.length; column++) {
            ColumnUse[] use = {ColumnUse.UNUSED};
            ColumnBytes.write(columns[column], from, to, coding, value -> use[0] = use[0].with(value), out);
            synchronized (uses) {
                if (column < uses.length) {
                    uses[column] = uses[column].with(use[0]);
                }
            }
        }
        return ValueBytes.toArray(out);
    }

    private List<Block> store(List<Encoded> encoded) {
        List<Block> blocks = new ArrayList<>();
        Map<Long, byte[]> records = new HashMap<>();
        for (Encoded each : encoded) {
            Block block = new Block(
                    file.newKey(),
                    each.contents().length,
                    each.rows(),
                    each.firstId(),
                    each.lastId(),
                    new long[0],
                    false);
            blocks.add(block);
            records.put(block.key(), each.contents());
        }
        if (!records.isEmpty()) {
            written.addAll(records.keySet());
            file.sync(file.write(records, null));
        }
        return blocks;
    }
}
