package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.bottomup.GroupTotals;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The upkeep of an aggregate that is not recursive. A count or a sum moves by the bindings that came and went, and a min or max
 * that has not lost its best value is compared with the new ones. Any other group that a change touches is folded again.
 */
final class Regrouping {
    private final Predicate predicate;
    private final Propagation states;
    private final List<Body> bodies;
    private final Rule shape;
    private final Coding coding;
    private final int[] groupColumns;
    private final RowFinder oldRows;
    private final Layer draft;
    private final TupleSet touched;
    private final GroupTotals lost;
    private final GroupTotals gained;
    private final BitSet lostTheirBest = new BitSet();

    private Regrouping(Predicate predicate, Propagation states) {
        this.predicate = predicate;
        this.states = states;
        this.bodies = states.bodies.of(predicate);
        this.shape = bodies.get(0).rule;
        this.coding = states.bodies.coding;
        this.groupColumns = IntStream.range(0, predicate.arity())
                .filter(column -> !shape.aggregates().containsKey(column))
                .toArray();
        this.oldRows = states.rowsBefore(predicate).by(groupColumns);
        this.draft = states.draft(predicate);
        this.touched = new TupleSet(groupColumns.length, states.memory);
        this.lost = new GroupTotals(shape, coding, states.memory);
        this.gained = new GroupTotals(shape, coding, states.memory);
    }

    static void run(Predicate predicate, Propagation states) {
        Regrouping upkeep = new Regrouping(predicate, states);
        for (Body body : upkeep.bodies) {
            upkeep.collect(body, false);
            upkeep.collect(body, true);
        }
        for (int group = 0; group < upkeep.touched.size(); group++) {
            upkeep.renew(group);
        }
        states.finish(predicate, upkeep.draft);
    }

    private void collect(Body body, boolean isGain) {
        int[] slots = body.allSlots();
        TupleSet seen = new TupleSet(slots.length, states.memory);
        Joins other = isGain ? states.before : states.after;
        states.instances(body, isGain, frame -> {
            if (shape.keepsBest() || (seen.add(frame, slots) && !other.hasSolution(body, slots, frame))) {
                int[] head = Body.read(body.headSlots, frame);
                int group = touched.intern(head, groupColumns);
                (isGain ? gained : lost).add(head);
                if (!isGain && shape.keepsBest() && Arrays.equals(head, oldRow(group))) {
                    lostTheirBest.set(group);
                }
            }
        });
    }

    private void renew(int group) {
        int[] old = oldRow(group);
        int[] row = old == null ? null : shape.keepsBest() ? improved(group, old) : moved(group, old);
        row = row != null ? row : folded(group);
        if (old != null) {
            draft.set(old, false);
        }
        if (row != null) {
            draft.set(row, true);
        }
    }

    private int @Nullable [] improved(int group, int[] old) {
        if (lostTheirBest.get(group)) {
            return null;
        }
        gained.add(old);
        return rowOf(gained, group);
    }

    private int @Nullable [] moved(int group, int[] old) {
        if (!shape.aggregates().values().stream().allMatch(each -> each == Aggregate.COUNT || each == Aggregate.SUM)
                || !states.after.hasSolution(bodies.get(0), bodies.get(0).headSlots, keyOf(group))) {
            return null;
        }
        int[] row = old.clone();
        int[] more = rowOf(gained, group);
        int[] less = rowOf(lost, group);
        for (int column : shape.aggregates().keySet()) {
            Value total = new Value.Decimal(
                            number(old, column).add(number(more, column)).subtract(number(less, column)))
                    .canonical();
            // Whether so large a whole number is an overflow depends on the numbers that it is the sum of.
            if (total instanceof Value.Decimal large && large.decimal().scale() <= 0) {
                return null;
            }
            row[column] = coding.encode(total);
        }
        return row;
    }

    private BigDecimal number(int @Nullable [] row, int column) {
        return row == null ? BigDecimal.ZERO : ((Value.Numeric) coding.decode(row[column])).decimal();
    }

    private int @Nullable [] folded(int group) {
        GroupTotals totals = new GroupTotals(shape, coding, states.memory);
        for (Body body : bodies) {
            int[] slots = body.allSlots();
            TupleSet seen = new TupleSet(slots.length, states.memory);
            states.after.solveAll(body, body.headSlots, keyOf(group), Body.NO_LITERAL, frame -> {
                if (shape.keepsBest() || seen.add(frame, slots)) {
                    totals.add(Body.read(body.headSlots, frame));
                }
            });
            seen.clear();
        }
        totals.addEmptyGroup();
        return rowOf(totals, group);
    }

    private int @Nullable [] oldRow(int group) {
        int[] row = keyOf(group);
        return oldRows.any(row) ? row : null;
    }

    private int @Nullable [] rowOf(GroupTotals totals, int group) {
        int[] row = keyOf(group);
        int number = totals.groups().find(row, groupColumns);
        if (number == TupleSet.ABSENT) {
            return null;
        }
        totals.read(number, row);
        return row;
    }

    /** A row with the group's values, and {@link Ids#NONE} for its aggregates. */
    private int[] keyOf(int group) {
        int[] row = new int[predicate.arity()];
        Arrays.fill(row, Ids.NONE);
        for (int i = 0; i < groupColumns.length; i++) {
            row[groupColumns[i]] = touched.get(group, i);
        }
        return row;
    }
}
