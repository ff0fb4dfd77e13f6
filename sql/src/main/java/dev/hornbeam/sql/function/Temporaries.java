package dev.hornbeam.sql.function;

import dev.hornbeam.language.diagnostic.Meter;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Pays for the large values that expressions work out. Nothing says when such a value is dropped, but a call in a statement has only
 * one result at a time, and an operator that keeps rows pays for them itself. So each call pays for the most that it has needed.
 */
public final class Temporaries {
    /** What a call needs below this is not counted. */
    static final int FREE_BYTES = 1 << 14;

    public final Meter meter;
    private @Nullable IdentityHashMap<Object, Long> paid;

    public Temporaries(Meter meter) {
        this.meter = meter;
    }

    /** {@code call} stands for a place in the statement. */
    public void need(Object call, long bytes) {
        if (paid == null) {
            paid = new IdentityHashMap<>();
        }
        long before = paid.getOrDefault(call, 0L);
        if (bytes > before) {
            paid.put(call, bytes);
            meter.charge(bytes - before);
        }
    }

    public void release() {
        if (paid != null) {
            meter.charge(-paid.values().stream().mapToLong(Long::longValue).sum());
            paid = null;
        }
    }
}
