package dev.hornbeam.storage.store;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the catalog records about a table's rows.
 *
 * @param lastId the highest that a row has ever had
 */
record RowCounts(long lastId, long rowCount, List<ColumnUse> uses) {
    static RowCounts empty(int columns) {
        return new RowCounts(0, 0, Collections.nCopies(columns, ColumnUse.UNUSED));
    }

    /** {@code more} are the counts of some changes by themselves, as if to an empty table. */
    RowCounts plus(RowCounts more) {
        return new RowCounts(
                Math.max(lastId, more.lastId),
                rowCount + more.rowCount,
                IntStream.range(0, uses.size())
                        .mapToObj(column -> uses.get(column).with(more.uses.get(column)))
                        .toList());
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
