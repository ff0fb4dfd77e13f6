package dev.hornbeam.storage.store;

import dev.hornbeam.language.diagnostic.StorageException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.TreeMap;

/** Drops an H2 table that is no longer in the catalog, once every lease from before its retirement is closed. */
final class Leases {
    private record Retired(long ticket, DiskTable table) {}

    private final TreeMap<Long, Integer> holders = new TreeMap<>();
    private final Deque<Retired> retired = new ArrayDeque<>();
    private long currentTicket;
    private boolean closed;

    synchronized long holdCurrent() {
        return hold(currentTicket);
    }

    synchronized long hold(long ticket) {
        holders.merge(ticket, 1, Integer::sum);
        return ticket;
    }

    synchronized int open() {
        return holders.values().stream().mapToInt(Integer::intValue).sum();
    }

    /** The caller holds a lease, whose release does the dropping if no other has. */
    synchronized void retire(DiskTable table) {
        retired.add(new Retired(currentTicket++, table));
    }

    void release(long ticket) {
        for (DiskTable table : unreachableAfter(ticket)) {
            try {
                DiskTable.drop(table.number, table.file);
            } catch (StorageException failure) {
                // Only space is lost, and the next opening drops what the catalog does not name.
            }
        }
    }

    synchronized void close() {
        closed = true;
    }

    private synchronized List<DiskTable> unreachableAfter(long ticket) {
        holders.computeIfPresent(ticket, (unused, count) -> count == 1 ? null : count - 1);
        List<DiskTable> unreachable = new ArrayList<>();
        while (!closed
                && !retired.isEmpty()
                && (holders.isEmpty() || retired.element().ticket() < holders.firstKey())) {
            unreachable.add(retired.remove().table());
        }
        return unreachable;
    }
}
