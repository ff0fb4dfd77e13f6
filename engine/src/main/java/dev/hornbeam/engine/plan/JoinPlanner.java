package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.order.BodyOrder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the steps of a join, by branch and bound. A step binds the free columns of one atom, or one variable by intersecting the
 * sets that several atoms have for it. The first descent is greedy, and the search goes on only while it is cheap beside the join.
 */
final class JoinPlanner {
    private static final int NONE = -1;

    /** Trying one step takes about as long as this many steps of the join. */
    private static final double COST_OF_A_TRY = 20_000;

    private static final int MOST_TRIES = 2000;

    /** Before a step that gives this many rows for each, bindings that a later atom will refuse are weeded out. */
    private static final double WIDE_FAN_OUT = 4;

    private final JoinBody body;
    private final int packed;
    private @Nullable PartialJoin best;
    private int tries;

    private JoinPlanner(JoinBody body, int packed) {
        this.body = body;
        this.packed = packed;
    }

    static Join plan(JoinBody body, Experience experience) {
        List<Literal> order = body.order;
        int variable = packable(body);
        PartialJoin plain = new JoinPlanner(body, NONE).search(experience);
        PartialJoin packing = variable == NONE ? plain : new JoinPlanner(body, variable).search(experience);
        boolean packs = variable != NONE
                && experience.packedError() * packing.costIfInserted()
                        < experience.plainError() * plain.costIfInserted();
        List<Join.Assumption> assumed = new ArrayList<>();
        for (int position = 0; position < order.size(); position++) {
            if (body.readsRelation(position)) {
                Layout layout = body.layout(position);
                Predicate predicate =
                        requireNonNull(BodyOrder.callIn(order.get(position))).predicate();
                assumed.add(new Join.Assumption(predicate, layout.profile().rows(), layout.setColumn()));
            }
        }
        PartialJoin chosen = packs ? packing : plain;
        return new Join(
                body.rule,
                order,
                body.readsDelta,
                body.speculates,
                chosen.costIfInserted(),
                chosen.steps,
                packs ? body.variables.get(variable) : null,
                assumed);
    }

    private static int packable(JoinBody body) {
        Rule rule = body.rule;
        int setColumn = body.headSetColumn;
        if (setColumn < 0 || !rule.aggregates().isEmpty()) {
            return NONE;
        }
        Term term = rule.head().argument(setColumn);
        int variable = body.variables.indexOf(term);
        boolean once = Collections.frequency(rule.head().arguments(), term) == 1;
        return variable >= 0 && once && body.canPack(variable) ? variable : NONE;
    }

    private PartialJoin search(Experience experience) {
        PartialJoin start = new PartialJoin(body, experience.runs());
        if (body.readsDelta) {
            start.scanSets(
                    0,
                    JoinStep.Form.DELTA,
                    Columns.NONE,
                    start.primaryKey(0),
                    body.layout(0).setColumn());
            start.revisit(experience.visits());
        }
        settle(start);
        extend(start);
        return requireNonNull(best);
    }

    private void extend(PartialJoin join) {
        if (join.done.cardinality() == body.size()) {
            best = best == null || join.costIfInserted() < best.costIfInserted() ? join : best;
            return;
        }
        List<PartialJoin> longer = extensions(join, true);
        longer = longer.isEmpty() ? extensions(join, false) : longer;
        tries += longer.size();
        longer.sort(Comparator.comparingDouble(PartialJoin::costIfInserted));
        for (PartialJoin next : longer) {
            if (best == null || (next.cost < best.costIfInserted() && isWorthSearching(best))) {
                extend(next);
            }
        }
    }

    private boolean isWorthSearching(PartialJoin bestSoFar) {
        return tries < MOST_TRIES && tries * COST_OF_A_TRY < bestSoFar.runs * bestSoFar.costIfInserted();
    }

    /** With {@code joining}, only steps that go on from a value at hand, unless there is no value yet. */
    private List<PartialJoin> extensions(PartialJoin join, boolean joining) {
        List<PartialJoin> longer = new ArrayList<>();
        BitSet meetable = new BitSet();
        boolean hasNoValue = join.bound.isEmpty() && !join.hasOpenSet();
        for (int position = join.done.nextClearBit(0);
                isBeforeBarrier(position);
                position = join.done.nextClearBit(position + 1)) {
            if (join.openColumn[position] != PartialJoin.NOT_OPEN) {
                meetable.set(join.openVariable(position));
            } else if (body.isPositiveAtom(position)) {
                addRange(join, position, longer);
                if (!joining || hasNoValue || !join.key(position).isEmpty()) {
                    addScans(join, position, longer);
                }
            }
        }
        for (int variable = meetable.nextSetBit(0); variable >= 0; variable = meetable.nextSetBit(variable + 1)) {
            if (variable != packed) {
                addMeets(join, variable, longer);
            }
        }
        longer.forEach(this::settle);
        return longer;
    }

