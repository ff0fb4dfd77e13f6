package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.IdSets;

/** A register that holds, for each row, the number of one of some sets. */
final class SetRegister {
    private final IdSets sets;

    SetRegister(IdSets sets) {
        this.sets = sets;
    }

    IdSets sets() {
        return sets;
    }
}
