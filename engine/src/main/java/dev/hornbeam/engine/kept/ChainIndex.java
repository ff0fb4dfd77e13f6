package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;

/** Chains together those tuples of a growing set that agree in some positions, the newest first. */
final class ChainIndex {
    static final int END = -1;

    private final TupleSet tuples;
    private final int[] positions;
    private final TupleSet keys;
    private final IntList newest;
    private final IntList lengths;
    private final IntList previous;

    ChainIndex(TupleSet tuples, int[] positions, Memory memory) {
        this.tuples = tuples;
        this.positions = positions;
        this.keys = new TupleSet(positions.length, memory);
        this.newest = new IntList(memory);
        this.lengths = new IntList(memory);
        this.previous = new IntList(memory);
        catchUp();
    }

    /** Takes in the tuples that have been added since the last call. */
    void catchUp() {
        while (previous.size() < tuples.size()) {
            int key = keys.intern(tuples.tuple(previous.size()), positions);
            if (key == newest.size()) {
                newest.add(END);
                lengths.add(0);
            }
            newest.set(key, previous.add(newest.get(key)));
            lengths.set(key, lengths.get(key) + 1);
        }
    }

    int first(int[] frame, int[] slots) {
        int key = keys.find(frame, slots);
        return key == TupleSet.ABSENT ? END : newest.get(key);
    }

    int next(int tuple) {
        return previous.get(tuple);
    }

    int length(int[] frame, int[] slots) {
        int key = keys.find(frame, slots);
        return key == TupleSet.ABSENT ? 0 : lengths.get(key);
    }
}
