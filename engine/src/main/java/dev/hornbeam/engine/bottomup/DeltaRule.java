package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Match;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A rule in which one atom reads only the rows of the last round. The group's atoms that were written before it read
 * only older rows, so that each combination of rows is tried once.
 */
final class DeltaRule extends BodyCompiler {
    /** The join order is chosen again when the group has grown this many times over. */
    private static final int GROWTH_BEFORE_REORDERING = 4;

    private final Fixpoint fixpoint;
    private final int deltaPosition;
    private List<Literal> order = List.of();
    private @Nullable Step compiled;
    private long groupSizeWhenOrdered;

    /** In a worker's copy, where its new rows go in place of the relation. */
    private final @Nullable TupleSet found;

    /** The rows of the first atom that are being read. */
    private int from;

    private int to;

    /** {@code deltaPosition} is -1 for a rule with no atom of the group. */
    DeltaRule(Rule rule, int deltaPosition, Fixpoint fixpoint, Context context) {
        this(rule, deltaPosition, fixpoint, context, null);
    }

    private DeltaRule(Rule rule, int deltaPosition, Fixpoint fixpoint, Context context, @Nullable TupleSet found) {
        super(rule, context);
        this.found = found;
        this.fixpoint = fixpoint;
        this.deltaPosition = deltaPosition;
    }

    void run() {
        if (compiled == null || fixpoint.size() > GROWTH_BEFORE_REORDERING * groupSizeWhenOrdered) {
            groupSizeWhenOrdered = fixpoint.size();
            follow(fixpoint.order(rule, deltaPosition));
        }
        GrowingRelation delta =
                deltaPosition < 0 ? null : fixpoint.relation(((Atom) rule.body().get(deltaPosition)).predicate());
        int first = delta == null ? 0 : delta.deltaStart();
        int end = delta == null ? rowsOfFirstAtom() : delta.visibleEnd();
        if (context.budget().limits().parallelism().workersFor(end - first) > 1
                && ParallelJoin.suits(order, delta != null, fixpoint, context)) {
            ParallelJoin.run(this, first, end, fixpoint, context);
        } else {
            runOn(first, end);
        }
        forgetSeen();
    }

    void runOn(int first, int end) {
        from = first;
        to = end;
        requireNonNull(compiled).run(frame.values());
    }

    DeltaRule copyFor(Context worker) {
        DeltaRule copy = new DeltaRule(
                rule,
                deltaPosition,
                fixpoint,
                worker,
                new TupleSet(rule.predicate().arity(), worker.budget()));
        copy.follow(order);
        return copy;
    }

    TupleSet found() {
        return requireNonNull(found);
    }

    void takeRowsOf(DeltaRule copy) {
        GrowingRelation target = requireNonNull(fixpoint.relation(rule.predicate()));
        TupleSet rows = copy.found();
        int[] row = new int[rows.width()];
        int[] slots = TupleSet.firstSlots(row.length);
        Work.Yield derived = context.work().yieldOf(rule);
        for (int tuple = 0; tuple < rows.size(); tuple++) {
            System.arraycopy(rows.array(), tuple * row.length, row, 0, row.length);
            derived.rows += fixpoint.add(target, row, slots) ? 1 : 0;
        }
        rows.reset();
    }

    private void follow(List<Literal> best) {
        if (compiled == null || !best.equals(order)) {
            order = best;
            compiled = compile(best, Set.of());
        }
    }

    private int rowsOfFirstAtom() {
        return !order.isEmpty() && order.get(0) instanceof Atom first && Context.isWhole(first.predicate())
                ? (int) Math.min(context.rows(first.predicate()).size(), Integer.MAX_VALUE)
                : 0;
    }

    @Override
    protected Index index(Site site, Rows rows, int[] keyColumns, int[] readColumns) {
        Index index = rows.index(keyColumns, readColumns);
        return found == null || site.position() > 0
                ? index
                : new Index() {
                    @Override
                    public int find(int[] values, int[] keySlots) {
                        return index.find(values, keySlots);
                    }

                    @Override
                    public void open(int group, Slice into) {
                        index.open(group, into);
                        into.show(into.columns(), into.from() + from, into.from() + to);
                    }

                    @Override
                    public int groupLimit() {
                        return index.groupLimit();
                    }
                };
    }

    @Override
    protected boolean owns(Predicate predicate) {
        return fixpoint.relation(predicate) != null;
    }

    @Override
    protected Step solution() {
        GrowingRelation target = requireNonNull(fixpoint.relation(rule.predicate()));
        int[] slots = frame.slots(rule.head().arguments());
        TupleSet kept = found;
        if (kept != null) {
            return values -> {
                if (target.rows.find(values, slots) == TupleSet.ABSENT) {
                    kept.add(values, slots);
                }
            };
        }
        Work.Yield derived = context.work().yieldOf(rule);
        return values -> derived.rows += fixpoint.add(target, values, slots) ? 1 : 0;
    }

    @Override
    protected @Nullable Step ownCall(Site site) {
        GrowingRelation relation = fixpoint.relation(site.atom().predicate());
        if (relation == null) {
            return null;
        }
        return site.position() == 0 ? deltaScan(site, relation) : lookUp(site, relation);
    }

    private Step deltaScan(Site site, GrowingRelation relation) {
        Match match = site.match(site.atom().arguments());
        Step next = site.next();
        TupleSet rows = relation.rows;
        Budget budget = context.budget();
        return values -> {
            for (int row = from; row < to; row++) {
                budget.spend(1);
                if (relation.isCurrent(row) && match.apply(rows.array(), row * rows.width(), values)) {
                    next.run(values);
                }
            }
        };
    }

    private Step lookUp(Site site, GrowingRelation relation) {
        ChainIndex index = relation.index(site.binding());
        int[] keySlots = site.keySlots(site.binding());
        Match match = site.match(site.binding());
        boolean olderOnly = rule.body().lastIndexOf(site.atom()) < deltaPosition;
        Step next = site.next();
        TupleSet rows = relation.rows;
        Budget budget = context.budget();
        return values -> {
            int end = olderOnly ? relation.deltaStart() : relation.visibleEnd();
            for (int row = index.newest(values, keySlots); row != ChainIndex.END; row = index.olderThan(row)) {
                budget.spend(1);
                if (row < end && relation.isCurrent(row) && match.apply(rows.array(), row * rows.width(), values)) {
                    next.run(values);
                    if (match.onlyTests()) {
                        return;
                    }
                }
            }
        };
    }
}
