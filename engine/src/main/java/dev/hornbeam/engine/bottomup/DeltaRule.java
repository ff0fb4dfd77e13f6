package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Match;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.transform.logic.Literal;
import dev.hornbeam.transform.logic.Rule;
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

    /** {@code deltaPosition} is -1 for a rule with no atom of the group. */
    DeltaRule(Rule rule, int deltaPosition, Fixpoint fixpoint, Context context) {
        super(rule, context);
        this.fixpoint = fixpoint;
        this.deltaPosition = deltaPosition;
    }

    void run() {
        Step body = compiled;
        if (body == null || fixpoint.size() > GROWTH_BEFORE_REORDERING * groupSizeWhenOrdered) {
            groupSizeWhenOrdered = fixpoint.size();
            List<Literal> best = fixpoint.order(rule, deltaPosition);
            body = body != null && best.equals(order) ? body : compile(best, Set.of());
            order = best;
            compiled = body;
        }
        body.run(frame.values());
        forgetSeen();
    }

    @Override
    protected Step solution() {
        GrowingRelation target = requireNonNull(fixpoint.relation(rule.predicate()));
        int[] slots = frame.slots(rule.head().arguments());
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
            for (int row = relation.deltaStart(); row < relation.visibleEnd(); row++) {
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
