package dev.hornbeam.engine.graph;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.transform.logic.Predicate;
import dev.hornbeam.transform.logic.Predicate.Adorned;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Semi-naive evaluation of chains as products of sparse boolean matrices, so that a join is a union of sets. A round only
 * reads what is known and collects what is new, so its rows can be shared out among threads in any way.
 */
final class MatrixFixpoint implements Solver {
    private static final int LOCKS = 1 << 10;

    /** A row stands for several tuples, when work is weighed. */
    private static final int WEIGHT_OF_A_ROW = 4;

    private final Graph graph;
    private final Context context;
    private final Parallelism parallelism;
    private final Map<Predicate, Matrix> matrices = new LinkedHashMap<>();
    private final Map<Link, long[] @Nullable []> fixedRows = new HashMap<>();
    private final Map<Matrix, List<Product>> readers = new LinkedHashMap<>();
    private final List<Multiplier> multipliers = new ArrayList<>();
    private final Object[] locks = Stream.generate(Object::new).limit(LOCKS).toArray();

    MatrixFixpoint(Chains chains, Graph graph, Context context) {
        this.graph = graph;
        this.context = context;
        this.parallelism = context.budget().limits().parallelism();
        chains.predicates().forEach(predicate -> matrices.put(predicate, new Matrix(graph.nodes(), context.budget())));
        for (Chain chain : chains.all) {
            for (int position = 0; position < chain.links().size(); position++) {
                if (chain.links().get(position) instanceof Link.Recursive call) {
                    readers.computeIfAbsent(matrix(call.predicate()), unused -> new ArrayList<>())
                            .add(product(chain, position, call.backwards()));
                }
            }
            if (chain.isExit()) {
                start(chain);
            }
        }
        graph.releaseEdges();
        while (endRound()) {
            context.work().rounds++;
            readers.forEach((read, products) -> products.forEach(
                    product -> fire(product, read.deltaNodes.size(), read.deltaNodes::get, read.deltaRows::get)));
        }
    }

    @Override
    public Cursor solve(Adorned predicate, int[] key) {
        return matrix(predicate).cursor(graph);
    }

    private Matrix matrix(Predicate predicate) {
        return requireNonNull(matrices.get(predicate));
    }

    private void start(Chain exit) {
        long[] @Nullable [] rows = rowsOf(exit.links().get(0));
        fire(product(exit, 0, false), rows.length, node -> node, node -> rows[node]);
    }

    private Product product(Chain chain, int position, boolean backwards) {
        List<long[] @Nullable []> leftwards = new ArrayList<>();
        List<long[] @Nullable []> rightwards = new ArrayList<>();
        chain.links().subList(0, position).forEach(link -> leftwards.add(0, rowsOf(link.reversed())));
        chain.links().subList(position + 1, chain.links().size()).forEach(link -> rightwards.add(rowsOf(link)));
        return new Product(chain, matrix(chain.head()), backwards, leftwards, rightwards);
    }

    private long[] @Nullable [] rowsOf(Link link) {
        if (link instanceof Link.Recursive call) {
            Matrix matrix = matrix(call.predicate());
            if (call.backwards() && matrix.columns == null) {
                matrix.columns = Matrix.emptyRows(graph.nodes(), context.budget());
            }
            return call.backwards() ? requireNonNull(matrix.columns) : matrix.rows;
        }
        return fixedRows.computeIfAbsent(link, unused -> {
            long[] @Nullable [] rows = Matrix.emptyRows(graph.nodes(), context.budget());
            IntList from = graph.from(link);
            IntList to = graph.to(link);
            long bytes = 0;
            for (int i = 0; i < from.size(); i++) {
                bytes += Matrix.add(rows, from.get(i), NodeSets.entryOf(to.get(i)));
            }
            context.budget().charge(bytes);
            return rows;
        });
    }

    private void fire(Product product, int count, IntUnaryOperator nodes, IntFunction<long @Nullable []> rows) {
        int workers = parallelism.workersFor((long) count * WEIGHT_OF_A_ROW);
        while (multipliers.size() < workers) {
            multipliers.add(new Multiplier(
                    graph.nodes(), graph.nodeOfNull(), locks, context.budget().part()));
        }
        AtomicLong next = new AtomicLong();
        int chunk = parallelism.chunk();
        try {
            Threads.share(workers, worker -> {
                Multiplier multiplier = multipliers.get(worker);
                for (long first = next.getAndAdd(chunk); first < count; first = next.getAndAdd(chunk)) {
                    for (int i = (int) first; i < Math.min(count, first + chunk); i++) {
                        long[] row = rows.apply(i);
                        if (row != null) {
                            multiplier.fire(product, nodes.applyAsInt(i), row);
                        }
                    }
                }
                multiplier.charge();
            });
        } finally {
            for (Multiplier multiplier : multipliers) {
                context.work().yieldOf(product.chain().rule()).rows += multiplier.derived;
                multiplier.derived = 0;
            }
        }
    }

    /** What the round found becomes the next one's delta. Returns whether it found anything. */
    private boolean endRound() {
        boolean found = false;
        for (Matrix matrix : matrices.values()) {
            long dropped = 0;
            for (long[] row : matrix.deltaRows) {
                dropped += NodeSets.bytes(row);
            }
            context.budget().charge(-dropped);
            takeDelta(matrix);
            int workers = parallelism.workersFor((long) matrix.deltaNodes.size() * WEIGHT_OF_A_ROW);
            Threads.share(workers, worker -> context.budget().charge(matrix.absorbDelta(worker, workers)));
            found |= !matrix.deltaNodes.isEmpty();
        }
        return found;
    }

    private void takeDelta(Matrix matrix) {
        IntList nodes = matrix.deltaNodes;
        nodes.clear();
        matrix.deltaRows.clear();
        for (Multiplier multiplier : multipliers) {
            IntList touched = multiplier.touched.remove(matrix);
            if (touched != null) {
                nodes.addAll(touched.array(), touched.size());
            }
        }
        for (int i = 0; i < nodes.size(); i++) {
            matrix.deltaRows.add(requireNonNull(matrix.fresh[nodes.get(i)]));
            matrix.fresh[nodes.get(i)] = null;
        }
    }
}
