package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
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

    Changes pending = new Changes();

    private @Nullable TableReader reader;
    private @Nullable TableVersion versionRead;

    TableEdit(@Nullable TableVersion found) {
        this.found = found;
        this.version = found;
    }

    TableVersion table() {
        return requireNonNull(version);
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
    List<Row> matching(int[] columns, List<Value> key, int limit, TableCache cache) {
        if (reader == null || versionRead != table()) {
            reader = new TableReader(table(), cache, new Budget(Limits.standard()));
            versionRead = table();
        }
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