    private boolean isBeforeBarrier(int position) {
        return position < body.size() && !body.isBarrier(position);
    }

    private void addRange(PartialJoin join, int position, List<PartialJoin> longer) {
        JoinStep.Range range = packed != NONE && body.mentioned(position).get(packed) ? null : join.range(position);
        if (range != null) {
            longer.add(beforeExpanding(join, position, 1));
            last(longer).scanRange(position, range);
        }
    }

    private void addScans(PartialJoin join, int position, List<PartialJoin> longer) {
        Layout layout = body.layout(position);
        Columns key = join.key(position);
        Columns free = join.free(position);
        int packedColumn = packed == NONE ? NONE : body.columnOf(position, packed);
        PartialJoin ready = beforeExpanding(join, position, join.fanOut(position, key));
        int setColumn = packedColumn != NONE
                ? packedColumn
                : free.contains(layout.setColumn()) ? layout.setColumn() : free.toArray()[free.size() - 1];
        boolean primarySuits = join.indexCost(position, key.union(free).without(setColumn), setColumn) == 0;
        boolean mayIndex = primarySuits || (!layout.improving() && layout.indexShare() != Layout.ON_DISK);
        if (layout.isTable() && packedColumn == NONE) {
            longer.add(new PartialJoin(ready));
            last(longer).scanRows(position);
        } else if (!layout.isTable()
                && !primarySuits
                && (packedColumn == NONE || packedColumn == layout.setColumn())
                && !(mayIndex && join.wouldSearchForItsKey(position))) {
            longer.add(new PartialJoin(ready));
            scanPrimary(last(longer), position);
        }
        if (mayIndex && free.size() == 1 && packedColumn == NONE) {
            // Opening a set adds no bindings, so alone it would always look best. Cost it with the intersection after
            // it.
            ready.openSet(position, setColumn);
            addMeets(ready, body.arguments(position)[setColumn], longer);
        } else if (mayIndex && (!layout.isTable() || packedColumn != NONE)) {
            ready.scanSets(position, JoinStep.Form.SETS, key, free.without(setColumn), setColumn);
            longer.add(ready);
        }
    }

    private static void scanPrimary(PartialJoin join, int position) {
        int setColumn = join.body.layout(position).setColumn();
        Columns key = join.key(position).without(setColumn);
        join.scanSets(
                position, JoinStep.Form.SETS, key, join.primaryKey(position).minus(key), setColumn);
    }

    /**
     * Adds up to two ways to bind the variable by intersecting sets: those that are open or need no new index, and those of
     * all atoms with a key.
     */
    private void addMeets(PartialJoin join, int variable, List<PartialJoin> longer) {
        PartialJoin narrow = beforeExpanding(join, NONE, join.smallestOpenSet(variable));
        PartialJoin wide = null;
        for (boolean free : new boolean[] {true, false}) {
            for (int position = join.done.nextClearBit(0);
                    isBeforeBarrier(position);
                    position = join.done.nextClearBit(position + 1)) {
                PartialJoin growing = free || wide == null ? narrow : wide;
                if (!canJoinMeet(growing, position, variable)) {
                    continue;
                }
                int column = body.columnOf(position, variable);
                if (free && join.indexCost(position, join.key(position), column) == 0) {
                    narrow.openSet(position, column);
                } else if (!free) {
                    wide = wide == null ? new PartialJoin(narrow) : wide;
                    wide.openSet(position, column);
                }
            }
        }
        for (PartialJoin opened : wide == null ? List.of(narrow) : List.of(narrow, wide)) {
            opened.meet(variable, List.of(), List.of(), false);
            longer.add(opened);
        }
    }

    private boolean canJoinMeet(PartialJoin join, int position, int variable) {
        return body.isPositiveAtom(position)
                && join.openColumn[position] == PartialJoin.NOT_OPEN
                && body.mentioned(position).get(variable)
                && !body.layout(position).improving()
                && body.canHoldAsSet(position, variable)
                && (!join.key(position).isEmpty() || join.free(position).size() == 1);
    }

    /** A copy of the join with what should come before a step that multiplies its bindings. */
    private PartialJoin beforeExpanding(PartialJoin join, int expanding, double fanOut) {
        PartialJoin ready = new PartialJoin(join);
        ready.dropRepeats();
        for (int position = 0; fanOut >= WIDE_FAN_OUT && position < body.size(); position++) {
            if (body.isBarrier(position) && !join.done.get(position)) {
                break;
            } else if (position == expanding
                    || join.done.get(position)
                    || !body.isPositiveAtom(position)
                    || join.openColumn[position] != PartialJoin.NOT_OPEN
                    || body.layout(position).improving()) {
                continue;
            }
            Columns key = ready.key(position);
            double refused = 1 - ready.shareMatching(position, key);
            if (refused > 0.5
                    && ready.solutions.rows() * refused * fanOut > ready.testIndexCost(position, key)
                    && !ready.hasTested(position, key)) {
                ready.test(position);
            }
        }
        return ready;
    }

