package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Predicate;
import java.util.Arrays;
import java.util.List;

/** Numbers some facts of the predicates of one group. */
final class GroupFacts {
    private final List<Predicate> members;

    /** A fact is its row, padded to the widest, and then the place of its predicate. */
    private final TupleSet facts;

    private final int[] padded;
    private final int[] all;

    GroupFacts(List<Predicate> members, Memory memory) {
        this.members = members;
        this.padded =
                new int[1 + members.stream().mapToInt(Predicate::arity).max().orElseThrow()];
        this.all = TupleSet.firstSlots(padded.length);
        this.facts = new TupleSet(padded.length, memory);
    }

    int size() {
        return facts.size();
    }

    /** The number of the fact whose arguments stand in some slots of a frame. */
    int intern(Predicate predicate, int[] frame, int[] slots) {
        return facts.intern(pad(predicate, frame, slots), all);
    }

    int find(Predicate predicate, int[] frame, int[] slots) {
        return facts.find(pad(predicate, frame, slots), all);
    }

    private int[] pad(Predicate predicate, int[] frame, int[] slots) {
        for (int column = 0; column < padded.length - 1; column++) {
            padded[column] = column < slots.length ? frame[slots[column]] : 0;
        }
        padded[padded.length - 1] = members.indexOf(predicate);
        return padded;
    }

    Predicate predicate(int fact) {
        return members.get(facts.get(fact, padded.length - 1));
    }

    int[] row(int fact) {
        return Arrays.copyOf(facts.tuple(fact), predicate(fact).arity());
    }
}
