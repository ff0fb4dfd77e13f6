package dev.hornbeam.storage.store;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.value.Value;

/** An estimate of the memory that a transaction's changed rows take. */
final class PendingMemory {
    private static final int WRITE_AHEAD_BYTES = 16 << 20;
    private static final int BYTES_PER_ROW = 120;
    private static final int BYTES_PER_VALUE = 32;

    final long limit;
    private long used;

    PendingMemory(long limit) {
        this.limit = limit;
    }

    /** Throws if the row does not fit. */
    void charge(Row row) {
        long bytes = BYTES_PER_ROW;
        for (Value value : row.values()) {
            bytes += BYTES_PER_VALUE
                    + (value instanceof Value.Text text ? text.text().length() : 0);
        }
        if (used + bytes > limit) {
            throw new LimitException(
                    Code.MEMORY_LIMIT,
                    null,
                    "the transaction's changes passed its memory budget of " + (limit >> 20) + " MB",
                    "commit in smaller steps, or raise --query-memory");
        }
        used += bytes;
    }

    boolean isWorthWritingAhead() {
        return used > Math.min(WRITE_AHEAD_BYTES, limit / 2);
    }

    void clear() {
        used = 0;
    }
}
