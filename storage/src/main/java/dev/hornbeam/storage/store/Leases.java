package dev.hornbeam.storage.store;

import dev.hornbeam.storage.file.RecordFile;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.TreeMap;

/** Lets go of records that the catalog no longer names, once every lease from before their retirement is closed. */
final class Leases {
    private record Retired(long ticket, Collection<Long> keys) {}

    private final RecordFile file;
    private final TreeMap<Long, Integer> holders = new TreeMap<>();
    private final Deque<Retired> retired = new ArrayDeque<>();
    private long currentTicket;

    Leases(RecordFile file) {
        this.file = file;
    }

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

    /** The caller holds a lease, whose release lets go of them if no other has. */
    synchronized void retire(Collection<Long> keys) {
        if (!keys.isEmpty()) {
            retired.add(new Retired(currentTicket++, List.copyOf(keys)));
        }
    }

    synchronized void release(long ticket) {
        holders.computeIfPresent(ticket, (unused, count) -> count == 1 ? null : count - 1);
        while (!retired.isEmpty() && (holders.isEmpty() || retired.element().ticket() < holders.firstKey())) {
            file.release(retired.remove().keys());
        }
    }
}
