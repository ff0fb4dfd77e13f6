package dev.hornbeam.engine.graph;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.transform.logic.Rule;
import dev.hornbeam.transform.order.BodyOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The fixed steps of a group, evaluated, with their values numbered as nodes from 0. */
final class Graph {
    static final int NO_NODE = -1;

    private final Context context;
    private final List<Pairs> sources;
    private final Map<Link, Pairs> filters = new HashMap<>();
    private int[] ids;

    /** Takes over the pairs, which hold ids. With {@code clustered}, nodes that lie near each other get near numbers. */
    Graph(Chains chains, List<Pairs> sources, boolean clustered, Context context) {
        this.context = context;
        this.sources = sources;
        List<IntList> columns = new ArrayList<>();
        sources.forEach(pairs -> columns.addAll(List.of(pairs.from, pairs.to)));
        ids = number(columns);
        if (clustered) {
            cluster(columns);
        }
        for (Chain chain : chains.all) {
            for (Link link : chain.links()) {
                if (link instanceof Link.Filter filter) {
                    filters.put(link, passing(filter.test()));
                }
            }
        }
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

    long edges() {
        return sources.stream().mapToLong(Pairs::size).sum();
    }

    IntList from(Link link) {
        return link instanceof Link.Fixed fixed && fixed.backwards() ? pairs(link).to : pairs(link).from;
    }

    IntList to(Link link) {
        return from(link.reversed());
    }

    /** Lets go of the edges, and keeps the nodes. */
    void releaseEdges() {
        sources.forEach(Pairs::release);
        filters.values().forEach(Pairs::release);
    }

    private Pairs pairs(Link link) {
        return link instanceof Link.Fixed fixed ? sources.get(fixed.source()) : requireNonNull(filters.get(link));
    }

    /** Replaces each id by a number, and returns the id of each number. */
    private int[] number(List<IntList> columns) {
        int lowest = Integer.MAX_VALUE;
        int highest = Integer.MIN_VALUE;
        for (IntList column : columns) {
            for (int i = 0; i < column.size(); i++) {
                lowest = Math.min(lowest, column.get(i));
                highest = Math.max(highest, column.get(i));
            }
        }
        long span = Math.max(0, (long) highest - lowest + 1);
        IntList found = new IntList(context.budget());
        if (span <= 8 * edges()) {
            int[] numbersPlusOne = context.budget().allocate(span);
            for (IntList column : columns) {
                numberByTable(column, lowest, numbersPlusOne, found);
            }
            context.budget().free(numbersPlusOne);
        } else {
            TupleSet numbers = new TupleSet(1, context.budget());
            int[] position = new int[1];
            for (IntList column : columns) {
                for (; position[0] < column.size(); position[0]++) {
                    int number = numbers.intern(column.array(), position);
                    if (number == found.size()) {
                        found.add(column.get(position[0]));
                    }
                    column.set(position[0], number);
                }
                position[0] = 0;
            }
            numbers.clear();
        }
        return Arrays.copyOf(found.array(), found.size());
    }

    private static void numberByTable(IntList column, int lowest, int[] numbersPlusOne, IntList found) {
        for (int i = 0; i < column.size(); i++) {
            int id = column.get(i);
            if (numbersPlusOne[id - lowest] == 0) {
                numbersPlusOne[id - lowest] = found.add(id) + 1;
            }
            column.set(i, numbersPlusOne[id - lowest] - 1);
        }
    }

    /** Numbers the nodes again in breadth-first order, so that the members of a set tend to share words of a bitmap. */
    private void cluster(List<IntList> columns) {
        Budget scratch = context.budget().part();
        List<IntList> partners = IntStream.range(0, columns.size())
                .mapToObj(i -> columns.get(i ^ 1))
                .toList();
        Adjacency neighbours = new Adjacency(ids.length, columns, partners, scratch);
        int[] numbersPlusOne = scratch.allocate(ids.length);
        int[] order = scratch.allocate(ids.length);
        for (int root = 0, head = 0, tail = 0; root < ids.length; root++) {
            if (numbersPlusOne[root] == 0) {
                order[tail++] = root;
                numbersPlusOne[root] = tail;
            }
            for (; head < tail; head++) {
                for (int edge = neighbours.starts[order[head]]; edge < neighbours.starts[order[head] + 1]; edge++) {
                    int next = neighbours.targets[edge];
                    if (numbersPlusOne[next] == 0) {
                        order[tail++] = next;
                        numbersPlusOne[next] = tail;
                    }
                }
            }
        }
        for (IntList column : columns) {
            for (int i = 0; i < column.size(); i++) {
                column.set(i, numbersPlusOne[column.get(i)] - 1);
            }
        }
        for (int node = 0; node < order.length; node++) {
            order[node] = ids[order[node]];
        }
        ids = order;
        scratch.release();
    }

    private Pairs passing(Rule test) {
        Pairs passed = new Pairs(context.budget());
        passed.addSolutions(test, BodyOrder.settleTests(test.body(), test.head().variables()), ids, context);
        // They come in the order of the nodes.
        for (int i = 0, node = 0; i < passed.size(); i++) {
            while (ids[node] != passed.from.get(i)) {
                node++;
            }
            passed.from.set(i, node);
        }
        return passed;
    }
}
