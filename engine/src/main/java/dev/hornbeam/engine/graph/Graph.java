package dev.hornbeam.engine.graph;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.path.Chain;
import dev.hornbeam.engine.path.Chains;
import dev.hornbeam.engine.path.Link;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.BodyOrder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The fixed steps of a group, evaluated, with their values numbered as nodes. */
final class Graph {
    static final int NO_NODE = -1;

    /** The pairs of each fixed link that is not backwards, and of each filter. */
    final Map<Link, Pairs> edges;

    private final int[] ids;

    Graph(int[] ids, Map<Link, Pairs> edges) {
        this.ids = ids;
        this.edges = edges;
    }

    /** Takes over the pairs, which hold ids. */
    static Graph of(Chains chains, List<Pairs> sources, Context context) {
        Map<Link, Pairs> edges = new LinkedHashMap<>();
        List<IntList> columns = new ArrayList<>();
        for (Pairs pairs : sources) {
            edges.put(new Link.Fixed(edges.size(), false), pairs);
            columns.addAll(List.of(pairs.from, pairs.to));
        }
        int[] ids = Numbering.asFound(columns, context.budget());
        for (Chain chain : chains.all) {
            for (Link link : chain.links()) {
                if (link instanceof Link.Filter filter) {
                    edges.put(link, passing(filter.test(), ids, context));
                }
            }
        }
        return new Graph(ids, edges);
    }

    int nodes() {
        return ids.length;
    }

    int id(int node) {
        return ids[node];
    }

    int nodeOfNull() {
        for (int node = 0; node < ids.length; node++) {
            if (ids[node] == Ids.NULL) {
                return node;
            }
        }
        return NO_NODE;
    }

    long edgeCount() {
        return edges.values().stream().mapToLong(Pairs::size).sum();
    }

    IntList from(Link link) {
        return edges.containsKey(link) ? edges.get(link).from : requireNonNull(edges.get(link.reversed())).to;
    }

    IntList to(Link link) {
        return from(link.reversed());
    }

    /** Lets go of the edges, and keeps the nodes. */
    void releaseEdges() {
        edges.values().forEach(Pairs::release);
    }

    private static Pairs passing(Rule test, int[] ids, Context context) {
        Pairs passed = new Pairs(context.budget());
        passed.addSolutions(test, BodyOrder.settleTests(test.body(), test.head().variables()), ids, context);
        // They come in the order of the nodes.
        for (int i = 0, node = 0; i < passed.size(); i++) {
            while (ids[node] != passed.from.get(i)) {
                node++;
            }
            passed.from.set(i, node);
            passed.to.set(i, node);
        }
        return passed;
    }
}
