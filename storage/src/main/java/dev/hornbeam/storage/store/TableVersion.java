package dev.hornbeam.storage.store;

import dev.hornbeam.storage.schema.TableDefinition;
import java.util.Iterator;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** One state of a table: a baseline, and the few changes made since. */
public final class TableVersion {
    /** Enough to tell whether statistics that were taken of a table may still hold. */
    public record Extent(long table, long rows, long rowsEverAdded) {
        /** Changes of fewer rows than this never count. */
        private static final int FEW_ROWS = 8;

        /** Whether it has been replaced, has doubled or halved, or has had as many rows added as it had. */
        public boolean isFarFrom(Extent earlier) {
            return table != earlier.table
                    || rows > 2 * earlier.rows + FEW_ROWS
                    || earlier.rows > 2 * rows + FEW_ROWS
                    || Math.abs(rowsEverAdded - earlier.rowsEverAdded) > earlier.rows + 32 * FEW_ROWS;
        }
    }

    final Baseline baseline;
    final Changes changes;
    final Totals totals;
    private final TableDefinition definition;

    /** The changes as the cache encoded them. */
    volatile TableCache.@Nullable EncodedChanges encoded;

    private TableVersion(TableDefinition definition, Baseline baseline, Changes changes, Totals totals) {
        this.definition = definition;
        this.baseline = baseline;
        this.changes = changes;
        this.totals = totals;
    }

    /** The table as H2 holds it now. */
    static TableVersion current(TableDefinition definition, DiskTable disk, Totals totals) {
        return new TableVersion(definition, new Baseline(disk, totals), new Changes(), totals);
    }

    TableVersion with(Changes more) {
        return more.size() == 0 ? this : new TableVersion(definition, baseline, changes.then(more), totals.after(more));
    }

    DiskTable disk() {
        return baseline.disk;
    }

    public TableDefinition definition() {
        return definition;
    }

    public Extent extent() {
        return new Extent(disk().number, totals.rowCount(), totals.lastId());
    }

    public long rowCount() {
        return totals.rowCount();
    }

    /** Every row, read from H2 and not kept. */
    Iterator<Row> scanDisk() {
        Iterable<Row> old = baseline::scan;
        Stream<Row> kept = StreamSupport.stream(old.spliterator(), false).filter(row -> !changes.deletes(row.id()));
        return Stream.concat(kept, changes.inserted().stream()).iterator();
    }
}
