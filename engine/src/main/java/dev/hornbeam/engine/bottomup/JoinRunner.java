package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.batch.Pipeline;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.plan.Experience;
import dev.hornbeam.engine.plan.Join;
import dev.hornbeam.engine.plan.Layout;
import dev.hornbeam.engine.plan.Variant;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Literal.Atom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Plans and runs the join of one variant of a rule. Alone, a thread adds straight to the head's relation. When threads share the join, no relation changes
 * while they run: each puts the new rows that it finds into an outbox, and these are absorbed whenever one is full.
 */
final class JoinRunner {
    /** A join is planned again when a relation is this many times larger or smaller than it was planned for. */
    private static final double DRIFT = 4;

    /** Sharing a join pays if it takes this many steps for each new row, since that row is then handled three times. */
    private static final double STEPS_PER_NEW_ROW = 6;

    private static final int STEPS_PER_ROW_OF_GRAIN = 16;
    private static final int RANGES_PER_THREAD = 16;

    /** What planning a join again is worth, for each row of the grain. */
    private static final int STEPS_OF_PLANNING = 128;

    private final Variant variant;
    private final Relations relations;
    private final WorkerPool pool;
    private final Target target;
    private final @Nullable Delta delta;
    private final boolean shareable;
    private final Extension[] required;

    private final List<Pipeline> sharedPipelines = new ArrayList<>();
    private final List<Target> outboxes = new ArrayList<>();
    private Extension[] assumed = {};
    private @Nullable Join planned;
    private boolean speculates = true;

    private Experience experience = Experience.NONE;

    /** Since the join was planned: its steps, the keys of its deltas, and the rows that their relation had gained before. */
    private long steps;

    private long deltaKeys;
    private long addedBefore;
    private @Nullable Pipeline pipeline;
    private double stepsPerItem = Double.NaN;
    private double newRowsPerItem;

    JoinRunner(Variant variant, Target target, @Nullable Delta delta, Relations relations, WorkerPool pool) {
        this.variant = variant;
        this.target = target;
        this.delta = delta;
        this.relations = relations;
        this.pool = pool;
        this.shareable = pool.parallelism().threads() > 1 && relations.suitsThreads(variant.rule());
        this.required = variant.rule().positiveAtoms().stream()
                .map(Atom::predicate)
                .filter(predicate -> relations.isOwn(predicate) || predicate.isWhole())
                .map(relations::extension)
                .toArray(Extension[]::new);
    }

    /** A rule with an empty input costs nothing, and is not planned. */
    void run() {
        for (Extension relation : required) {
            if (relation.size() == 0) {
                return;
            }
        }
        pool.leader().budget().progress().enter(variant.rule());
        long stepsBefore = pool.steps();
        try {
            runPlanned();
        } catch (InputException error) {
            if (!requireNonNull(planned).speculates()) {
                throw error;
            }
            // The rows that it has added are right, and adding them again does no harm.
            speculates = false;
            close();
            runPlanned();
        }
        steps += pool.steps() - stepsBefore;
        deltaKeys += delta == null ? 0 : delta.count();
    }

    private void runPlanned() {
        if (pipeline == null || hasDrifted(false) || hasOverrun()) {
            pipeline = compile();
            // Building indexes takes time, but no steps.
            pool.leader().budget().progress().sample();
        }
        pipeline.forget();
        if (!shareable) {
            pipeline.run(0, Integer.MAX_VALUE);
            return;
        }
        int items = delta != null ? delta.count() : pipeline.items();
        // A few items run alone show what the rest will cost.
        int tried = items * stepsPerItem
                        < STEPS_PER_ROW_OF_GRAIN * pool.parallelism().grain()
                ? items
                : Math.min(items, items / RANGES_PER_THREAD + 1);
        runAlone(pipeline, 0, tried);
        int threads =
                Math.min(items - tried, pool.sizeFor((long) ((items - tried) * stepsPerItem / STEPS_PER_ROW_OF_GRAIN)));
        if (threads > 1 && stepsPerItem * (threads - 1) > STEPS_PER_NEW_ROW * newRowsPerItem) {
            runShared(tried, items, threads);
        } else if (tried < items) {
            runAlone(pipeline, tried, items);
        }
    }

    /** Gives up its pipelines, with the indexes that only they read, and its outboxes. */
    void close() {
        if (pipeline != null) {
            pipeline.close();
        }
        sharedPipelines.forEach(Pipeline::close);
        sharedPipelines.clear();
        outboxes.forEach(outbox -> outbox.release(pool.leader().scratch()));
        outboxes.clear();
        pipeline = null;
    }

