package dev.hornbeam.storage.store;

import java.util.Collections;
import java.util.List;

/**
 * What the catalog records about a table's rows.
 *
 * @param lastId rows with higher ids belong to a write that has not been committed, and do not count
 */
record Totals(long lastId, long rowCount, long checksum, List<ColumnUse> uses) {
    static Totals empty(int columns) {
        return new Totals(0, 0, 0, Collections.nCopies(columns, ColumnUse.UNUSED));
    }

    Totals after(Changes changes) {
        ColumnUse[] used = uses.toArray(ColumnUse[]::new);
        long last = lastId;
        long sum = checksum;
        for (Row row : changes.inserted()) {
            last = Math.max(last, row.id());
            sum += row.checksum();
            for (int column = 0; column < used.length; column++) {
                used[column] = used[column].with(row.values().get(column));
            }
        }
        for (Row row : changes.deleted()) {
            sum -= row.checksum();
        }
        return new Totals(
                last, rowCount + changes.inserted().size() - changes.deleted().size(), sum, List.of(used));
    }
}
