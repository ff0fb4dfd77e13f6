package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.limit.Memory;
import org.jspecify.annotations.Nullable;

/** One thread's working set of nodes: a whole bitmap, with a list of the words in use so that emptying it costs only those. */
final class Frontier {
    private final int[] bitmap;
    private final int[] words;
    private int size;

    Frontier(int nodes, Memory memory) {
        bitmap = memory.allocate((nodes >>> WordSets.WORD_SHIFT) + 1L);
        words = memory.allocate(bitmap.length + 1L);
    }

    /** The number of entries. */
    int size() {
        return size;
    }

    long entry(int position) {
        return WordSets.entry(words[position], bitmap[words[position]]);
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
        bitmap[word] |= WordSets.bits(entry);
    }

    void addAll(long[] set) {
        for (int i = 0; i < WordSets.end(set); i++) {
            if (set[i] != 0) {
                add(set[i]);
            }
        }
    }

    /** Adds the rows of the nodes in {@code from}, and returns a measure of the work. */
    int addImage(Frontier from, long[] @Nullable [] rows) {
        int work = 0;
        for (int i = 0; i < from.size; i++) {
            work += addImage(from.entry(i), rows);
        }
        return work;
    }

    private int addImage(long entry, long[] @Nullable [] rows) {
        int work = 1;
        for (int bits = WordSets.bits(entry); bits != 0; bits &= bits - 1) {
            long[] row = rows[WordSets.lowestMember(entry, bits)];
            if (row != null) {
                addAll(row);
                work++;
            }
        }
        return work;
    }
}
