package dev.hornbeam.storage.store;

import dev.hornbeam.storage.schema.TableDefinition;
import java.util.Iterator;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** One state of a table: a baseline, and the few changes made since. */
public final class TableVersion {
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
