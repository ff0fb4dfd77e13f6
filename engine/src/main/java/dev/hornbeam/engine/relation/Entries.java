package dev.hornbeam.engine.relation;

import java.util.Arrays;

/**
 * A growable list of entries. An entry is one 32-bit word of a bitmap of ids, packed into a {@code long} with the number of
 * that word. So a set of ids is a run of entries with different words, and ids that lie close together are handled at once.
 */
public final class Entries {
    private static final int WORD_SHIFT = 5;

    private long[] array = new long[16];
    private int size;
    private long timesCleared;

    public static long of(int word, int bits) {
        return (long) word << Integer.SIZE | Integer.toUnsignedLong(bits);
    }

    public static long ofId(int id) {
        return of(wordOfId(id), 1 << id);
    }

    public static int wordOfId(int id) {
        return id >> WORD_SHIFT;
    }

    public static int word(long entry) {
        return (int) (entry >> Integer.SIZE);
    }

    public static int bits(long entry) {
        return (int) entry;
    }

    /** The lowest id among some bits of an entry's word. */
    public static int lowestId(long entry, int bits) {
        return word(entry) << WORD_SHIFT | Integer.numberOfTrailingZeros(bits);
    }

    public static int idsIn(long[] entries, int from, int to) {
        int ids = 0;
        for (int i = from; i < to; i++) {
            ids += Integer.bitCount(bits(entries[i]));
        }
        return ids;
    }

    public int size() {
        return size;
    }

    /** The array behind the list, which is replaced when the list grows. */
    public long[] array() {
        return array;
    }

    /** The array, with room for so many more entries. {@link #resize} then says how many were written. */
    public long[] reserve(int more) {
        if (size + more > array.length) {
            array = Arrays.copyOf(array, Math.max(size + more, 2 * array.length));
        }
        return array;
    }

    public void resize(int newSize) {
        size = newSize;
    }

    public void add(long entry) {
        reserve(1)[size++] = entry;
    }

    public void clear() {
        size = 0;
        timesCleared++;
    }

    /** A position in the list means the same entry for as long as this stays the same. */
    public long timesCleared() {
        return timesCleared;
    }
}
