package dev.hornbeam.resolution;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.resolution.CoinductiveTree.Node;
import dev.hornbeam.resolution.Tree.Struct;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The checks GC1 to GC3 of CoALP, which look for a loop that would make a coinductive tree infinite. */
public final class Guardedness {
    /**
     * A chain of atoms from one of a predicate to another, along which no function symbol is used up.
     *
     * @param check which of the three found it
     */
    public record Loop(int check, String clause, List<String> atoms) {}

    /** The nodes whose unifiers are still to be tried, in a state of the tree. */
    private record Choice(Iterator<Map.Entry<Node, HornClause>> moves, int mark) {}

    private final HornProgram program;
    private final Bindings bindings;

    private Guardedness(HornProgram program, Bindings bindings) {
        this.program = program;
        this.bindings = bindings;
    }

    /** The first unguarded loop that the first check to fail finds. */
    public static Optional<Loop> check(HornProgram program, long maxSteps, Budget budget) {
        Guardedness checks = new Guardedness(program, new Bindings(true, new Effort(maxSteps, budget)));
        List<HornClause> rules = program.written().stream()
                .filter(clause -> !clause.body().isEmpty())
                .toList();
        try {
            for (int check = 1; check <= 3; check++) {
                for (HornClause clause : rules) {
                    List<Struct> loop = check == 1 ? checks.inClause(clause) : checks.inTrees(clause, check == 3);
                    if (!loop.isEmpty()) {
                        return Optional.of(new Loop(
                                check,
                                clause.label(),
                                loop.stream()
                                        .map(atom -> TermText.ofAtoms(List.of(atom), checks.bindings.effort))
                                        .toList()));
                    }
                }
            }
            return Optional.empty();
        } catch (Effort.Spent spent) {
            throw new LimitException(
                    Code.ROUND_LIMIT,
                    null,
                    "the checks were cut off at the limit of " + maxSteps + " steps, with no unguarded loop found",
                    "raise --max-steps");
        }
    }

    private List<Struct> inClause(HornClause clause) {
        return clause.body().stream()
                .filter(atom -> isUnguarded(clause.head(), atom))
                .findFirst()
                .map(atom -> List.of(clause.head(), atom))
                .orElse(List.of());
    }

    /** Looks at the tree of the clause's head and, if {@code derived}, at the trees that derivations from it lead to. */
    private List<Struct> inTrees(HornClause clause, boolean derived) {
        HornClause.Variant root =
                new HornClause("goal", new Struct("goal", List.of()), List.of(clause.head())).rename("", bindings);
        CoinductiveTree tree = new CoinductiveTree(root, program, bindings);
        Node unguarded = tree.grow(node -> !loopTo(node).isEmpty());
        Deque<Choice> choices = new ArrayDeque<>();
        if (derived && unguarded == null) {
            choices.push(choiceBelow(tree.nodes.get(1)));
        }
        while (unguarded == null && !choices.isEmpty()) {
            bindings.undoTo(choices.element().mark());
            if (!choices.element().moves().hasNext()) {
                choices.pop();
                continue;
            }
            Map.Entry<Node, HornClause> move = choices.element().moves().next();
            bindings.effort.step();
            tree.substitute(move.getKey(), move.getValue());
            unguarded = tree.grow(node -> !loopTo(node).isEmpty());
            choices.push(choiceBelow(move.getKey()));
        }
        return unguarded == null ? List.of() : loopTo(unguarded);
    }

    /** A derivation goes on only where it may reach a new loop: by a rule, and not past a loop that is already known to be guarded. */
    private Choice choiceBelow(Node top) {
        List<Map.Entry<Node, HornClause>> moves = new ArrayList<>();
        for (Deque<Node> pending = new ArrayDeque<>(List.of(top)); !pending.isEmpty(); ) {
            Node node = pending.remove();
            if (ancestors(node).noneMatch(above -> above.atom.signature().equals(node.atom.signature()))) {
                node.unifying.stream()
                        .filter(clause -> node != top && !clause.body().isEmpty())
                        .forEach(clause -> moves.add(Map.entry(node, clause)));
                node.branches.forEach(branch -> pending.addAll(branch.children()));
            }
        }
        return new Choice(moves.iterator(), bindings.mark());
    }

    /** Without the node that stands for the whole goal. */
    private static Stream<Node> ancestors(Node node) {
        List<Node> ancestors = new ArrayList<>();
        for (Node above = node.parent; above != null && above.parent != null; above = above.parent) {
            ancestors.add(above);
        }
        return ancestors.stream();
    }

    private List<Struct> loopTo(Node node) {
        List<Struct> chain = new ArrayList<>(List.of(node.atom));
        for (Node above : ancestors(node).toList()) {
            chain.add(above.atom);
            if (isUnguarded(above.atom, node.atom)) {
                Collections.reverse(chain);
                return chain;
            }
        }
        return List.of();
    }

    private boolean isUnguarded(Struct earlier, Struct later) {
        if (!earlier.signature().equals(later.signature())) {
            return false;
        }
        Map<String, Integer> after = symbols(later);
        return symbols(earlier).entrySet().stream()
                .allMatch(symbol -> after.getOrDefault(symbol.getKey(), 0) >= symbol.getValue());
    }

    private Map<String, Integer> symbols(Struct atom) {
        Map<String, Integer> counts = new HashMap<>();
        for (Deque<Tree> pending = new ArrayDeque<>(atom.arguments); !pending.isEmpty(); ) {
            bindings.effort.visit(4);
            if (pending.pop().value() instanceof Struct struct) {
                counts.merge(struct.signature(), 1, Integer::sum);
                struct.arguments.forEach(pending::push);
            }
        }
        return counts;
    }
}
