package dev.hornbeam.engine.graph;

import org.jspecify.annotations.Nullable;

/**
 * A set of ids or nodes as one {@code long[]}: a hash table of the 32-bit words of its bitmap that are not zero. So a sparse set is
 * small, and dense ones unite a word at a time. An entry is a word's number and its bits; the last element counts the entries.
 * A set that has a good part of all the words is dense instead: each entry stands at its word's number.
 */
final class WordSets {
    public static final int WORD_SHIFT = 5;

    /** Going through so many entries is one unit of a budget's work. */
    public static final int ENTRIES_PER_UNIT = 32;

    private static final int HEADER_BYTES = 16;

    /** In place of the count. */
    private static final long DENSE = -1;

    private WordSets() {}

    public static long entry(int word, int bits) {
        return (long) word << Integer.SIZE | Integer.toUnsignedLong(bits);
    }

    public static long entryOf(int member) {
        return entry(member >>> WORD_SHIFT, 1 << member);
    }

    public static int word(long entry) {
        return (int) (entry >>> Integer.SIZE);
    }

    public static int bits(long entry) {
        return (int) entry;
    }

    /** The lowest member among some bits of an entry's word. */
    public static int lowestMember(long entry, int bits) {
        return word(entry) << WORD_SHIFT | Integer.numberOfTrailingZeros(bits);
    }

    /** The entries stand before this position, with zeros between them. */
    public static int end(long[] set) {
        return set.length - 1;
    }

    public static long bytes(long @Nullable [] set) {
        return set == null ? 0 : HEADER_BYTES + (long) Long.BYTES * set.length;
    }

    /** The entry's bits that the set lacks. */
    public static int missing(long[] set, long entry) {
        return bits(entry) & ~bits(set[slot(set, word(entry))]);
    }

    public static int wordsOf(int nodes) {
        return (nodes >>> WORD_SHIFT) + 1;
    }

    public static boolean isDense(long[] set) {
        return set[end(set)] == DENSE;
    }

    /** An empty set with room for so many entries, of so many {@code words} in all. */
    public static long[] withRoom(int entries, int words) {
        return withSlots(Integer.highestOneBit(entries + entries / 3) * 2, words);
    }

    private static long[] withSlots(int slots, int words) {
        boolean isDense = 2 * slots >= words;
        long[] set = new long[(isDense ? words : slots) + 1];
        set[end(set)] = isDense ? DENSE : 0;
        return set;
    }

    /** Returns the set, or a larger one in its place. */
    public static long[] add(long @Nullable [] before, long entry, int words) {
        long[] set = before == null ? withRoom(1, words) : before;
        int slot = slot(set, word(entry));
        if (set[slot] == 0 && !isDense(set) && ++set[end(set)] * 4 > end(set) * 3L) {
            set = grown(set, words);
            slot = slot(set, word(entry));
        }
        set[slot] |= entry;
        return set;
    }

    private static long[] grown(long[] set, int words) {
        long[] larger = withSlots(2 * end(set), words);
        for (int i = 0; i < end(set); i++) {
            if (set[i] != 0) {
                larger[slot(larger, word(set[i]))] = set[i];
            }
        }
        larger[end(larger)] |= set[end(set)];
        return larger;
    }

    private static int slot(long[] set, int word) {
        if (isDense(set)) {
            return word;
        }
        int mask = set.length - 2;
        // The hash depends on the table's size, or copying one set into another in slot order would form clusters.
        int hash = (word ^ mask * 0x632BE5AB) * 0x9E3779B9;
        int slot = (hash ^ hash >>> 15) & mask;
        while (set[slot] != 0 && word(set[slot]) != word) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }
}
