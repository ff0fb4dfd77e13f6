package dev.hornbeam.storage.store;

import java.util.concurrent.atomic.AtomicBoolean;

/** A snapshot, and the promise that its blocks will stay in the file until this is closed. */
public final class Lease implements AutoCloseable {
    private final Snapshot snapshot;
    private final Leases leases;
    private final long ticket;
    private final AtomicBoolean closed = new AtomicBoolean();

    Lease(Snapshot snapshot, Leases leases, long ticket) {
        this.snapshot = snapshot;
        this.leases = leases;
        this.ticket = ticket;
    }

    public Snapshot snapshot() {
        return snapshot;
    }

    /** Another lease on the same snapshot. This one must still be open. */
    public Lease copy() {
        return extendTo(snapshot);
    }

    /** This lease, on the same state with the temporary tables of a schema. */
    public Lease showing(String schema) {
        Snapshot shown = snapshot.showing(schema);
        if (shown == snapshot) {
            return this;
        }
        try (Lease replaced = this) {
            return replaced.extendTo(shown);
        }
    }

    /** A lease of its own on a snapshot that is no older than this one. */
    Lease extendTo(Snapshot later) {
        return new Lease(later, leases, leases.hold(ticket));
    }

    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            leases.release(ticket);
        }
    }
}
