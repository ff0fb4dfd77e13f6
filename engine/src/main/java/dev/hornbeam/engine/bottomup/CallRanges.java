package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Predicate.Adorned;

/** Remembers the calls of a predicate whose results are appended to a set, each call's in one run. */
final class CallRanges {
    /** Turns one result into a row. */
    interface RowReader {
        /** Returns false if the result is no answer after all. */
        boolean read(int result, int[] row);
    }

    private final TupleSet keys;
    private final int[] keySlots;
    private final IntList bounds;

    CallRanges(Adorned predicate, Memory memory) {
        keySlots = TupleSet.firstSlots(predicate.binding().boundPositions().length);
        keys = new TupleSet(keySlots.length, memory);
        bounds = new IntList(memory);
    }

    /** Runs {@code compute} if the call is new, and opens what that added to {@code results}. */
    Cursor open(int[] key, TupleSet results, Runnable compute, RowReader reader) {
        int call = keys.intern(key, keySlots);
        if (2 * call == bounds.size()) {
            bounds.add(results.size());
            compute.run();
            bounds.add(results.size());
        }
        return new Cursor() {
            private int next = bounds.get(2 * call);

            @Override
            public boolean next(int[] row) {
                while (next < bounds.get(2 * call + 1)) {
                    if (reader.read(next++, row)) {
                        return true;
                    }
                }
                return false;
            }
        };
    }
}
