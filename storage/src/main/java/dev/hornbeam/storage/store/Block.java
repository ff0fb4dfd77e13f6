package dev.hornbeam.storage.store;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.block.ColumnBytes;
import dev.hornbeam.storage.file.RecordSource;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.h2.mvstore.DataUtils;

/**
 * What the catalog knows of one record of rows, which holds their columns and then their ids. The record never changes.
 *
 * @param rows how many it was written with
 * @param deleted the ids of those that are gone since, in ascending order
 * @param isCommit whether the record is instead that of a small commit, and these are the rows that it added; see {@link Catalog}
 */
@SuppressWarnings("ArrayRecordComponent") // Blocks are told apart by their keys, and nothing changes the array.
record Block(long key, int bytes, int rows, long firstId, long lastId, long[] deleted, boolean isCommit) {
    int liveRows() {
        return rows - deleted.length;
    }

    boolean hasDeleted(long id) {
        return Arrays.binarySearch(deleted, id) >= 0;
    }

    /** The ids are in ascending order, and those of other blocks are passed over. */
    Block without(long[] allIds) {
        long[] ids = Arrays.copyOfRange(allIds, firstAtOrAbove(firstId, allIds), firstAtOrAbove(lastId + 1, allIds));
        if (ids.length == 0) {
            return this;
        }
        return new Block(
                key,
                bytes,
                rows,
                firstId,
                lastId,
                LongStream.concat(LongStream.of(deleted), LongStream.of(ids))
                        .sorted()
                        .toArray(),
                isCommit);
    }

    private static int firstAtOrAbove(long id, long[] ids) {
        int found = Arrays.binarySearch(ids, id);
        return found < 0 ? -found - 1 : found;
    }

    /** Every row that it was written with. */
    List<Row> allRows(RecordSource source, int arity) {
        Coding coding = new Dictionary(Memory.UNCOUNTED);
        int[][] columns = new int[arity + 1][rows];
        readAll(source, coding, columns, 0);
        List<Row> all = new ArrayList<>(rows);
        for (int row = 0; row < rows; row++) {
            all.add(Row.of(columns, row, coding));
        }
        return all;
    }

    /** The live rows that have the key in those columns. Column {@code arity} is the id. */
    List<Row> matching(RecordSource source, int arity, int[] keyColumns, List<Value> key) {
        Coding coding = new Dictionary(Memory.UNCOUNTED);
        int[][] columns = new int[arity + 1][rows];
        read(source, coding, columns, 0);
        int[] wanted = key.stream().mapToInt(coding::encode).toArray();
        List<Row> found = new ArrayList<>();
        for (int row = 0, live = liveRows(); row < live; row++) {
            int equal = 0;
            while (equal < wanted.length && columns[keyColumns[equal]][row] == wanted[equal]) {
                equal++;
            }
            if (equal == wanted.length) {
                found.add(Row.of(columns, row, coding));
            }
        }
        return found;
    }

    List<Row> liveRows(RecordSource source, int arity) {
        List<Row> live = allRows(source, arity);
        live.removeIf(row -> hasDeleted(row.id()));
        return live;
    }

    /** Puts the live rows, with their ids as a last column, at {@code first}. The columns must have room for the others too. */
    void read(RecordSource source, Coding coding, int[][] columns, int first) {
        readAll(source, coding, columns, first);
        int[] ids = columns[columns.length - 1];
        for (int row = first, kept = first; deleted.length > 0 && row < first + rows; row++) {
            if (!hasDeleted(((Value.Int) coding.decode(ids[row])).number())) {
                for (int[] column : columns) {
                    column[kept] = column[row];
                }
                kept++;
            }
        }
    }

    private void readAll(RecordSource source, Coding coding, int[][] columns, int first) {
        ByteBuffer in = source.read(key);
        if (isCommit) {
            DataUtils.readVarLong(in);
            int at = first;
            for (Row row : TableRecords.readChanges(in, columns.length - 1).inserted()) {
                int[] ids = row.idsIn(coding, coding);
                for (int column = 0; column < columns.length; column++) {
                    columns[column][at] = ids[column];
                }
                at++;
            }
            return;
        }
        boolean consecutive = lastId - firstId + 1 == rows;
        for (int column = 0; column < columns.length - (consecutive ? 1 : 0); column++) {
            ColumnBytes.read(in, coding, columns[column], first, first + rows);
        }
        int[] ids = columns[columns.length - 1];
        for (int row = 0; consecutive && row < rows; row++) {
            ids[first + row] = Ids.isSmall(lastId) ? (int) firstId + row : coding.encode(Value.of(firstId + row));
        }
    }
}
