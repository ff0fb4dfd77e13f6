package dev.hornbeam.sql.plan;

import dev.hornbeam.sql.algebra.Slots;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Orders the leaves of a block so that few rows pass between them: greedily, from each leaf that could come first. */
final class LeafOrder {
    private static final int MOST_STARTS = 8;

    /** A leaf, and how many rows are expected before and after it. */
    record Step(QueryBlock.Leaf leaf, double before, double after) {}

    private final QueryBlock block;
    private final Planning planning;
    private final List<BitSet> fills = new ArrayList<>();

    /** For each leaf and each condition, the leaves that it reads. */
    private final List<BitSet> leafNeeds;

    private final List<BitSet> conditionNeeds;
    private final Map<List<Object>, Double> fanOuts = new HashMap<>();
    private List<Step> best = List.of();

    LeafOrder(QueryBlock block, Planning planning) {
        this.block = block;
        this.planning = planning;
        block.leaves.forEach(leaf -> fills.add(Slots.filled(leaf.relation())));
        this.leafNeeds = block.leaves.stream()
                .map(leaf -> leavesOf(Slots.free(leaf.relation())))
                .toList();
        this.conditionNeeds = block.conditions.stream()
                .map(test -> leavesOf(Slots.free(test)))
                .toList();
        List<Integer> starts = eligible(new BitSet())
                .boxed()
                .sorted(Comparator.comparingDouble(leaf -> fanOut(leaf, new BitSet())))
                .limit(MOST_STARTS)
                .toList();
        best = starts.stream()
                .map(this::from)
                .min(Comparator.comparingDouble(LeafOrder::cost))
                .orElse(List.of());
    }

    List<Step> steps() {
        return best;
    }

    double rows() {
        return best.isEmpty() ? 1 : best.get(best.size() - 1).after();
    }

    private static double cost(List<Step> steps) {
        return steps.stream().mapToDouble(Step::after).sum();
    }

    private BitSet leavesOf(BitSet slots) {
        BitSet all = block.closure(slots);
        BitSet leaves = new BitSet();
        IntStream.range(0, fills.size())
                .filter(leaf -> fills.get(leaf).intersects(all))
                .forEach(leaves::set);
        return leaves;
    }

    private IntStream eligible(BitSet placed) {
        return IntStream.range(0, fills.size())
                .filter(leaf -> !placed.get(leaf) && Slots.within(leafNeeds.get(leaf), placed));
    }

    private List<Step> from(int first) {
        List<Step> steps = new ArrayList<>();
        BitSet placed = new BitSet();
        double rows = 1;
        for (int next = first;
                next >= 0;
                next = eligible(placed)
                        .boxed()
                        .min(Comparator.comparingDouble(leaf -> fanOut(leaf, placed)))
                        .orElse(-1)) {
            planning.budget.check();
            steps.add(new Step(block.leaves.get(next), rows, Math.max(1, rows * fanOut(next, placed))));
            rows = steps.get(steps.size() - 1).after();
            placed.set(next);
        }
        return steps;
    }

    /** How many rows of a leaf match one row of those that are placed. */
    private double fanOut(int leaf, BitSet placed) {
        BitSet known = (BitSet) placed.clone();
        known.set(leaf);
        List<Integer> tests = IntStream.range(0, conditionNeeds.size())
                .filter(test -> conditionNeeds.get(test).get(leaf) && Slots.within(conditionNeeds.get(test), known))
                .boxed()
                .toList();
        QueryBlock.Leaf chosen = block.leaves.get(leaf);
        return fanOuts.computeIfAbsent(
                List.of(leaf, tests),
                unused -> chosen.optional()
                        ? 1 + planning.estimates.rows(chosen.relation())
                        : planning.estimates.matching(
                                chosen.relation(),
                                tests.stream().map(block.conditions::get).toList()));
    }
}