    private Pipeline compile() {
        close();
        Join known = planned != null ? planned : variant.latest();
        boolean overran = hasOverrun();
        if (known != null) {
            adopt(known);
        }
        if (known == null || overran || hasDrifted(true) || (known.speculates() && !speculates)) {
            experience = learn(overran && !hasDrifted(false) ? Math.max(1, steps / join().cost()) : 1);
            adopt(variant.plan(relations::layout, speculates, experience));
            steps = 0;
            deltaKeys = 0;
            addedBefore = everAdded();
            pool.leader()
                    .work()
                    .chose(
                            Work.Choice.JOINS_REORDERED,
                            known == null || join().steps().equals(known.steps()) ? 0 : 1);
        }
        stepsPerItem = Double.NaN;
        return Pipeline.of(join(), delta, relations::extension, target, pool.leader());
    }

    private long everAdded() {
        return delta != null && assumed[0] instanceof SetRelation followed ? followed.everAdded() : 0;
    }

    /** Compares the recent deltas, and the work that they took, with what the plan expected. */
    private Experience learn(double runs) {
        double deltaRows = deltaKeys == 0 ? 0 : (double) (everAdded() - addedBefore);
        if (delta == null || deltaRows == 0) {
            return new Experience(experience.visits(), runs, experience.packedError(), experience.plainError());
        }
        double setSize =
                (double) assumed[0].size() / Math.max(1, delta.index().keys().size());
        double error = Math.max(
                1, steps / deltaRows / (join().cost() / join().assumed().get(0).rows()));
        boolean isPacked = join().packed() != null;
        return new Experience(
                Math.max(1, setSize / Math.max(1, deltaRows / deltaKeys)),
                runs,
                isPacked ? error : experience.packedError(),
                isPacked ? experience.plainError() : error);
    }

    private Join join() {
        return requireNonNull(planned);
    }

    private void adopt(Join join) {
        planned = join;
        assumed = join.assumed().stream()
                .map(assumption -> relations.extension(assumption.predicate()))
                .toArray(Extension[]::new);
    }

    /** A recursion may follow one key up many times, and an index that was not worth building for one pass then is. */
    private boolean hasOverrun() {
        return planned != null
                && steps
                        > DRIFT * experience.runs() * planned.cost()
                                + STEPS_OF_PLANNING * pool.parallelism().grain();
    }

    /** After the first run, only growth counts, so that a join is planned a logarithmic number of times. */
    private boolean hasDrifted(boolean inAnyWay) {
        boolean drifted = false;
        long largest = 0;
        for (int i = 0; i < assumed.length; i++) {
            Join.Assumption assumption = join().assumed().get(i);
            long size = assumed[i].size();
            largest = Math.max(largest, size);
            drifted |= size > DRIFT * (assumption.rows() + 1);
            if (inAnyWay) {
                if (Layout.setColumnOf(assumed[i]) != assumption.setColumn()) {
                    return true;
                }
                drifted |= assumption.rows() > DRIFT * (size + 1) || !assumed[i].isInMemory();
            }
        }
        return drifted
                && largest > pool.parallelism().fewRows()
                && join().order().size() > 1;
    }

    private void runAlone(Pipeline alone, int from, int to) {
        if (from < to) {
            Work work = pool.leader().work();
            Work.Yield derived = work.yieldOf(variant.rule());
            long stepsBefore = work.joinSteps;
            long rowsBefore = derived.rows();
            alone.run(from, to);
            stepsPerItem = (double) (work.joinSteps - stepsBefore) / (to - from);
            newRowsPerItem = (double) (derived.rows() - rowsBefore)
                    / (to - from)
                    / (join().packed() == null ? 1 : STEPS_PER_NEW_ROW);
        }
    }

    private void runShared(int from, int to, int threads) {
        while (outboxes.size() < threads) {
            Target outbox = target.newOutbox();
            sharedPipelines.add(Pipeline.of(join(), delta, relations::extension, outbox, pool.worker(outboxes.size())));
            outboxes.add(outbox);
        }
        sharedPipelines.forEach(Pipeline::forget);
        pool.leader().work().chose(Work.Choice.PARALLEL_JOINS);
        int capacity = pool.parallelism().cacheKeys();
        int range = Math.min((to - from) / (threads * RANGES_PER_THREAD), capacity / RANGES_PER_THREAD) + 1;
        AtomicLong next = new AtomicLong(from);
        AtomicBoolean pausing = new AtomicBoolean();
        while (next.get() < to) {
            pausing.set(false);
            pool.run(threads, (number, worker) -> {
                try {
                    for (long first; !pausing.get() && (first = next.getAndAdd(range)) < to; ) {
                        sharedPipelines.get(number).run((int) first, (int) Math.min(to, first + range));
                        if (outboxes.get(number).keyCount() > capacity) {
                            return;
                        }
                    }
                } finally {
                    pausing.set(true);
                }
            });
            for (Target outbox : outboxes) {
                long added = target.absorb(outbox, pool);
                pool.leader().work().yieldOf(variant.rule()).add(added);
                outbox.clear(pool.leader().scratch());
            }
        }
    }
}
