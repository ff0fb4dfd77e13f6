package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.limit.Memory;
import org.jspecify.annotations.Nullable;

/** One thread's working set of nodes: a whole bitmap, with a list of the words in use so that emptying it costs only those. */
final class Frontier {
    /** The entry of each word, or zero. */
    private final long[] bitmap;

    private final int[] words;
    private int size;

    /** Whether a dense set has been added, whose words the list lacks. */
    private boolean isUnlisted;

    Frontier(int nodes, Memory memory) {
        memory.charge((long) Long.BYTES * WordSets.wordsOf(nodes));
        bitmap = new long[WordSets.wordsOf(nodes)];
        words = memory.allocate(bitmap.length + 1L);
    }

    /** The number of entries. */
    int size() {
        return size;
    }

    long entry(int position) {
        return bitmap[words[position]];
    }

    void clear() {
        for (int i = 0; i < size; i++) {
            bitmap[words[i]] = 0;
        }
        size = 0;
    }

    void add(long entry) {
        int word = WordSets.word(entry);
        if (bitmap[word] == 0) {
            words[size++] = word;
        }
        bitmap[word] |= entry;
    }

    void addAll(long[] set) {
        unite(set);
        list();
    }

    private void unite(long[] set) {
        if (WordSets.isDense(set)) {
            isUnlisted = true;
            uniteDense(set, bitmap);
            return;
        }
        for (int i = 0; i < WordSets.end(set); i++) {
            if (set[i] != 0) {
                add(set[i]);
            }
        }
    }

    /** A loop by itself, which the compiler turns into vector instructions. */
    private static void uniteDense(long[] set, long[] into) {
        for (int word = 0; word < into.length; word++) {
            into[word] |= set[word];
        }
    }

    private void list() {
        if (isUnlisted) {
            isUnlisted = false;
            size = 0;
            for (int word = 0; word < bitmap.length; word++) {
                words[size] = word;
                size += bitmap[word] == 0 ? 0 : 1;
            }
        }
    }

    /** Adds the rows of the nodes in {@code from}, and returns a measure of the work. */
    int addImage(Frontier from, long[] @Nullable [] rows) {
        int work = 0;
        for (int i = 0; i < from.size; i++) {
            work += addImage(from.entry(i), rows);
        }
        list();
        return work;
    }

    private int addImage(long entry, long[] @Nullable [] rows) {
        int work = 1;
        for (int bits = WordSets.bits(entry); bits != 0; bits &= bits - 1) {
            long[] row = rows[WordSets.lowestMember(entry, bits)];
            if (row != null) {
                unite(row);
                work += 1 + row.length / WordSets.ENTRIES_PER_UNIT;
            }
        }
        return work;
    }
}
