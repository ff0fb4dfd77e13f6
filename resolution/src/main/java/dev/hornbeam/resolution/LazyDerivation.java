package dev.hornbeam.resolution;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.resolution.CoinductiveTree.Branch;
import dev.hornbeam.resolution.CoinductiveTree.Node;
import dev.hornbeam.resolution.Tree.Struct;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * CoALP: each step applies one unifier to a coinductive tree, and the tree grows by matching. Inductive atoms go first. A
 * coinductive atom whose clauses would only produce more of a term is left open, once enough of the answer has been seen.
 */
final class LazyDerivation implements Calculus {
    /** What it would take to close a node. A dead one is open, and has no moves. */
    private record Prospect(boolean closed, boolean coinductive, long moves) {}

    private static final Prospect CLOSED = new Prospect(true, false, 0);
    private static final Comparator<Prospect> MOST_URGENT = Comparator.comparing(Prospect::closed)
            .thenComparing(prospect -> prospect.moves() > 0)
            .thenComparing(Prospect::coinductive)
            .thenComparingLong(Prospect::moves);

    private final HornProgram program;
    private final Bindings bindings;
    private final Struct query;
    private final CoinductiveTree tree;
    private final Map<Node, Prospect> prospects = new HashMap<>();
    private long observationsLeft;

    LazyDerivation(HornProgram program, HornClause.Variant goal, long observations, Bindings bindings) {
        this.program = program;
        this.bindings = bindings;
        this.query = goal.head();
        this.observationsLeft = observations;
        this.tree = new CoinductiveTree(goal, program, bindings);
        tree.grow(node -> false);
    }

    @Override
    public Optional<List<Struct>> answer() {
        assess();
        if (!prospect(tree.nodes.get(0)).closed()) {
            return Optional.empty();
        }
        List<Struct> suspended = new ArrayList<>();
        for (Deque<Node> pending = new ArrayDeque<>(List.of(tree.nodes.get(0))); !pending.isEmpty(); ) {
            Node node = pending.remove();
            node.branches.stream()
                    .filter(branch -> prospect(branch).closed())
                    .findFirst()
                    .ifPresentOrElse(branch -> pending.addAll(branch.children()), () -> suspended.add(node.atom));
        }
        return Optional.of(suspended);
    }

    /** Any proof of a node takes one of its own unifiers, or closes the most urgent child of one of its branches. */
    @Override
    public Iterator<Move> moves(int depth) {
        List<Move> moves = new ArrayList<>();
        for (Deque<Node> pending = new ArrayDeque<>(List.of(tree.nodes.get(0))); !pending.isEmpty(); ) {
            Node node = pending.remove();
            node.unifying.forEach(clause -> moves.add(() -> substitute(node, clause)));
            node.branches.forEach(branch -> pending.add(mostUrgent(branch)));
        }
        return moves.iterator();
    }

    @Override
    public List<Struct> openGoals() {
        return tree.nodes.stream()
                .filter(node -> node.branches.isEmpty())
                .map(node -> node.atom)
                .toList();
    }

    @Override
    public List<String> details() {
        return tree.lines();
    }

    private Outcome substitute(Node node, HornClause clause) {
        if (onlyProduces(node)) {
            observationsLeft--;
            bindings.onUndo(() -> observationsLeft++);
        }
        tree.substitute(node, clause);
        tree.grow(any -> false);
        return new Taken("substitute " + clause.label(), null);
    }

    private void assess() {
        Set<Tree.Var> shown = bindings.variablesOf(List.of(query));
        prospects.clear();
        for (int position = tree.nodes.size() - 1; position >= 0; position--) {
            Node node = tree.nodes.get(position);
            List<Prospect> ways =
                    new ArrayList<>(node.branches.stream().map(this::prospect).toList());
            ways.add(new Prospect(false, program.isCoinductive(node.atom), node.unifying.size()));
            boolean suspended = onlyProduces(node)
                    && (observationsLeft <= 0 || Collections.disjoint(bindings.variablesOf(List.of(node.atom)), shown));
            prospects.put(
                    node,
                    suspended || ways.contains(CLOSED)
                            ? CLOSED
                            : new Prospect(
                                    false,
                                    ways.stream().anyMatch(way -> way.coinductive() && way.moves() > 0),
                                    ways.stream().mapToLong(Prospect::moves).sum()));
        }
    }

    /** Whether the node is coinductive, and no head that unifies with it takes apart a term that it has. */
    private boolean onlyProduces(Node node) {
        List<Tree> arguments = node.atom.arguments;
        return program.isCoinductive(node.atom)
                && !node.unifying.isEmpty()
                && node.unifying.stream()
                        .allMatch(clause -> !clause.body().isEmpty()
                                && IntStream.range(0, arguments.size())
                                        .noneMatch(i -> clause.head().arguments.get(i) instanceof Struct pattern
                                                && !pattern.arguments.isEmpty()
                                                && arguments.get(i).value() instanceof Struct));
    }

    private Node mostUrgent(Branch branch) {
        return Collections.min(branch.children(), Comparator.comparing(this::prospect, MOST_URGENT));
    }

    private Prospect prospect(Branch branch) {
        return branch.children().isEmpty() ? CLOSED : prospect(mostUrgent(branch));
    }

    private Prospect prospect(Node node) {
        return requireNonNull(prospects.get(node));
    }
}
