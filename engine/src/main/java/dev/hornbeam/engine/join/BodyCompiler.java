package dev.hornbeam.engine.join;

import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import org.jspecify.annotations.Nullable;

/**
 * Turns a laid-out body into a chain of steps for one run. It knows stored relations, lower groups and computations; an
 * evaluator extends it to say what a call within its own group does, and what becomes of a solution.
 */
public abstract class BodyCompiler {
    private static final int STACK_FRAMES_OF_A_CALL = 16;

    protected final BodyLayout layout;
    protected final Rule rule;
    protected final Frame frame;
    protected final int[] values;
    protected final Context context;

    protected BodyCompiler(BodyLayout layout, Context context) {
        this.layout = layout;
        this.rule = layout.rule;
        this.frame = layout.frame;
        this.values = frame.newValues(context.coding());
        this.context = context;
    }

    /** The step that receives each solution. */
    protected abstract Step solution();

    /** The step for a call that the evaluator makes in its own way, or else null. */
    protected @Nullable Step ownCall(Site site, Site.Call call, Step next) {
        return null;
    }

    /** Whether the evaluator itself is deriving the predicate. */
    protected boolean owns(Predicate predicate) {
        return false;
    }

    /** The index that an atom on a whole relation reads. */
    protected Index index(Site site) {
        Site.LookUp lookUp = site.lookUp();
        return context.rows(lookUp.atom().predicate()).index(lookUp.keyColumns(), lookUp.readColumns());
    }

    /** Where a long scan can leave its rest, if the evaluator wants control back. */
    protected @Nullable Agenda agenda() {
        return null;
    }

    /** The frame that the steps run on. */
    public final int[] values() {
        return values;
    }

    public final Step compile() {
        Step next = solution();
        Step afterNext = next;
        for (int position = layout.sites.size() - 1; position >= 0; position--) {
            Site site = layout.sites.get(position);
            Step rest = site.distinctSlots == null ? next : distinct(site.distinctSlots, next);
            next = step(site, rest, afterNext);
            afterNext = rest;
        }
        return next;
    }

    /** About how much of the Java stack a call at the site takes up. */
    protected static int stackFrames(Site site) {
        return STACK_FRAMES_OF_A_CALL + 3 * site.position;
    }

    private Step step(Site site, Step next, Step afterNext) {
        if (site.computes()) {
            return Computation.of(site.onwards, site.bound, frame, context, next);
        }
        Site.Call call = site.call();
        Step own = call != null && site.literal() instanceof Atom ? ownCall(site, call, next) : null;
        if (own != null) {
            return own;
        }
        if (site.swapped.isEmpty() || !site.swapped.stream().allMatch(this::isAtHand)) {
            return scan(site, next);
        }
        context.work().chose(Work.Choice.INTERSECTIONS);
        return new Intersection(scan(site, next), scan(site.swapped.get(0), scan(site.swapped.get(1), afterNext)));
    }

    private boolean isAtHand(Site site) {
        Predicate predicate = site.lookUp().atom().predicate();
        return !owns(predicate) && context.rows(predicate).isInMemory();
    }

    private Scan scan(Site site, Step next) {
        Site.Call call = site.call();
        if (call == null || call.callee().isWhole()) {
            return new Scan(index(site), site, agenda(), context, next);
        }
        Index answers = site.sharesCalls()
                ? new SharedCalls(call.callee(), site.lookUp(), call.argumentSlots(), stackFrames(site), context)
                : new CallIndex(call.callee(), site.lookUp().needsOneRow(), stackFrames(site), context);
        return new Scan(answers, site, null, context, next);
    }

    private Step distinct(int[] slots, Step next) {
        TupleSet seen = new TupleSet(slots.length, context.budget());
        return solution -> {
            if (seen.add(solution, slots)) {
                next.run(solution);
            }
        };
    }
}
