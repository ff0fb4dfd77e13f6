package dev.hornbeam.engine.acyclic;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.IntList;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;

/** A graph of facts, in which an edge is strict if it passes through a negation or an aggregate. */
final class Dependencies {
    private static final int NONE = -1;
    private static final int DONE = Integer.MAX_VALUE;

    private final Budget budget;
    private final IntList firstEdge;
    private final IntList nextEdge;

    /** The fact that each edge leads to, or its complement if the edge is strict. */
    private final IntList targets;

    interface Settler {
        /** All that these facts depend on, but for one another, has been settled. */
        void settle(int[] facts);

        /** Each of the facts depends on the next, and the last on the first. */
        RuntimeException cycle(List<Integer> facts);
    }

    Dependencies(Budget budget) {
        this.budget = budget;
        this.firstEdge = new IntList(budget);
        this.nextEdge = new IntList(budget);
        this.targets = new IntList(budget);
    }

    int newFact() {
        return firstEdge.add(NONE);
    }

    void add(int fact, int premise, boolean isStrict) {
        targets.add(isStrict ? ~premise : premise);
        firstEdge.set(fact, nextEdge.add(firstEdge.get(fact)));
    }

    void forEachPremise(int fact, IntConsumer action) {
        for (int edge = firstEdge.get(fact); edge != NONE; edge = nextEdge.get(edge)) {
            action.accept(premiseOf(edge));
        }
    }

    /** Finds the strongly connected components by Gabow's method, with stacks of its own, since a chain may be millions long. */
    void settleAll(Settler settler) {
        int count = firstEdge.size();
        budget.charge((long) Integer.BYTES * count);
        // One more than a fact's place among the open ones.
        int[] places = new int[count];
        IntList open = new IntList(budget);
        IntList roots = new IntList(budget);
        IntList path = new IntList(budget);
        IntList edges = new IntList(budget);
        for (int start = 0; start < count; start++) {
            for (int next = places[start] == 0 ? start : NONE; next != NONE || !path.isEmpty(); ) {
                budget.spend(1);
                if (next != NONE) {
                    places[next] = open.add(next) + 1;
                    roots.add(places[next]);
                    path.add(next);
                    edges.add(firstEdge.get(next));
                    next = NONE;
                }
                int edge = edges.pop();
                if (edge != NONE) {
                    edges.add(nextEdge.get(edge));
                    int premise = premiseOf(edge);
                    next = places[premise] == 0 ? premise : NONE;
                    while (next == NONE && roots.get(roots.size() - 1) > places[premise]) {
                        roots.pop();
                    }
                } else if (places[path.pop()] == roots.get(roots.size() - 1)) {
                    int[] component = Arrays.copyOfRange(open.array(), roots.pop() - 1, open.size());
                    requireNoStrictEdge(component, places, settler);
                    for (int fact : component) {
                        places[fact] = DONE;
                        open.pop();
                    }
                    settler.settle(component);
                }
            }
        }
        budget.charge(-(long) Integer.BYTES * count);
        List.of(open, roots, path, edges, firstEdge, nextEdge, targets).forEach(IntList::release);
    }

    /** A premise of the component that is not done is in the component. */
    private void requireNoStrictEdge(int[] component, int[] places, Settler settler) {
        for (int fact : component) {
            for (int edge = firstEdge.get(fact); edge != NONE; edge = nextEdge.get(edge)) {
                if (targets.get(edge) < 0 && places[premiseOf(edge)] != DONE) {
                    throw settler.cycle(shortestPath(premiseOf(edge), fact, places));
                }
            }
        }
    }

    private List<Integer> shortestPath(int from, int to, int[] places) {
        Map<Integer, Integer> reachedFrom = new HashMap<>(Map.of(from, from));
        Deque<Integer> frontier = new ArrayDeque<>(List.of(from));
        while (!reachedFrom.containsKey(to)) {
            int fact = frontier.remove();
            forEachPremise(fact, premise -> {
                if (places[premise] != DONE && reachedFrom.putIfAbsent(premise, fact) == null) {
                    frontier.add(premise);
                }
            });
        }
        Deque<Integer> path = new ArrayDeque<>(List.of(to));
        while (path.element() != from) {
            path.push(requireNonNull(reachedFrom.get(path.element())));
        }
        return List.copyOf(path);
    }

    private int premiseOf(int edge) {
        int target = targets.get(edge);
        return target < 0 ? ~target : target;
    }
}
