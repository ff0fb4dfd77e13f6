package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.IdSets;
import dev.hornbeam.language.logic.Term;

/** Keeps the rows whose set has their id, or else those whose set lacks it. A negative number stands for the empty set. */
final class Contains extends Filter {
    private final IdSets sets;
    private final int[] numbers;
    private final int[] ids;
    private final boolean wanted;

    Contains(SetRegister set, Term member, boolean wanted, Wiring wiring) {
        super(wiring);
        this.sets = set.sets();
        this.numbers = wiring.read(set);
        this.ids = wiring.read(member);
        this.wanted = wanted;
    }

    @Override
    int select(int rows, int[] staying) {
        int count = 0;
        for (int row = 0; row < rows; row++) {
            staying[count] = row;
            count += (numbers[row] >= 0 && sets.contains(numbers[row], ids[row])) == wanted ? 1 : 0;
        }
        return count;
    }
}
