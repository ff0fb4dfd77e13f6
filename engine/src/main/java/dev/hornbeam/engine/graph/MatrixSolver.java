package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.engine.path.Chains;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Evaluates a group part by part. Small parts go to one thread each, and a large one gets all of them. Where only one of the
 * group's predicates is read, parts are solved as the answers are needed, and dropped once they have been given.
 */
final class MatrixSolver implements Solver {
    private static final int SMALL_PARTS_PER_THREAD = 16;

    private final Chains chains;
    private final Context context;
    private final Parallelism parallelism;
    private final Deque<Graph> unsolved;
    private final List<MatrixFixpoint> solved = new ArrayList<>();
    private final boolean keepsParts;
    private final long largePart;

    MatrixSolver(Chains chains, Graph graph, boolean readOnce, Context context) {
        this.chains = chains;
        this.context = context;
        this.parallelism = context.budget().limits().parallelism();
        this.unsolved = new ArrayDeque<>(Parts.of(chains, graph, parallelism.chunk(), context.budget()));
        this.keepsParts = !readOnce;
        this.largePart = Math.min(graph.nodes() / 2 + 1, 4L * parallelism.grain());
        if (unsolved.size() > 1) {
            context.work().chose(Work.Choice.SEPARATE_PARTS);
        }
    }

    @Override
    public Cursor solve(Adorned predicate, int[] key) {
        return new Cursor() {
            private Cursor part = row -> false;
            private int next;

            @Override
            public boolean next(int[] row) {
                while (!part.next(row)) {
                    if (!nextPart()) {
                        return false;
                    }
                }
                return true;
            }

            @Override
            public long count(int[] scratch) {
                long count = 0;
                do {
                    count += part.count(scratch);
                } while (nextPart());
                return count;
            }

            private boolean nextPart() {
                if (next == solved.size()) {
                    if (!keepsParts) {
                        solved.forEach(MatrixFixpoint::release);
                        solved.clear();
                        next = 0;
                    }
                    solveMore();
                }
                boolean found = next < solved.size();
                part = found ? solved.get(next++).rows(predicate) : row -> false;
                return found;
            }
        };
    }

    private void solveMore() {
        if (!unsolved.isEmpty() && unsolved.element().nodes() >= largePart) {
            solved.add(solve(unsolved.remove(), parallelism));
            return;
        }
        List<Graph> small = new ArrayList<>();
        while (!unsolved.isEmpty()
                && unsolved.element().nodes() < largePart
                && small.size() < SMALL_PARTS_PER_THREAD * parallelism.threads()) {
            small.add(unsolved.remove());
        }
        MatrixFixpoint[] results = new MatrixFixpoint[small.size()];
        AtomicInteger next = new AtomicInteger();
        Threads.share(Math.max(1, Math.min(parallelism.threads(), results.length)), worker -> {
            for (int part = next.getAndIncrement(); part < results.length; part = next.getAndIncrement()) {
                results[part] = solve(small.get(part), new Parallelism(1, parallelism.grain()));
            }
        });
        solved.addAll(Arrays.asList(results));
    }

    private MatrixFixpoint solve(Graph part, Parallelism allowed) {
        MatrixFixpoint fixpoint =
                new MatrixFixpoint(chains, part, allowed, context.budget().part());
        try {
            fixpoint.run();
        } finally {
            synchronized (this) {
                fixpoint.report(context.work());
            }
        }
        return fixpoint;
    }
}
