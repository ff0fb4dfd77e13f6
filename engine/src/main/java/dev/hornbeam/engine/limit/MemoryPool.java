package dev.hornbeam.engine.limit;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import java.util.concurrent.atomic.AtomicLong;

/** The memory that all running queries share. When it is used up, the large ones fail and the small ones go on. */
public final class MemoryPool {
    private static final int SMALL_SHARE = 256;

    private final long capacity;
    private final AtomicLong used = new AtomicLong();

    public MemoryPool(long capacity) {
        this.capacity = capacity;
    }

    public long used() {
        return used.get();
    }

    void draw(long bytes, long drawnByQuery) {
        if (used.addAndGet(bytes) > capacity && bytes > 0 && drawnByQuery > capacity / SMALL_SHARE) {
            throw new LimitException(
                    Code.MEMORY_LIMIT,
                    null,
                    "the running queries together passed the memory budget of " + (capacity >> 20) + " MB",
                    "try again later, bind more of the query's arguments, or raise --total-memory");
        }
    }
}
