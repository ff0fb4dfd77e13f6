package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;

/** The visible rows of a growing relation, linked by key from the newest to the oldest. It catches up when it is asked. */
final class ChainIndex {
    static final int END = -1;

    private final GrowingRelation relation;
    private final int[] keyColumns;
    private final TupleSet keys;
    private final IntList newestOfKey;
    private final IntList older;
    private final int[] row;

    ChainIndex(GrowingRelation relation, int[] keyColumns, Memory memory) {
        this.relation = relation;
        this.keyColumns = keyColumns;
        this.keys = new TupleSet(keyColumns.length, memory);
        this.newestOfKey = new IntList(memory);
        this.older = new IntList(memory);
        this.row = new int[relation.rows.width()];
    }

    /** The newest row with the key, or {@link #END}. With every column in the key, it may not be visible yet. */
    int newest(int[] frame, int[] keySlots) {
        if (keyColumns.length == row.length) {
            return relation.rows.find(frame, keySlots);
        }
        catchUp();
        int key = keys.find(frame, keySlots);
        return key == TupleSet.ABSENT ? END : newestOfKey.get(key);
    }

    void catchUp() {
        while (keyColumns.length < row.length && older.size() < relation.visibleEnd()) {
            link(older.size());
        }
    }

    int olderThan(int newer) {
        return keyColumns.length == row.length ? END : older.get(newer);
    }

    void release() {
        keys.clear();
        newestOfKey.release();
        older.release();
    }

    private void link(int next) {
        for (int column : keyColumns) {
            row[column] = relation.rows.get(next, column);
        }
        int key = keys.intern(row, keyColumns);
        if (key == newestOfKey.size()) {
            newestOfKey.add(END);
        }
        older.add(newestOfKey.get(key));
        newestOfKey.set(key, next);
    }
}
