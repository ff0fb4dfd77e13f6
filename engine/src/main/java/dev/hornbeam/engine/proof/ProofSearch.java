package dev.hornbeam.engine.proof;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.check.Clause;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Finds a proof of least height, and of those one with fewest steps. It unfolds the fact level by level, until no proof that
 * goes deeper could be lower, and ranks the derivations by Knuth's generalisation of Dijkstra's algorithm.
 *
 * <p>A doubly recursive rule can split a fact in as many ways as there are values, which makes that search cubic. So when it grows
 * long, it starts again with only those splits whose first part has a very low proof, and allows higher ones if those give
 * no proof. The proof is then the lowest among those.
 */
final class ProofSearch {
    /** Below this depth, the proofs so far are ranked at every level, and beyond it only when the facts have doubled. */
    private static final int SHALLOW = 8;

    private static final int BYTES_PER_FACT = 300;

    private static final class Node {
        final Fact fact;
        final int depth;
        final List<Way> usedBy = new ArrayList<>();

        @Nullable
        Way best;

        Node(Fact fact, int depth) {
            this.fact = fact;
            this.depth = depth;
        }
    }

    private static final class Way {
        final Node conclusion;
        final Derivation derivation;

        /** The premises that must be proved first. A coinductive one may be assumed, and counts by how far down it was met. */
        int needed;

        long assumedSize;
        int waiting;
        int height;
        long size;

        Way(Node conclusion, Derivation derivation) {
            this.conclusion = conclusion;
            this.derivation = derivation;
        }
    }

    private final Model model;
    private final Splits splits;
    private final Derivations derivations;
    private final Budget budget;
    private final Map<Fact, Node> nodes = new LinkedHashMap<>();
    private final List<Way> ways = new ArrayList<>();
    private final List<Node> unexpanded = new ArrayList<>();
    private boolean assumes;

    private ProofSearch(Model model, int splitHeight, Budget budget) {
        this.model = model;
        this.splits = new Splits(model, splitHeight, budget);
        this.derivations = new Derivations(model, new BodySolver(model, splits, budget), budget);
        this.budget = budget;
    }

    /** The derivation of the fact, which must be true, and of each fact that its proof uses. */
    static Map<Fact, Derivation> prove(Fact fact, Model model, int firstSplitHeight, Budget budget) {
        for (int height = firstSplitHeight; ; height = height == Splits.ANY_HEIGHT ? 1 : height + 1) {
            Budget attempt = budget.part();
            Optional<Map<Fact, Derivation>> proof = new ProofSearch(model, height, attempt).prove(fact);
            if (proof.isPresent()) {
                return proof.get();
            }
            attempt.release();
        }
    }

    /** Empty if the search was cut short, and found none. */
    private Optional<Map<Fact, Derivation>> prove(Fact fact) {
        try {
            unfold(node(fact, 0));
        } catch (Splits.TooMany cubic) {
            return Optional.empty();
        }
        Map<Fact, Derivation> proof = new LinkedHashMap<>();
        for (Deque<Fact> open = new ArrayDeque<>(List.of(fact)); !open.isEmpty(); ) {
            Fact next = open.remove();
            Way best = requireNonNull(nodes.get(next)).best;
            if (best == null && splits.hasLeftOutAny()) {
                return Optional.empty();
            }
            Derivation derivation = requireNonNull(best, "a true fact has no proof").derivation;
            if (proof.putIfAbsent(next, derivation) == null) {
                open.addAll(derivation.premises());
            }
        }
        return Optional.of(proof);
    }

    private void unfold(Node root) {
        int rankedAt = 0;
        for (int depth = 0; !unexpanded.isEmpty(); depth++) {
            List<Node> level = List.copyOf(unexpanded);
            unexpanded.clear();
            level.forEach(node -> expand(node, true));
            if (!assumes && (depth < SHALLOW || nodes.size() > 2 * rankedAt)) {
                rankedAt = nodes.size();
                rank();
                if (root.best != null && (root.best.height <= depth + 1 || splits.hasLeftOutAny())) {
                    return;
                }
            }
            level.forEach(node -> expand(node, false));
        }
        rank();
        List<Node> beaten = nodes.values().stream()
                .filter(node -> node.best == null
                        && !splits.hasLeftOutAny()
                        && !Clause.sharedExtremes(model.clausesOf(node.fact.predicate()))
                                .isEmpty())
                .toList();
        beaten.forEach(node -> add(node, new Derivation(Derivation.Kind.BEATEN, List.of())));
        if (!beaten.isEmpty()) {
            rank();
        }
    }

    private Node node(Fact fact, int depth) {
        Node node = nodes.get(fact);
        if (node == null) {
            budget.charge(BYTES_PER_FACT);
            node = new Node(fact, depth);
            nodes.put(fact, node);
            if (model.isRow(fact)) {
                add(node, Derivation.ROW);
            } else {
                unexpanded.add(node);
            }
        }
        return node;
    }

    private void expand(Node node, boolean onRowsAlone) {
        derivations.of(node.fact, onRowsAlone).forEach(derivation -> add(node, derivation));
    }

    private void add(Node conclusion, Derivation derivation) {
        Way way = new Way(conclusion, derivation);
        ways.add(way);
        for (Fact fact : derivation.premises()) {
            Node premise = node(fact, conclusion.depth + 1);
            if (model.mayAssume(conclusion.fact.predicate(), fact.predicate())) {
                assumes = true;
                way.assumedSize += premise.depth + 1;
            } else {
                way.needed++;
                premise.usedBy.add(way);
            }
        }
    }

    private void rank() {
        PriorityQueue<Way> ready = new PriorityQueue<>(
                Comparator.<Way>comparingInt(way -> way.height).thenComparingLong(way -> way.size));
        nodes.values().forEach(node -> node.best = null);
        for (Way way : ways) {
            way.waiting = way.needed;
            way.height = way.derivation.kind() == Derivation.Kind.ROW ? 0 : 1;
            way.size = 1 + way.assumedSize;
            if (way.waiting == 0) {
                ready.add(way);
            }
        }
        for (Way way = ready.poll(); way != null; way = ready.poll()) {
            budget.spend(1);
            if (way.conclusion.best == null) {
                way.conclusion.best = way;
                for (Way user : way.conclusion.usedBy) {
                    user.height = Math.max(user.height, way.height + 1);
                    user.size = Math.min(user.size + way.size, Long.MAX_VALUE / 2);
                    if (--user.waiting == 0) {
                        ready.add(user);
                    }
                }
            }
        }
    }
}
