package dev.hornbeam.resolution;

import dev.hornbeam.resolution.Tree.Struct;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An and-or tree in which an atom has a branch for each clause whose head matches it. After a substitution, more heads may. */
final class CoinductiveTree {
    /** An and-node. */
    static final class Node {
        final Struct atom;
        final @Nullable Node parent;
        final List<Branch> branches = new ArrayList<>();

        /** The clauses whose heads unify with the atom but do not match it. */
        List<HornClause> unifying = List.of();

        Node(Struct atom, @Nullable Node parent) {
            this.atom = atom;
            this.parent = parent;
        }
    }

    /** An or-node. */
    record Branch(HornClause clause, List<Node> children) {}

    /** Each node comes after its parent. The first stands for the whole goal. */
    final List<Node> nodes = new ArrayList<>();

    private final HornProgram program;
    private final Bindings bindings;
    private long renamings;

    CoinductiveTree(HornClause.Variant goal, HornProgram program, Bindings bindings) {
        this.program = program;
        this.bindings = bindings;
        nodes.add(new Node(goal.head(), null));
        addBranch(nodes.get(0), goal);
    }

    /** Matches every node afresh, and returns the first that {@code stopsAt}, or null if the tree is complete. */
    @Nullable
    Node grow(Function<Node, Boolean> stopsAt) {
        for (int position = 1; position < nodes.size(); position++) {
            Node node = nodes.get(position);
            if (stopsAt.apply(node)) {
                return node;
            }
            List<HornClause> unifying = new ArrayList<>();
            for (HornClause clause : program.clausesFor(node.atom)) {
                if (node.branches.stream()
                                .noneMatch(branch -> branch.clause().label().equals(clause.label()))
                        && unifiesWithoutMatching(node, clause)) {
                    unifying.add(clause);
                }
            }
            List<HornClause> before = node.unifying;
            if (!unifying.equals(before)) {
                node.unifying = unifying;
                bindings.onUndo(() -> node.unifying = before);
            }
        }
        return null;
    }

    /** Applies the unifier of a node and one of its {@code unifying} clauses. */
    void substitute(Node node, HornClause clause) {
        bindings.unify(clause.rename("_" + ++renamings, bindings).head(), node.atom);
    }

    /** Adds a branch if the clause matches. */
    private boolean unifiesWithoutMatching(Node node, HornClause clause) {
        int mark = bindings.mark();
        long age = bindings.youngest();
        HornClause.Variant variant = clause.rename("_" + (renamings + 1), bindings);
        bindings.effort.visit(20);
        boolean unifies = bindings.unify(variant.head(), node.atom);
        if (unifies && bindings.onlyMatched(mark, age)) {
            renamings++;
            bindings.effort.step();
            addBranch(node, variant);
            return false;
        }
        bindings.undoTo(mark);
        return unifies;
    }

    private void addBranch(Node node, HornClause.Variant variant) {
        List<Node> children =
                variant.body().stream().map(atom -> new Node(atom, node)).toList();
        node.branches.add(new Branch(variant.clause(), children));
        nodes.addAll(children);
        bindings.onUndo(() -> {
            node.branches.remove(node.branches.size() - 1);
            nodes.subList(nodes.size() - children.size(), nodes.size()).clear();
        });
    }

    /** An indented line for each node. A bullet is an or-node, with its clause. */
    List<String> lines() {
        List<String> lines = new ArrayList<>();
        Deque<Map.Entry<Object, Integer>> pending = new ArrayDeque<>();
        nodes.get(0).branches.get(0).children().forEach(root -> pending.add(Map.entry(root, 0)));
        while (!pending.isEmpty()) {
            Map.Entry<Object, Integer> next = pending.pop();
            List<?> below =
                    next.getKey() instanceof Branch branch ? branch.children() : ((Node) next.getKey()).branches;
            lines.add("  ".repeat(Math.min(next.getValue(), Event.DEEPEST_INDENT))
                    + (next.getKey() instanceof Branch branch
                            ? "• " + branch.clause().label() + (below.isEmpty() ? " □" : "")
                            : TermText.ofAtoms(List.of(((Node) next.getKey()).atom), bindings.effort)));
            for (int i = below.size() - 1; i >= 0; i--) {
                pending.push(Map.entry(below.get(i), next.getValue() + 1));
            }
        }
        return lines;
    }
}
