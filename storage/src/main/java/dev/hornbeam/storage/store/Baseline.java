package dev.hornbeam.storage.store;

import dev.hornbeam.language.value.Value;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The rows that a table had at one moment, readable at any later time: those that H2 still has up to the last id of that
 * moment, and those that have been deleted since. So a snapshot needs no open H2 transaction.
 */
final class Baseline {
    private static final int VALUES_PER_PAGE = 1 << 15;

    final DiskTable disk;
    final Totals totals;
    private final DiskTable.Deletions deletions;

    /** Set once the rows have proved too large for the cache. */
    volatile boolean oversized;

    /** The moment is now: H2 must hold just the rows that {@code totals} describes. */
    Baseline(DiskTable disk, Totals totals) {
        this.disk = disk;
        this.totals = totals;
        this.deletions = disk.latestDeletions();
    }

    List<Row> matching(int[] columns, List<Value> key) {
        return complete(disk.matching(columns, key), row -> {
            for (int i = 0; i < columns.length; i++) {
                if (!key.get(i)
                        .equals(
                                columns[i] == disk.arity()
                                        ? Value.of(row.id())
                                        : row.values().get(columns[i]))) {
                    return false;
                }
            }
            return true;
        });
    }

    /** Every row, a page at a time. At the end it checks them against the catalog's count and checksum. */
    Iterator<Row> scan() {
        return new Iterator<>() {
            private Iterator<Row> page = Collections.emptyIterator();
            private long readUpTo;
            private long count;
            private long checksum;

            @Override
            public boolean hasNext() {
                while (!page.hasNext() && readUpTo < totals.lastId()) {
                    nextPage();
                }
                if (!page.hasNext() && (count != totals.rowCount() || checksum != totals.checksum())) {
                    throw disk.file.damaged("the rows of a table do not match their checksum", null);
                }
                return page.hasNext();
            }

            private void nextPage() {
                long after = readUpTo;
                int pageSize = VALUES_PER_PAGE / disk.arity();
                List<Row> rows = disk.page(after, totals.lastId(), pageSize);
                long upTo = rows.size() < pageSize
                        ? totals.lastId()
                        : rows.get(rows.size() - 1).id();
                readUpTo = upTo;
                page = complete(rows, row -> row.id() > after && row.id() <= upTo)
                        .iterator();
            }

            @Override
            public Row next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                Row row = page.next();
                count++;
                checksum += row.checksum();
                return row;
            }
        };
    }

    /** Puts back what has been deleted, and leaves out what came later. The deletions are read after the rows were. */
    private List<Row> complete(List<Row> inH2, Function<Row, Boolean> wanted) {
        List<Row> gone = deletions.since();
        Collection<Row> rows = inH2;
        if (!gone.isEmpty()) {
            Map<Long, Row> byId = new TreeMap<>();
            Stream.concat(inH2.stream(), gone.stream().filter(wanted::apply)).forEach(row -> byId.put(row.id(), row));
            rows = byId.values();
        }
        return rows.stream().filter(row -> row.id() <= totals.lastId()).toList();
    }
}
