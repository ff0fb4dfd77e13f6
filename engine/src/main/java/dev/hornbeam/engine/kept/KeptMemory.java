package dev.hornbeam.engine.kept;

import java.util.concurrent.atomic.AtomicLong;

/** The budget that all kept relations of a database share. */
public final class KeptMemory {
    private final long capacity;
    private final AtomicLong used = new AtomicLong();

    public KeptMemory(long capacity) {
        this.capacity = capacity;
    }

    public long capacity() {
        return capacity;
    }

    public long used() {
        return used.get();
    }

    public void add(long bytes) {
        used.addAndGet(bytes);
    }

    long spare() {
        return capacity - used.get();
    }
}
