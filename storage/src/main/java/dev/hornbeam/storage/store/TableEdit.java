package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one transaction has done to one table. */
final class TableEdit {
    /** The committed table that the transaction found, if there was one. */
    final @Nullable TableVersion found;

    /** The table that {@link #pending} applies to; null if it is dropped. */
    @Nullable
    TableVersion version;

    /** Whether {@link #version} is the transaction's own. If not, it moves on as others commit. */
    boolean owned;

    private Changes pending = new Changes();

    /** The same changes for queries, from the first that asks for them. */
    private @Nullable ChangeLayers layers;

    /** Looks keys up in one version for one statement. {@code memory} is its share of that statement's budget. */
    private record Lookup(TableVersion version, Budget statement, Budget memory, TableReader reader) {}

    private @Nullable Lookup lookup;

    TableEdit(@Nullable TableVersion found) {
        this.found = found;
        this.version = found;
    }

    TableVersion table() {
        return requireNonNull(version);
    }

    /** The rows that it has inserted and deleted. Only this class changes them. */
    Changes pending() {
        return pending;
    }

    void insert(Row row) {
        pending.insert(row);
        if (layers != null) {
            layers.recent().insert(row);
        }
    }

    void delete(Row row) {
        pending.delete(row);
        if (layers != null) {
            layers.recent().delete(row);
        }
    }

    /** Takes a version of the transaction's own, which holds the pending insertions. */
    void own(TableVersion written) {
        version = written;
        owned = true;
        pending = pending.onlyDeletions();
        layers = null;
    }

    /** The table with the pending changes, as they are now. */
    TableVersion withPending() {
        if (layers == null) {
            layers = new ChangeLayers(pending);
        }
        return layers.over(table());
    }

    /** Moves on to what is committed now, and returns false if the edit no longer makes sense there. */
    boolean rebase(@Nullable TableVersion committed) {
        if (owned || committed == null || found == null) {
            return committed == found;
        }
        version = committed;
        return committed.number() == found.number();
    }

    /** The rows with a key, as the transaction sees them. At most {@code limit} are returned. */
    List<Row> matching(int[] columns, List<Value> key, int limit, TableCache cache, Budget budget) {
        if (lookup == null || lookup.version() != table() || lookup.statement() != budget) {
            if (lookup != null) {
                lookup.memory().release();
            }
            Budget memory = budget.part();
            lookup = new Lookup(table(), budget, memory, new TableReader(table(), cache, memory));
        }
        budget.spend(1);
        TableReader reader = lookup.reader();
        List<Row> rows = new ArrayList<>();
        Iterator<Row> stored = table().rowCount() == 0 ? Collections.emptyIterator() : reader.matching(columns, key);
        while (rows.size() < limit && stored.hasNext()) {
            Row row = stored.next();
            if (!pending.deletes(row.id())) {
                rows.add(row);
            }
        }
        pending.insertedWith(columns, key).stream()
                .limit(limit - (long) rows.size())
                .forEach(rows::add);
        return rows;
    }
}
