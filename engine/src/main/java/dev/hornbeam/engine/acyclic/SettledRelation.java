package dev.hornbeam.engine.acyclic;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Printer;
import java.util.Arrays;

/** One predicate of an acyclic group: its possible facts by their keys, and the rows that each has turned out to have. */
final class SettledRelation {
    private static final int END = -1;

    final Predicate predicate;
    final int[] keyColumns;
    final TupleSet keys;

    /** For each key, its number among the facts of the whole group. */
    final IntList facts;

    private final Budget budget;
    private final TupleSet rows;
    private final IntList firstRow;
    private final IntList nextRow;

    SettledRelation(Predicate predicate, int[] keyColumns, Budget budget) {
        this.predicate = predicate;
        this.keyColumns = keyColumns;
        this.budget = budget;
        this.keys = new TupleSet(keyColumns.length, budget);
        this.rows = new TupleSet(predicate.arity(), budget);
        this.facts = new IntList(budget);
        this.firstRow = new IntList(budget);
        this.nextRow = new IntList(budget);
    }

    void addKey(int fact) {
        facts.add(fact);
        firstRow.add(END);
    }

    void addRow(int key, int[] frame, int[] slots) {
        if (rows.add(frame, slots)) {
            firstRow.set(key, nextRow.add(firstRow.get(key)));
        }
    }

    int size() {
        return rows.size();
    }

    Cursor all() {
        int[] read = {0};
        return row -> {
            if (read[0] == rows.size()) {
                return false;
            }
            System.arraycopy(rows.array(), read[0]++ * rows.width(), row, 0, rows.width());
            return true;
        };
    }

    /** {@code bound} must include the key. Finding a group copies its rows, so they may grow while it is read. */
    Index index(int[] bound) {
        int[] placesOfKey = Arrays.stream(keyColumns)
                .map(column -> Arrays.binarySearch(bound, column))
                .toArray();
        return new Index() {
            private final int[] keySlots = new int[keyColumns.length];
            private final int[][] found = new int[rows.width()][0];
            private int count;

            @Override
            public int find(int[] frame, int[] slots) {
                count = 0;
                if (bound.length == rows.width()) {
                    int row = rows.find(frame, slots);
                    if (row != TupleSet.ABSENT) {
                        copy(row);
                    }
                    return count == 0 ? NO_GROUP : 0;
                }
                Arrays.setAll(keySlots, i -> slots[placesOfKey[i]]);
                int key = keys.find(frame, keySlots);
                for (int row = key == TupleSet.ABSENT ? END : firstRow.get(key); row != END; row = nextRow.get(row)) {
                    budget.spend(1);
                    if (matches(row, frame, slots)) {
                        copy(row);
                    }
                }
                return count == 0 ? NO_GROUP : 0;
            }

            private boolean matches(int row, int[] frame, int[] slots) {
                for (int i = 0; i < bound.length; i++) {
                    if (rows.get(row, bound[i]) != frame[slots[i]]) {
                        return false;
                    }
                }
                return true;
            }

            private void copy(int row) {
                for (int column = 0; column < found.length; column++) {
                    found[column] =
                            count < found[column].length ? found[column] : budget.grow(found[column], count + 1L);
                    found[column][count] = rows.get(row, column);
                }
                count++;
            }

            @Override
            public void open(int group, Slice into) {
                into.show(found, 0, count);
            }

            @Override
            public int groupLimit() {
                return 1;
            }
        };
    }

    /** A fact as the user would write it, with a blank for each value that is not known. */
    String describe(int key, Coding coding) {
        String[] arguments = new String[predicate.arity()];
        Arrays.fill(arguments, "_");
        for (int i = 0; i < keyColumns.length; i++) {
            arguments[keyColumns[i]] = Printer.value(coding.decode(keys.get(key, i)));
        }
        return predicate.userName() + (arguments.length == 0 ? "" : "(" + String.join(", ", arguments) + ")");
    }
}
