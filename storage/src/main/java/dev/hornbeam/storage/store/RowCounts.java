package dev.hornbeam.storage.store;

import java.util.Collections;
import java.util.List;

/**
 * What the catalog records about a table's rows.
 *
 * @param lastId the highest that a row has ever had
 */
record RowCounts(long lastId, long rowCount, List<ColumnUse> uses) {
    static RowCounts empty(int columns) {
        return new RowCounts(0, 0, Collections.nCopies(columns, ColumnUse.UNUSED));
    }

    RowCounts after(Changes changes) {
        ColumnUse[] used = uses.toArray(ColumnUse[]::new);
        long last = lastId;
        for (Row row : changes.inserted()) {
            last = Math.max(last, row.id());
            for (int column = 0; column < used.length; column++) {
                used[column] = used[column].with(row.values().get(column));
            }
        }
        return new RowCounts(
                last, rowCount + changes.inserted().size() - changes.deleted().size(), List.of(used));
    }
}
