package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.batch.Worker;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.relation.SetReader;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.logic.Predicate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;

/**
 * Runs a split stage. Each thread takes a block of keys, computes every relation of the stage for those keys alone, hands over the
 * result and forgets the rest. Blocks grow or shrink until their relations have a few thousand keys, which fit a core's cache.
 */
final class SplitRun {
    /** What a thread does with a finished block. Returns whether it should go on to another. */
    private interface Handover {
        boolean take(Lane lane);
    }

    /** Near the end, a block is at most this part of what is left for each thread, so that all finish together. */
    private static final int BLOCKS_LEFT = 2;

    /** About this many rows in sets take the room of one key. */
    private static final int ROWS_PER_KEY = 64;

    private final Stage stage;
    private final Stage.Split split;
    private final Context context;
    private final Parallelism parallelism;
    private final KeyBlocks blocks;
    private final List<Lane> lanes = new ArrayList<>();

    /** With too few keys to go round, one copy runs them all, and its threads share each round. */
    SplitRun(Stage stage, Stage.Split split, IntPredicate wantedWords, long roundLimit, Context context) {
        this.stage = stage;
        this.split = split;
        this.context = context;
        this.parallelism = context.budget().limits().parallelism();
        Map<Predicate, Integer> setColumns = stage.setColumns().choose(Relations.inputsOf(context));
        boolean keysShareSets = split.columns().entrySet().stream()
                .allMatch(key -> key.getValue().equals(setColumns.get(key.getKey())));
        this.blocks = new KeyBlocks(split, wantedWords, keysShareSets, context);
        boolean inLanes = blocks.words() >= Math.max(2, parallelism.threads());
        lanes.add(
                new Lane(new StageCopy(stage, inLanes ? parallelism.onOneThread() : parallelism, roundLimit, context)));
        Relations relations = lanes.get(0).copy.relations;
        boolean suitsThreads = stage.strata().stream()
                .flatMap(stratum -> stratum.group().rules().rules().stream())
                .allMatch(relations::suitsThreads);
        while (inLanes && suitsThreads && lanes.size() < parallelism.threads()) {
            lanes.add(new Lane(new StageCopy(stage, parallelism.onOneThread(), roundLimit, context)));
        }
    }

    /** Runs all blocks, and returns some relations of the last stratum. */
    Map<Predicate, SetRelation> collect(Collection<Predicate> predicates, Memory memory) {
        Map<Predicate, SetRelation> results = new HashMap<>();
        StageCopy first = lanes.get(0).copy;

        if (stage.hasDisjointBlocks()) {
            Map<Predicate, GrowingRelation> all = new HashMap<>();
            predicates.forEach(
                    predicate -> all.put(predicate, first.relations.create(predicate, stage.last(), false, memory)));
            WorkerPool alone = new WorkerPool(context, parallelism.onOneThread(), memory);
            run(lane -> {
                synchronized (all) {
                    all.forEach((predicate, relation) -> relation.absorb(lane.copy.relations.own(predicate), alone));
                }
                return true;
            });
            alone.report();
            all.forEach((predicate, relation) -> results.put(predicate, relation.rows));
            release();
            return results;
        }
        run(lane -> true);
        for (Predicate predicate : predicates) {
            for (Lane lane : lanes.subList(1, lanes.size())) {
                first.last().result(predicate).absorb(lane.copy.last().result(predicate), first.pool);
            }
            results.put(predicate, first.relations.own(predicate).rows);
        }
        first.last().publish();
        first.close();
        first.pool.report();
        lanes.remove(0);
        release();
        return results;
    }

    /** The rows of one predicate of the last stratum, a few blocks at a time. The blocks must be disjoint. */
    Cursor stream(Predicate predicate) {
        return new Cursor() {
            private final Deque<SetReader> unread = new ArrayDeque<>();

            @Override
            public boolean next(int[] row) {
                while (unread.isEmpty() || !unread.element().next(row)) {
                    if (!unread.isEmpty()) {
                        unread.remove();
                    } else if (!runUntilEachHasRows()) {
                        return false;
                    }
                }
                return true;
            }

            @Override
            public long count(int[] scratch) {
                AtomicLong count = new AtomicLong();
                for (; !unread.isEmpty(); unread.remove()) {
                    count.addAndGet(unread.element().count());
                }
                run(lane -> {
                    count.addAndGet(lane.rows(predicate).size());
                    return true;
                });
                release();
                return count.get();
            }

            private boolean runUntilEachHasRows() {
                if (blocks.wordsLeft() == 0) {
                    release();
                    return false;
                }
                run(lane -> lane.rows(predicate).size() == 0);
                lanes.forEach(lane -> unread.add(lane.rows(predicate).reader()));
                return true;
            }
        };
    }

    private void run(Handover handover) {
        try {
            if (!lanes.isEmpty()) {
                Threads.share(lanes.size(), number -> lanes.get(number).run(handover));
            }
        } finally {
            lanes.forEach(lane -> lane.copy.pool.report());
        }
    }

    private void release() {
        lanes.forEach(lane -> lane.copy.memory.release());
        lanes.clear();
    }

    /** One thread's share. It holds its last block until it takes the next. */
    private final class Lane {
        final StageCopy copy;
        private int words = 1;

        Lane(StageCopy copy) {
            this.copy = copy;
        }

        SetRelation rows(Predicate predicate) {
            return copy.relations.own(predicate).rows;
        }

        void run(Handover handover) {
            try {
                while (runBlock() && handover.take(this)) {
                    // Each turn of the loop is one block.
                }
            } catch (RuntimeException | Error failure) {
                blocks.dropRest();
                throw failure;
            }
        }

        private boolean runBlock() {
            Worker worker = copy.pool.leader();
            GrowingRelation keys = copy.relations.own(split.keys());
            keys.clear(worker.scratch());
            copy.clearLowerStrata();
            if (stage.hasDisjointBlocks()) {
                copy.last().clear();
            }
            int taken = blocks.take(copy.pool.parallelism().threads() > 1 ? blocks.words() : words, keys, worker);
            if (taken == 0) {
                return false;
            }
            worker.work().chose(Work.Choice.KEY_BLOCKS);
            copy.relations.expectRuns((double) blocks.words() / taken);
            copy.run();
            if (stage.hasDisjointBlocks()) {
                copy.last().publish();
            }
            long fitting = taken * (long) parallelism.blockKeys() / (1 + keysHeld());
            long fair = Math.max(blocks.wordsLeft() / (BLOCKS_LEFT * lanes.size()), taken / BLOCKS_LEFT);
            words = (int) Math.max(1, Math.min(Math.min(fitting, fair), 4L * taken));
            return true;
        }

        private long keysHeld() {
            long held = 0;
            for (Predicate predicate : split.columns().keySet()) {
                GrowingRelation relation = copy.relations.own(predicate);
                held += relation.keyCount() + relation.rows.size() / ROWS_PER_KEY;
            }
            return held;
        }
    }
}
