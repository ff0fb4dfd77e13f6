package dev.hornbeam.sql.plan;

import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.run.Evaluator;
import dev.hornbeam.sql.run.HashLookup;
import dev.hornbeam.sql.run.Operator;
import dev.hornbeam.sql.run.Operators;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/** Makes one pipeline of a block: its leaves in the order of least cost, each condition as soon as it can be tested, and each definition once it is needed. */
final class BlockPlanner {
    private final QueryBlock block;
    private final Demand demand;
    private final Planning planning;
    private final BitSet own;
    private final BitSet ready = new BitSet();

    /** What the leaves that are placed have filled. */
    private final BitSet joined = new BitSet();

    private final BitSet ofLeaves = new BitSet();
    private final BitSet needed;
    private final List<Expr> untested = new ArrayList<>();
    private Operator pipeline = Operator.UNIT;
    private double rows = 1;

    BlockPlanner(QueryBlock block, Demand demand, Planning planning) {
        this.block = block;
        // What is volatile may have an effect, as nextval has, and so is worked out even if nothing reads it.
        this.demand = demand.also(block.definitions.stream()
                .filter(definition -> Slots.isVolatile(definition.value()))
                .map(Definition::variable)
                .toList());
        this.planning = planning;
        new FixedSubqueries(block, planning).name();
        SemiJoinKeys.addTo(block, planning);
        this.own = block.filled();
        BitSet read = Slots.union(this.demand.needed(), Slots.free(block.conditions));
        for (QueryBlock.Leaf leaf : block.leaves) {
            read.or(Slots.free(leaf.relation()));
            ofLeaves.or(Slots.filled(leaf.relation()));
        }
        this.needed = block.closure(read);
        block.conditions.stream().sorted(Comparator.comparing(Exprs::mayFail)).forEach(untested::add);
    }

    Operator plan() {
        testAll(testable(false));
        for (LeafOrder.Step step : new LeafOrder(block, planning).steps()) {
            join(step);
        }
        testAll(testable(true));
        define(demand.needed());
        return pipeline;
    }

    private List<Expr> testable(boolean atEnd) {
        List<Expr> tests = untested.stream()
                .filter(test -> atEnd
                        || (!Slots.isVolatile(test)
                                && Slots.within(Slots.both(block.closure(Slots.free(test)), ofLeaves), joined)))
                .toList();
        untested.removeIf(test -> tests.stream().anyMatch(taken -> taken.equals(test)));
        return tests;
    }

    private void join(LeafOrder.Step step) {
        Rel leaf = step.leaf().relation();
        BitSet filled = Slots.filled(leaf);
        boolean first = joined.isEmpty();
        joined.or(filled);
        List<Expr> tests = testable(false);
        Demand wanted = new Demand(
                needed, first ? demand.runs() : demand.times(step.before()).runs(), demand.mayStop());
        // Only what is known before the leaf is read can help to find its rows.
        List<Expr> helpful = step.leaf().optional()
                ? List.of()
                : tests.stream()
                        .filter(test -> {
                            BitSet others = Slots.minus(Slots.free(test), filled);
                            return !block.closure(others).intersects(filled)
                                    && !Exprs.hasSubquery(test)
                                    && mayDefineEarly(others);
                        })
                        .toList();
        define(Slots.minus(Slots.union(Slots.free(leaf), Slots.free(helpful)), filled));
        int mark = planning.waiting.size();
        Operator right;
        List<Expr> rest = new ArrayList<>(tests);
        if (step.leaf().optional()) {
            right = Operators.orNulls(
                    planning.explainer.under(() -> "or nulls:", () -> planning.relations.plan(leaf, wanted)),
                    wanted.from(leaf));
        } else {
            AccessPaths access = new AccessPaths(
                    leaf, helpful, wanted, first, Slots.free(leaf).intersects(own), planning);
            right = access.plan();
            rest.removeAll(access.tested());
        }
        pipeline = Operators.join(announced(mark), right);
        ready.or(filled);
        rows = step.after();
        testAll(rest);
    }

    private boolean mayDefineEarly(BitSet slots) {
        BitSet all = block.closure(slots);
        return block.definitions.stream()
                .noneMatch(definition -> all.get(definition.variable().slot())
                        && Slots.isVolatile(definition.value())
                        && !planning.fixed.get(definition.variable().slot()));
    }

    private void testAll(List<Expr> tests) {
        for (Expr test : tests) {
            define(Slots.free(test));
            int mark = planning.waiting.size();
            planning.explainer.note(() -> "where " + Exprs.print(test));
            Evaluator compiled = planning.compile(test, demand.runs() * rows);
            pipeline = Operators.filter(announced(mark), compiled);
        }
    }

    private void define(BitSet slots) {
        BitSet all = block.closure(slots);
        for (Definition definition : block.definitions) {
            int slot = definition.variable().slot();
            if (all.get(slot) && !ready.get(slot)) {
                int mark = planning.waiting.size();
                Evaluator compiled = planning.compile(definition.value(), demand.runs() * rows);
                pipeline = Operators.compute(announced(mark), slot, compiled);
                ready.set(slot);
            }
        }
    }

    /** The pipeline, reading ahead for those of the look-ups since {@code mark} whose keys come from its rows. */
    private Operator announced(int mark) {
        List<Planning.Waiting> recent = planning.waiting.subList(mark, planning.waiting.size());
        List<HashLookup> served = new ArrayList<>();
        for (Planning.Waiting each : List.copyOf(recent)) {
            if (each.keySlots().intersects(own)) {
                recent.remove(each);
                if (Slots.within(each.keySlots(), Slots.union(ready, planning.steady))
                        && Slots.within(each.sourceSlots(), planning.fixed)) {
                    served.add(each.lookup());
                }
            }
        }
        return served.isEmpty()
                ? pipeline
                : HashLookup.announcing(
                        pipeline, Slots.both(ready, needed).stream().toArray(), served);
    }
}
