package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IdSets;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.KeyedSets;
import dev.hornbeam.engine.relation.SetIndex;
import dev.hornbeam.engine.relation.SetScratch;

/** The rows that a recursion is now following up: for some keys of a relation, the values that are new to them. */
final class Delta implements KeyedSets {
    private final SetIndex index;
    private final IdSets sets;
    private final IntList keys;

    Delta(SetIndex index, Memory memory) {
        this.index = index;
        this.sets = new IdSets(memory);
        this.keys = new IntList(memory);
    }

    /** Takes the pending values of some keys of a queue, up to a number of entries. It must be empty. */
    void take(IntList queue, int from, int to, int mostEntries, IdSets pending) {
        sets.ensure(Math.min(to - from, mostEntries));
        keys.addAll(queue.array(), from, pending.moveAll(queue.array(), from, to, mostEntries, sets));
    }

    void clear(SetScratch scratch) {
        sets.clear(keys.size(), scratch);
        keys.clear();
    }

    void release(SetScratch scratch) {
        sets.release(scratch);
        keys.release();
    }

    @Override
    public SetIndex index() {
        return index;
    }

    @Override
    public IdSets sets() {
        return sets;
    }

    @Override
    public int count() {
        return keys.size();
    }

    @Override
    public int keyOf(int set) {
        return keys.get(set);
    }
}