    /** Takes every step that leaves no choice, since it multiplies nothing, or since a barrier has been reached. */
    private void settle(PartialJoin join) {
        for (int before = -1; before != join.progress(); ) {
            before = join.progress();
            int first = join.done.nextClearBit(0);
            if (first < body.size() && body.isBarrier(first)) {
                join.evaluate(first);
                continue;
            }
            for (int position = first; isBeforeBarrier(position); position = join.done.nextClearBit(position + 1)) {
                settle(join, position);
            }
            if (packed != NONE && before == join.progress()) {
                meetPacked(join);
            }
            // What only the head needs is made last, for the rows that are left.
            if (before == join.progress() && onlyComputationsAreLeft(join)) {
                for (int position = first; isBeforeBarrier(position); position = join.done.nextClearBit(position + 1)) {
                    if (hasInputs(join, position)) {
                        join.evaluate(position);
                    }
                }
            }
        }
    }

    private void settle(PartialJoin join, int position) {
        if (join.openColumn[position] != PartialJoin.NOT_OPEN) {
            int variable = join.openVariable(position);
            if (variable == JoinBody.CONSTANT || join.bound.get(variable)) {
                join.member(position);
            }
        } else if (!body.readsRelation(position)) {
            if (lacksOnly(join, position, NONE) || (hasInputs(join, position) && feeds(join, position))) {
                join.evaluate(position);
            } else if (body.inverse(position, join.bound) != null) {
                join.solve(position);
            }
        } else if (body.layout(position).improving()) {
            Columns primary = join.primaryKey(position);
            if (primary.minus(join.key(position)).isEmpty()
                    || join.free(position).isEmpty()) {
                scanPrimary(join, position);
            }
        } else if (lacksOnly(join, position, NONE)) {
            join.test(position);
        } else if (packed != NONE && body.isPositiveAtom(position) && lacksOnly(join, position, packed)) {
            join.openSet(position, body.columnOf(position, packed));
        }
    }

    /** Once every literal with the packed variable has all else that it needs, their sets meet. */
    private void meetPacked(PartialJoin join) {
        List<Integer> negations = new ArrayList<>();
        List<Integer> tests = new ArrayList<>();
        boolean anyOpen = false;
        for (int position = join.done.nextClearBit(0);
                position < body.size();
                position = join.done.nextClearBit(position + 1)) {
            if (!body.mentioned(position).get(packed)) {
                continue;
            } else if (body.isPositiveAtom(position)
                    ? join.openColumn[position] == PartialJoin.NOT_OPEN
                    : !lacksOnly(join, position, packed)) {
                return;
            }
            anyOpen |= body.isPositiveAtom(position);
            if (!body.isPositiveAtom(position)) {
                (body.readsRelation(position) ? negations : tests).add(position);
            }
        }
        if (anyOpen) {
            join.dropRepeats();
            join.meet(packed, negations, tests, true);
        }
    }

    private boolean onlyComputationsAreLeft(PartialJoin join) {
        for (int position = join.done.nextClearBit(0);
                isBeforeBarrier(position);
                position = join.done.nextClearBit(position + 1)) {
            if (body.isPositiveAtom(position)) {
                return false;
            }
        }
        return true;
    }

    private boolean hasInputs(PartialJoin join, int position) {
        BitSet lacking = (BitSet) body.inputs(position).clone();
        lacking.andNot(join.bound);
        return body.computes(position) && lacking.isEmpty();
    }

    /** Whether an assignment gives a value that another literal is waiting for. */
    private boolean feeds(PartialJoin join, int position) {
        BitSet given = (BitSet) body.mentioned(position).clone();
        given.andNot(join.bound);
        for (int other = join.done.nextClearBit(0); other < body.size(); other = join.done.nextClearBit(other + 1)) {
            if (other != position && body.mentioned(other).intersects(given)) {
                return true;
            }
        }
        return false;
    }

    /** Whether the literal's variables all have values, apart from {@code variable}. */
    private boolean lacksOnly(PartialJoin join, int position, int variable) {
        BitSet needed = body.mentioned(position);
        for (int other = needed.nextSetBit(0); other >= 0; other = needed.nextSetBit(other + 1)) {
            if (other != variable && !join.bound.get(other)) {
                return false;
            }
        }
        return true;
    }

    private static PartialJoin last(List<PartialJoin> joins) {
        return joins.get(joins.size() - 1);
    }
}
