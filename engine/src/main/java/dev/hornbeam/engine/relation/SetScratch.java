package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.function.IntConsumer;

/** What one thread needs in order to add to sets: working space, and an account for the arrays that it makes. */
@SuppressWarnings("EnumOrdinal") // An array is the cheapest map from kinds to counts.
public final class SetScratch {
    /** The budget is shared between threads, so it is charged in lumps of this many bytes. */
    private static final int LUMP = 1 << 16;

    private static final int ARRAY_HEADER_BYTES = 16;

    final Entries moving = new Entries();
    final long[] oneEntry = new long[1];
    final IntConsumer steps;
    int[] batchRows = {};
    private long[] batchEntries = {};
    private final Memory memory;
    private final long[] made = new long[SetKind.values().length];
    private long uncharged;

    public SetScratch(Memory memory) {
        this(memory, steps -> {});
    }

    /** {@code steps} is told, as an index is built, how many keys have been looked up. */
    public SetScratch(Memory memory, IntConsumer steps) {
        this.steps = steps;
        this.memory = memory;
    }

    /** How many arrays of the kind have been made since this was last asked. */
    public long takeCount(SetKind kind) {
        long count = made[kind.ordinal()];
        made[kind.ordinal()] = 0;
        return count;
    }

    public void settleAccount() {
        long bytes = uncharged;
        uncharged = 0;
        memory.charge(bytes);
    }

    /** Room for so many entries. {@link #batchRows} then has room for as many rows. */
    long[] batchEntries(int rows) {
        if (batchEntries.length < rows) {
            batchEntries = new long[rows];
            batchRows = new int[rows];
        }
        return batchEntries;
    }

    long[] allocate(SetKind kind, int length) {
        made[kind.ordinal()]++;
        uncharged += bytesOf(length);
        if (uncharged > LUMP) {
            settleAccount();
        }
        return new long[length];
    }

    void free(long[] body) {
        uncharged -= bytesOf(body.length);
    }

    static long bytesOf(int length) {
        return ARRAY_HEADER_BYTES + (long) Long.BYTES * length;
    }
}
