package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;

/** A set of ids, which takes a few bits for each where they lie close together. */
public final class IdSet {
    private final Memory memory;
    private long[] words = WordSets.withRoom(64);

    public IdSet(Memory memory) {
        this.memory = memory;
    }

    /** Returns whether the id is new. */
    public boolean add(int id) {
        long entry = WordSets.entryOf(id);
        if (WordSets.missing(words, entry) == 0) {
            return false;
        }
        long[] grown = WordSets.add(words, entry);
        if (grown != words) {
            memory.charge(WordSets.bytes(grown) - WordSets.bytes(words));
            words = grown;
        }
        return true;
    }
}
