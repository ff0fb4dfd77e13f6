package dev.hornbeam.engine.join;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** How a row meets a frame: which of its columns bind a slot, and which must then equal one. */
public final class Match {
    private final int[] bindColumns;
    private final int[] bindSlots;
    private final int[] checkColumns;
    private final int[] checkSlots;

    /**
     * @param terms the term for each column, or a wildcard where the look-up has dealt with it
     * @param bound the variables that have values already
     * @param needed the variables that are read later
     */
    public Match(List<Term> terms, Set<Variable> bound, Set<Variable> needed, Frame frame) {
        IntList binds = new IntList(Memory.UNCOUNTED);
        IntList checks = new IntList(Memory.UNCOUNTED);
        for (int column = 0; column < terms.size(); column++) {
            Term term = terms.get(column);
            if (term.isBound(bound) || (term instanceof Variable && terms.indexOf(term) < column)) {
                checks.add(column);
            } else if (term instanceof Variable && (needed.contains(term) || terms.lastIndexOf(term) > column)) {
                binds.add(column);
            }
        }
        bindColumns = Arrays.copyOf(binds.array(), binds.size());
        checkColumns = Arrays.copyOf(checks.array(), checks.size());
        bindSlots = slots(terms, bindColumns, frame);
        checkSlots = slots(terms, checkColumns, frame);
    }

    private static int[] slots(List<Term> terms, int[] columns, Frame frame) {
        int[] slots = new int[columns.length];
        for (int i = 0; i < columns.length; i++) {
            slots[i] = frame.slot(terms.get(columns[i]));
        }
        return slots;
    }

    /** Whether nothing is bound, so that a second matching row adds nothing. */
    public boolean onlyTests() {
        return bindColumns.length == 0;
    }

    public boolean alwaysMatches() {
        return checkColumns.length == 0;
    }

    int[] readColumns() {
        int[] columns = Arrays.copyOf(bindColumns, bindColumns.length + checkColumns.length);
        System.arraycopy(checkColumns, 0, columns, bindColumns.length, checkColumns.length);
        return columns;
    }

    boolean apply(int[][] columns, int row, int[] frame) {
        for (int i = 0; i < bindColumns.length; i++) {
            frame[bindSlots[i]] = columns[bindColumns[i]][row];
        }
        for (int i = 0; i < checkColumns.length; i++) {
            if (frame[checkSlots[i]] != columns[checkColumns[i]][row]) {
                return false;
            }
        }
        return true;
    }

    /** Matches the row that begins at {@code offset} of {@code values}. */
    public boolean apply(int[] values, int offset, int[] frame) {
        for (int i = 0; i < bindColumns.length; i++) {
            frame[bindSlots[i]] = values[offset + bindColumns[i]];
        }
        for (int i = 0; i < checkColumns.length; i++) {
            if (frame[checkSlots[i]] != values[offset + checkColumns[i]]) {
                return false;
            }
        }
        return true;
    }
}
