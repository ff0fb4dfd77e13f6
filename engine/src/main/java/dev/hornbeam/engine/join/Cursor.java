package dev.hornbeam.engine.join;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.SetReader;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.SetScratch;

/** Rows, one at a time. Asking for the next may do the work of finding it. */
public interface Cursor {
    /** Fills in at least the free arguments of the next row, and returns false if there is none. */
    boolean next(int[] row);

    /** The one answer of a call that has no free argument. */
    static Cursor ofOneRow() {
        return new Cursor() {
            private boolean pending = true;

            @Override
            public boolean next(int[] row) {
                boolean found = pending;
                pending = false;
                return found;
            }
        };
    }

    /** All rows of a relation that has none twice. */
    static Cursor of(SetRelation relation) {
        SetReader reader = relation.reader();
        return new Cursor() {
            private long read;

            @Override
            public boolean next(int[] row) {
                boolean found = read < relation.size() && reader.next(row);
                read += found ? 1 : 0;
                return found;
            }

            @Override
            public long count(int[] scratch) {
                long left = relation.size() - read;
                read = relation.size();
                return left;
            }
        };
    }

    /** Consumes the rest, which must be distinct , into a relation. */
    default SetRelation toSets(int arity, int setColumn, Memory memory) {
        SetRelation relation = new SetRelation(arity, setColumn, memory);

        SetScratch scratch = new SetScratch(memory);
        for (int[] row = new int[arity]; next(row); ) {
            relation.addNew(row, scratch);
        }
        scratch.settleAccount();
        return relation;
    }

    /** Consumes the rest, and returns how many there were. */
    default long count(int[] scratch) {
        long count = 0;
        while (next(scratch)) {
            count++;
        }
        return count;
    }
}
