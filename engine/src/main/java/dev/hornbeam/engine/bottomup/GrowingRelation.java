package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.value.Aggregate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A relation that a fixpoint is still adding to. Rows are only appended, so a round is a range of row numbers, and what
 * a round adds stays out of sight until the next. Under min or max, a better row supersedes the old one in the same way.
 */
final class GrowingRelation {
    private static final int STILL_BEST = Integer.MAX_VALUE;

    final TupleSet rows;

    /** The rules to run when this relation has new rows. */
    final List<DeltaRule> readers = new ArrayList<>();

    private final Context context;
    private final Map<Binding, ChainIndex> indexes = new HashMap<>();
    private final @Nullable Best best;
    private int deltaStart;
    private int visibleEnd;

    /** {@code aggregates} is empty, or names the one column that keeps a min or max. */
    GrowingRelation(int arity, Map<Integer, Aggregate> aggregates, Context context) {
        this.rows = new TupleSet(arity, context.budget());
        this.context = context;
        this.best = aggregates.isEmpty()
                ? null
                : new Best(aggregates.entrySet().iterator().next());
    }

    /** Returns whether the row was new, and better than the best so far where that matters. */
    boolean add(int[] frame, int[] slots) {
        return (best == null || best.admit(frame, slots)) && rows.add(frame, slots);
    }

    /** The first row that the last round added. */
    int deltaStart() {
        return deltaStart;
    }

    int visibleEnd() {
        return visibleEnd;
    }

    /** Whether exactly one row has been added in this round. */
    boolean hasJustGrown() {
        return rows.size() == visibleEnd + 1;
    }

    void startRound() {
        deltaStart = visibleEnd;
        visibleEnd = rows.size();
    }

    void endRound() {
        deltaStart = visibleEnd;
    }

    boolean isCurrent(int row) {
        return best == null || best.supersededBy.get(row) >= visibleEnd;
    }

    ChainIndex index(Binding key) {
        return indexes.computeIfAbsent(key, unused -> new ChainIndex(this, key.boundPositions(), context.budget()));
    }

    void catchUpIndexes() {
        indexes.values().forEach(ChainIndex::catchUp);
    }

    /** Moves the current rows into a table, and leaves this relation empty. */
    Table finish() {
        indexes.values().forEach(ChainIndex::release);
        int size = rows.size();
        int[] values = rows.array();
        // The hash table goes first, so that it and the copy are never held together.
        rows.clear();
        TableBuilder table = new TableBuilder(rows.width(), context.budget());
        table.reserve(best == null ? size : best.groups.size());
        for (int row = 0; row < size; row++) {
            if (isCurrent(row)) {
                table.startRow();
                for (int column = 0; column < rows.width(); column++) {
                    table.set(column, values[row * rows.width() + column]);
                }
            }
        }
        return table.build();
    }

    private final class Best {
        final int column;
        final Aggregate aggregate;
        final TupleSet groups = new TupleSet(rows.width() - 1, context.budget());
        final IntList rowOfGroup = new IntList(context.budget());
        final IntList supersededBy = new IntList(context.budget());
        final int[] groupSlots = new int[rows.width() - 1];

        Best(Map.Entry<Integer, Aggregate> kept) {
            this.column = kept.getKey();
            this.aggregate = kept.getValue();
        }

        boolean admit(int[] frame, int[] slots) {
            for (int i = 0; i < groupSlots.length; i++) {
                groupSlots[i] = slots[i < column ? i : i + 1];
            }
            int group = groups.intern(frame, groupSlots);
            if (group == rowOfGroup.size()) {
                rowOfGroup.add(rows.size());
            } else if (Accumulator.improves(
                    aggregate, frame[slots[column]], rows.get(rowOfGroup.get(group), column), context.coding())) {
                supersededBy.set(rowOfGroup.get(group), rows.size());
                rowOfGroup.set(group, rows.size());
            } else {
                return false;
            }
            supersededBy.add(STILL_BEST);
            return true;
        }
    }
}
