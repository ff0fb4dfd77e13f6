package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;

/**
 * How a relation differs between two states. All of {@code lost} was there before, and all of {@code gained} is there after.
 * Both may hold rows that are in the other state too.
 */
public record Change(TupleSet lost, TupleSet gained) {
    public Change(int arity, Memory memory) {
        this(new TupleSet(arity, memory), new TupleSet(arity, memory));
    }

    public int size() {
        return lost.size() + gained.size();
    }
}
