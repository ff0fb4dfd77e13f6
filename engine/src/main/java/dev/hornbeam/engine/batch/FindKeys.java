package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.SetIndex;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Term;
import java.util.List;

/** Looks each row's key up, in a table's index or among the keys of sets, and writes the number that it finds. */
final class FindKeys extends Filter {
    /** Which rows go on. */
    enum Keep {
        FOUND,
        MISSING,
        ALL
    }

    /** Writes a negative number for a key that is not there. */
    interface Finder {
        void findAll(int[][] keys, int rows, int[] numbers);
    }

    private final Finder finder;
    private final int[][] keys;
    private final int[] numbers;
    private final Keep keep;

    FindKeys(Finder finder, List<Term> key, Object result, Keep keep, Wiring wiring) {
        super(wiring);
        this.finder = finder;
        this.keys = wiring.readAll(key);
        this.numbers = wiring.write(result);
        this.keep = keep;
    }

    static Finder in(SetIndex index) {
        int[] positions = TupleSet.firstSlots(index.keyColumns().length);
        return (keys, rows, numbers) -> index.keys().findAll(keys, positions, rows, numbers);
    }

    @Override
    int select(int rows, int[] staying) {
        finder.findAll(keys, rows, numbers);
        if (keep == Keep.ALL) {
            return rows;
        }
        int wanted = keep == Keep.FOUND ? 1 : 0;
        int count = 0;
        for (int row = 0; row < rows; row++) {
            staying[count] = row;
            count += numbers[row] >>> (Integer.SIZE - 1) ^ wanted;
        }
        return count;
    }
}
