package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.bottomup.JoinOrder;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Chooses whether a group is evaluated as a graph, and how. */
public final class GraphSolvers {
    /** A recursion that starts from fewer rows than this share of its tables is better served by their indexes. */
    private static final int SMALLEST_SHARE = 64;

    private GraphSolvers() {}

    /** Empty where the general evaluator should take the group. */
    public static Optional<Solver> of(Group group, Modes modes, Context context) {
        Chains chains = Chains.of(group).orElse(null);
        if (chains == null) {
            return Optional.empty();
        }
        long largest = 0;
        for (Rule rule : group.rules().rules()) {
            for (Atom atom : rule.atoms()) {
                if (!group.rules().defines(atom.predicate()) && Context.isWhole(atom.predicate())) {
                    if (!context.rows(atom.predicate()).isInMemory()) {
                        return Optional.empty();
                    }
                    largest = Math.max(largest, context.rows(atom.predicate()).size());
                }
            }
        }
        Map<Integer, Pairs> evaluated = new HashMap<>();
        Function<Integer, Pairs> pairsOf = source -> evaluated.computeIfAbsent(
                source, unused -> evaluate(chains.sources.get(source), group, modes, context));
        long starting = chains.all.stream()
                .filter(Chain::isExit)
                .flatMap(chain -> chain.links().stream())
                .mapToLong(link -> link instanceof Link.Fixed fixed
                        ? pairsOf.apply(fixed.source()).size()
                        : 0)
                .sum();
        if (starting * SMALLEST_SHARE < largest) {
            evaluated.values().forEach(Pairs::release);
            return Optional.empty();
        }
        boolean bySource = chains.splitsBySource();
        Graph graph = Graph.of(
                chains,
                IntStream.range(0, chains.sources.size()).boxed().map(pairsOf).toList(),
                context);
        // Whoever reads a whole relation more than once keeps a table of it.
        boolean readOnce = group.rules().goals().stream().distinct().count() == 1;
        context.work().took(bySource ? Work.Shortcut.SOURCE_SEARCHES : Work.Shortcut.MATRIX_PRODUCTS);
        return Optional.of(
                bySource
                        ? new SourceSearches(chains, graph, context)
                        : new MatrixSolver(chains, graph, readOnce, context));
    }

    private static Pairs evaluate(List<Rule> rules, Group group, Modes modes, Context context) {
        Pairs pairs = new Pairs(context.budget());
        for (Rule rule : rules) {
            pairs.addSolutions(
                    rule,
                    JoinOrder.of(
                            group,
                            rule,
                            -1,
                            modes,
                            predicate -> context.rows(predicate).size()),
                    null,
                    context);
        }
        return pairs;
    }
}
