package dev.hornbeam.engine.graph;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.engine.path.Chain;
import dev.hornbeam.engine.path.Chains;
import dev.hornbeam.engine.path.Link;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Semi-naive evaluation of chains as products of sparse boolean matrices, so that a join is a union of sets. A round only
 * reads what is known and collects what is new, so its rows can be shared out among threads in any way.
 */
final class MatrixFixpoint {
    private static final int LOCKS = 1 << 10;

    /** A row stands for several tuples, when work is weighed. */
    private static final int WEIGHT_OF_A_ROW = 4;

    private final Chains chains;
    private final Graph graph;
    private final Parallelism parallelism;
    private final Budget budget;
    private final Map<Predicate, Matrix> matrices = new LinkedHashMap<>();
    private final Map<Link, long[] @Nullable []> fixedRows = new HashMap<>();
    private final List<Multiplier> multipliers = new ArrayList<>();
    private final List<Transposer> transposers = new ArrayList<>();
    private final IdentityHashMap<Rule, Long> derived = new IdentityHashMap<>();
    private final Object[] locks;
    private long rounds;

    MatrixFixpoint(Chains chains, Graph graph, Parallelism parallelism, Budget budget) {
        this.chains = chains;
        this.graph = graph;
        this.parallelism = parallelism;
        this.budget = budget;
        this.locks = Stream.generate(Object::new)
                .limit(parallelism.threads() == 1 ? 0 : LOCKS)
                .toArray();
        chains.predicates().forEach(predicate -> matrices.put(predicate, new Matrix(graph.nodes(), budget)));
    }

    void run() {
        Map<Matrix, List<Product>> readers = new LinkedHashMap<>();
        for (Chain chain : chains.all) {
            for (int position = 0; position < chain.links().size(); position++) {
                if (chain.links().get(position) instanceof Link.Recursive call) {
                    readers.computeIfAbsent(matrix(call), unused -> new ArrayList<>())
                            .add(product(chain, position));
                }
            }
            if (chain.isExit()) {
                long[] @Nullable [] rows = rowsOf(chain.links().get(0));
                fire(product(chain, 0), TupleSet.firstSlots(rows.length), Arrays.asList(rows));
            }
        }
        graph.releaseEdges();
        for (; endRound(); rounds++) {
            budget.progress().beginRound(rounds + 1);
            readers.forEach((read, products) ->
                    products.forEach(product -> fire(product, read.deltaNodes.array(), read.deltaRows)));
        }
        budget.progress().beginRound(0);
    }

    Cursor rows(Predicate predicate) {
        return matrix(predicate).cursor(graph);
    }

    void report(Work work) {
        work.rounds = Math.max(work.rounds, rounds);
        derived.forEach((rule, rows) -> work.yieldOf(rule).addShown(rows));
    }

    void release() {
        budget.release();
    }

    private Matrix matrix(Predicate predicate) {
        return requireNonNull(matrices.get(predicate));
    }

    /** The matrix whose rows lead the way that a link goes. */
    private Matrix matrix(Link.Recursive call) {
        Matrix matrix = matrix(call.predicate());
        if (call.backwards() && matrix.transposed == null) {
            matrix.transposed = new Matrix(graph.nodes(), budget);
        }
        return call.backwards() ? requireNonNull(matrix.transposed) : matrix;
    }

    private Product product(Chain chain, int position) {
        List<long[] @Nullable []> leftwards = new ArrayList<>();
        List<long[] @Nullable []> rightwards = new ArrayList<>();
        chain.links().subList(0, position).forEach(link -> leftwards.add(0, rowsOf(link.reversed())));
        chain.links().subList(position + 1, chain.links().size()).forEach(link -> rightwards.add(rowsOf(link)));
        return new Product(chain, matrix(chain.head()), leftwards, rightwards);
    }

    private long[] @Nullable [] rowsOf(Link link) {
        if (link instanceof Link.Recursive call) {
            return matrix(call).rows;
        }
        return fixedRows.computeIfAbsent(link, unused -> {
            long[] @Nullable [] rows = Matrix.emptyRows(graph.nodes(), budget);
            IntList from = graph.from(link);
            IntList to = graph.to(link);
            long bytes = 0;
            for (int i = 0; i < from.size(); i++) {
                bytes += Matrix.add(rows, from.get(i), WordSets.entryOf(to.get(i)));
            }
            budget.charge(bytes);
            return rows;
        });
    }

    private void fire(Product product, int[] nodes, List<long @Nullable []> rows) {
        if (rows.isEmpty()) {
            return;
        }
        budget.progress().enter(product.chain().rule());
        int workers = parallelism.workersFor((long) rows.size() * WEIGHT_OF_A_ROW);
        while (multipliers.size() < workers) {
            multipliers.add(new Multiplier(graph.nodes(), graph.nodeOfNull(), locks, budget.part()));
        }
        AtomicLong next = new AtomicLong();
        int chunk = parallelism.chunk();
        try {
            Threads.share(workers, worker -> {
                Multiplier multiplier = multipliers.get(worker);
                for (long first = next.getAndAdd(chunk); first < rows.size(); first = next.getAndAdd(chunk)) {
                    for (int i = (int) first; i < Math.min(rows.size(), first + chunk); i++) {
                        long[] row = rows.get(i);
                        if (row != null) {
                            multiplier.fire(product, nodes[i], row);
                        }
                    }
                }
                multiplier.charge();
            });
        } finally {
            for (Multiplier multiplier : multipliers) {
                derived.merge(product.chain().rule(), multiplier.derived, Long::sum);
                budget.progress().derived(multiplier.derived);
                multiplier.derived = 0;
            }
        }
    }

    /** What the round found becomes the next one's delta. Returns whether it found anything. */
    private boolean endRound() {
        boolean found = false;
        for (Matrix matrix : matrices.values()) {
            budget.charge(-matrix.dropDelta());
            for (Multiplier multiplier : multipliers) {
                IntList touched = multiplier.touched.remove(matrix);
                if (touched != null) {
                    matrix.addToDelta(touched);
                }
            }
            absorbDelta(matrix);
            if (matrix.transposed != null) {
                transposeDelta(matrix, matrix.transposed);
                absorbDelta(matrix.transposed);
            }
            found |= !matrix.deltaNodes.isEmpty();
        }
        return found;
    }

    private int workersFor(Matrix matrix) {
        return parallelism.workersFor((long) matrix.deltaNodes.size() * WEIGHT_OF_A_ROW);
    }

    private void absorbDelta(Matrix matrix) {
        int workers = workersFor(matrix);
        Threads.share(workers, worker -> budget.charge(matrix.absorbDelta(worker, workers)));
    }

    private void transposeDelta(Matrix matrix, Matrix into) {
        budget.charge(-into.dropDelta());
        int workers = workersFor(matrix);
        while (transposers.size() < workers) {
            transposers.add(new Transposer(graph.nodes(), budget));
        }
        long[] order = Transposer.inOrder(matrix.deltaNodes);
        Threads.share(
                workers,
                worker -> budget.charge(transposers.get(worker).transpose(matrix, order, into, worker, workers)));
        transposers.subList(0, workers).forEach(transposer -> into.addToDelta(transposer.begun));
    }
}
