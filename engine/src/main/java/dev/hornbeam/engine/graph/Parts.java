package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.path.Chain;
import dev.hornbeam.engine.path.Chains;
import dev.hornbeam.engine.relation.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.stream.Stream;

/**
 * Splits a graph where no edge joins it. No path leaves a part, so each can be solved by itself, in one core's cache. Within a part
 * the nodes are numbered breadth-first, those at which an exit rule ends before the others, so that the members of a set tend to share words of a bitmap.
 */
final class Parts {
    private final Graph graph;
    private final int[] order;
    private final int[] placePlusOne;
    private final int[] partOfPlace;

    /** The place in {@link #order} at which each part begins, and then the end. */
    private final IntList bounds;

    private Parts(Graph graph, Memory scratch) {
        this.graph = graph;
        this.order = scratch.allocate(graph.nodes());
        this.placePlusOne = scratch.allocate(graph.nodes());
        this.partOfPlace = scratch.allocate(graph.nodes());
        this.bounds = new IntList(scratch);
    }

    /** Takes over the graph's edges. Components are put together until a part has {@code fewestNodes}. */
    static List<Graph> of(Chains chains, Graph graph, int fewestNodes, Budget budget) {
        Budget scratch = budget.part();
        Parts parts = new Parts(graph, scratch);
        List<IntList> ends = graph.edges.values().stream()
                .flatMap(pairs -> Stream.of(pairs.from, pairs.to))
                .toList();
        List<IntList> otherEnds = graph.edges.values().stream()
                .flatMap(pairs -> Stream.of(pairs.to, pairs.from))
                .toList();
        parts.place(new Adjacency(graph.nodes(), ends, otherEnds, scratch), fewestNodes);
        parts.placeFirst(chains.all.stream()
                .filter(Chain::isExit)
                .map(exit -> graph.to(exit.links().get(exit.links().size() - 1)))
                .toList());
        List<Graph> split = parts.split(budget);
        graph.releaseEdges();
        scratch.release();
        return split;
    }

    private void place(Adjacency neighbours, int fewestNodes) {
        int placed = 0;
        bounds.add(0);
        for (int root = 0; root < order.length; root++) {
            if (placePlusOne[root] == 0) {
                placed = placeComponent(root, placed, neighbours);
                if (placed - bounds.get(bounds.size() - 1) >= fewestNodes || placed == order.length) {
                    bounds.add(placed);
                }
            }
        }
    }

    private int placeComponent(int root, int first, Adjacency neighbours) {
        int end = first;
        order[end++] = root;
        placePlusOne[root] = end;
        for (int place = first; place < end; place++) {
            partOfPlace[place] = bounds.size() - 1;
            for (int edge = neighbours.starts[order[place]]; edge < neighbours.starts[order[place] + 1]; edge++) {
                int next = neighbours.targets[edge];
                if (placePlusOne[next] == 0) {
                    order[end++] = next;
                    placePlusOne[next] = end;
                }
            }
        }
        return end;
    }

    /** Moves some nodes to the front of their parts, and keeps the order otherwise. */
    private void placeFirst(List<IntList> nodes) {
        BitSet isFirst = new BitSet(order.length);
        for (IntList some : nodes) {
            for (int i = 0; i < some.size(); i++) {
                isFirst.set(some.get(i));
            }
        }
        for (int part = 0; part + 1 < bounds.size(); part++) {
            int place = bounds.get(part);
            int[] members = Arrays.copyOfRange(order, place, bounds.get(part + 1));
            for (boolean first : new boolean[] {true, false}) {
                for (int node : members) {
                    if (isFirst.get(node) == first) {
                        order[place++] = node;
                        placePlusOne[node] = place;
                    }
                }
            }
        }
    }

    private List<Graph> split(Memory memory) {
        List<Graph> parts = new ArrayList<>();
        for (int part = 0; part < bounds.size() - 1; part++) {
            int first = bounds.get(part);
            int[] ids = memory.allocate(bounds.get(part + 1) - first);
            Arrays.setAll(ids, node -> graph.id(order[first + node]));
            parts.add(new Graph(ids, new HashMap<>()));
        }
        graph.edges.forEach((link, pairs) -> {
            Pairs[] shares = new Pairs[parts.size()];
            for (int part = 0; part < shares.length; part++) {
                shares[part] = new Pairs(memory);
                parts.get(part).edges.put(link, shares[part]);
            }
            shareOut(pairs, shares);
        });
        return parts;
    }

    private void shareOut(Pairs pairs, Pairs[] shares) {
        for (int i = 0; i < pairs.size(); i++) {
            int from = placePlusOne[pairs.from.get(i)] - 1;
            int first = bounds.get(partOfPlace[from]);
            shares[partOfPlace[from]].add(from - first, placePlusOne[pairs.to.get(i)] - 1 - first);
        }
    }
}
