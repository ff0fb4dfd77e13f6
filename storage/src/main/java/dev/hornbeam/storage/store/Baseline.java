package dev.hornbeam.storage.store;

import dev.hornbeam.storage.file.RecordSource;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** The rows that a table had at one moment, as blocks in the order of their ids. */
final class Baseline {
    /** What all states of one table have in common. A table that is replaced is another. */
    record Identity(long number, int arity, RecordSource source, SpilledIndexes indexes) {
        Identity(long number, int arity, RecordSource source) {
            this(number, arity, source, new SpilledIndexes(source, arity));
        }
    }

    /** The changes that were folded into an earlier baseline to make this one. {@code from} is that one's {@link #token}. */
    record Fold(Object from, Changes changes) {}

    /** Tells it from any other without keeping it alive. */
    final Object token = new Object();

    final Identity table;
    final List<Block> blocks;
    final RowCounts totals;

    /** Set once the rows have proved too large for the cache. */
    volatile boolean oversized;

    /** Null unless the changes were few. */
    volatile @Nullable Fold origin;

    /** Its cached rows, once only old snapshots have it. */
    volatile TableCache.@Nullable Retired retired;

    Baseline(Identity table, List<Block> blocks, RowCounts totals) {
        this.table = table;
        this.blocks = List.copyOf(blocks);
        this.totals = totals;
    }

    /** Every row, a block at a time. */
    Iterator<Row> scan() {
        Iterator<Block> unread = blocks.iterator();
        return new Iterator<>() {
            private Iterator<Row> rows = Collections.emptyIterator();

            @Override
            public boolean hasNext() {
                while (!rows.hasNext() && unread.hasNext()) {
                    rows = unread.next().liveRows(table.source(), table.arity()).iterator();
                }
                return rows.hasNext();
            }

            @Override
            public Row next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                return rows.next();
            }
        };
    }
}
