package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.batch.Pipeline;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.plan.Join;
import dev.hornbeam.engine.plan.JoinPlanner;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.language.logic.Literal.Atom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Runs one planned join. Alone, a thread adds straight to the head's relation. When threads share the join, no relation changes
 * while they run: each puts the new rows that it finds into an outbox, and these are absorbed whenever one is full.
 */
final class JoinRunner {
    /** A join is planned again when a relation is this many times larger or smaller than it was planned for. */
    private static final double DRIFT = 4;

    /** Sharing a join pays if it takes this many steps for each new row, since that row is then handled three times. */
    private static final double STEPS_PER_NEW_ROW = 6;

    private static final int STEPS_PER_ROW_OF_GRAIN = 16;
    private static final int RANGES_PER_THREAD = 16;

    private final Relations relations;
    private final Crew crew;
    private final Target target;
    private final @Nullable Delta delta;
    private final boolean shareable;
    private final Extension[] required;
    private final Extension[] assumed;
    private final List<Pipeline> sharedPipelines = new ArrayList<>();
    private final List<Target> outboxes = new ArrayList<>();
    private Join join;
    private @Nullable Pipeline pipeline;
    private double stepsPerItem = Double.NaN;
    private double newRowsPerItem;

    JoinRunner(Join join, Target target, @Nullable Delta delta, Relations relations, Crew crew) {
        this.join = join;
        this.target = target;
        this.delta = delta;
        this.relations = relations;
        this.crew = crew;
        this.shareable = crew.parallelism().threads() > 1 && relations.suitsThreads(join.rule());
        this.required = join.rule().positiveAtoms().stream()
                .map(Atom::predicate)
                .filter(predicate -> relations.isOwn(predicate) || predicate.isWhole())
                .map(relations::extension)
                .toArray(Extension[]::new);
        this.assumed = join.assumed().stream()
                .map(assumption -> relations.extension(assumption.predicate()))
                .toArray(Extension[]::new);
    }

    void run() {
        for (Extension relation : required) {
            if (relation.size() == 0) {
                return;
            }
        }
        crew.leader().budget().progress().enter(join.rule());
        if (pipeline == null || hasDrifted(false)) {
            pipeline = compile();
        }
        pipeline.forget();
        if (!shareable) {
            pipeline.run(0, Integer.MAX_VALUE);
            return;
        }
        int items = delta != null ? delta.count() : pipeline.items();
        // A few items run alone show what the rest will cost.
        int tried = items * stepsPerItem
                        < STEPS_PER_ROW_OF_GRAIN * crew.parallelism().grain()
                ? items
                : Math.min(items, items / RANGES_PER_THREAD + 1);
        runAlone(pipeline, 0, tried);
        int threads =
                Math.min(items - tried, crew.sizeFor((long) ((items - tried) * stepsPerItem / STEPS_PER_ROW_OF_GRAIN)));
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
        outboxes.forEach(outbox -> outbox.release(crew.leader().scratch()));
        outboxes.clear();
        pipeline = null;
    }

    private Pipeline compile() {
        close();
        if (hasDrifted(true)) {
            Join before = join;
            join = JoinPlanner.plan(join.rule(), join.order(), join.readsDelta(), relations::layout);
            crew.leader().work().chose(Work.Choice.JOINS_REORDERED, join.steps().equals(before.steps()) ? 0 : 1);
        }
        stepsPerItem = Double.NaN;
        return Pipeline.of(join, delta, relations::extension, target, crew.leader());
    }

    /** After the first run, only growth counts, so that a join is planned a logarithmic number of times. */
    private boolean hasDrifted(boolean inAnyWay) {
        boolean drifted = false;
        long largest = 0;
        for (int i = 0; i < assumed.length; i++) {
            Join.Assumption assumption = join.assumed().get(i);
            long size = assumed[i].size();
            largest = Math.max(largest, size);
            drifted |= size > DRIFT * (assumption.rows() + 1);
            if (inAnyWay) {
                if (Relations.setColumnOf(assumed[i]) != assumption.setColumn()) {
                    return true;
                }
                drifted |= assumption.rows() > DRIFT * (size + 1) || !assumed[i].isInMemory();
            }
        }
        return drifted && largest > crew.parallelism().fewRows() && join.order().size() > 1;
    }

    private void runAlone(Pipeline alone, int from, int to) {
        if (from < to) {
            Work work = crew.leader().work();
            Work.Yield derived = work.yieldOf(join.rule());
            long stepsBefore = work.joinSteps;
            long rowsBefore = derived.rows();
            alone.run(from, to);
            stepsPerItem = (double) (work.joinSteps - stepsBefore) / (to - from);
            newRowsPerItem = (double) (derived.rows() - rowsBefore)
                    / (to - from)
                    / (join.packed() == null ? 1 : STEPS_PER_NEW_ROW);
        }
    }

    private void runShared(int from, int to, int threads) {
        while (outboxes.size() < threads) {
            Target outbox = target.newOutbox();
            sharedPipelines.add(Pipeline.of(join, delta, relations::extension, outbox, crew.worker(outboxes.size())));
            outboxes.add(outbox);
        }
        sharedPipelines.forEach(Pipeline::forget);
        crew.leader().work().chose(Work.Choice.PARALLEL_JOINS);
        int capacity = crew.parallelism().cacheKeys();
        int range = Math.min((to - from) / (threads * RANGES_PER_THREAD), capacity / RANGES_PER_THREAD) + 1;
        AtomicLong next = new AtomicLong(from);
        AtomicBoolean pausing = new AtomicBoolean();
        while (next.get() < to) {
            pausing.set(false);
            crew.run(threads, (number, worker) -> {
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
                long added = target.absorb(outbox, crew);
                crew.leader().work().yieldOf(join.rule()).add(added);
                outbox.clear(crew.leader().scratch());
            }
        }
    }
}
