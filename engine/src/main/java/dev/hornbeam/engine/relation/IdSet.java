package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.Arrays;

/** One set of ids, which takes a few bits for each where they lie close together. */
public final class IdSet {
    private final IdSets sets;
    private final SetScratch scratch;

    public IdSet(Memory memory) {
        this.sets = new IdSets(memory);
        this.scratch = new SetScratch(memory);
        sets.ensure(1);
    }

    /** Returns whether the id is new. */
    public boolean add(int id) {
        return sets.add(0, Entries.ofId(id), scratch) != 0;
    }

    public void addAll(Entries entries) {
        sets.addAll(0, entries.array(), 0, entries.size(), scratch);
    }

    /** Its entries, in ascending order. */
    public long[] entries() {
        Entries all = new Entries();
        sets.read(0, all);
        long[] sorted = Arrays.copyOf(all.array(), all.size());
        Arrays.sort(sorted);
        return sorted;
    }
}
