package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.path.Chain;
import dev.hornbeam.engine.path.Chains;
import dev.hornbeam.engine.path.Link;
import dev.hornbeam.engine.plan.BodySearch;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Starts the evaluation of a group as a graph. */
public final class GraphSolvers {
    /** A recursion that starts from fewer rows than this share of its tables is better served by their indexes. */
    private static final int SMALLEST_SHARE = 64;

    private GraphSolvers() {}

    /**
     * Empty if the tables turn out not to suit the shortcut. With {@code readOnce}, only one predicate of the group is asked for, and
     * only once.
     */
    public static Optional<Solver> of(Stage.Shortcut shortcut, boolean readOnce, Modes modes, Context context) {
        Group group = shortcut.group();
        Chains chains = Chains.of(group.rules()).orElseThrow();
        long largest = 0;
        for (Rule rule : group.rules().rules()) {
            for (Atom atom : rule.atoms()) {
                if (!group.rules().defines(atom.predicate()) && atom.predicate().isWhole()) {
                    if (!context.extension(atom.predicate()).isInMemory()) {
                        return Optional.empty();
                    }
                    largest = Math.max(
                            largest, context.extension(atom.predicate()).size());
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
        boolean bySource = shortcut.bySource();
        Graph graph = Graph.of(
                chains,
                IntStream.range(0, chains.sources.size()).boxed().map(pairsOf).toList(),
                context);

        context.work().chose(bySource ? Work.Choice.SOURCE_SEARCHES : Work.Choice.MATRIX_PRODUCTS);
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
                    BodySearch.order(
                            group,
                            rule,
                            -1,
                            modes,
                            predicate -> context.extension(predicate).size()),
                    null,
                    context);
        }
        return pairs;
    }
}
