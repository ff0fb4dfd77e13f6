package dev.hornbeam.sql.plan;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.run.Evaluator;
import dev.hornbeam.sql.run.HashLookup;
import dev.hornbeam.sql.run.Operator;
import dev.hornbeam.sql.run.Operators;
import dev.hornbeam.sql.run.RangeLookup;
import dev.hornbeam.sql.run.Spool;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;

/** Chooses how a leaf of a block finds its rows for each row before it: by an index, by hashing or sorting them, by passing keys down, or by keeping them. */
final class AccessPaths {
    /** Asking a subquery for one key costs about as much as reading this many of its rows. */
    private static final double COST_OF_A_KEY = 8;

    private final Rel leaf;
    private final List<Expr> tests;
    private final Demand demand;
    private final boolean first;
    private final boolean lateral;
    private final Planning planning;
    private final BitSet own;

    /** The tests that are the same for every row before. */
    private final List<Expr> local;

    private final List<Expr> tested = new ArrayList<>();

    /** A {@code lateral} leaf reads the rows before it. */
    AccessPaths(Rel leaf, List<Expr> tests, Demand demand, boolean first, boolean lateral, Planning planning) {
        this.leaf = leaf;
        this.tests = tests;
        this.demand = demand;
        this.first = first;
        this.lateral = lateral;
        this.planning = planning;
        this.own = Slots.filled(leaf);
        this.local = tests.stream()
                .filter(test -> Slots.within(Slots.free(test), Slots.union(own, planning.steady)))
                .toList();
    }

    /** The tests that {@link #plan} has seen to. */
    List<Expr> tested() {
        return tested;
    }

    Operator plan() {
        List<Expr> joining =
                tests.stream().filter(test -> !local.contains(test)).toList();
        if (leaf instanceof Rel.Table table
                && !planning.estimates.keys(joining, leaf).isEmpty()) {
            return planning.sources.table(table, tests, demand, tested);
        }
        tested.addAll(local);
        List<Keys.Equality> keys = joining.stream()
                .flatMap(test -> Keys.Equality.of(test, own).stream())
                .filter(key -> Slots.within(Slots.free(key.inner()), Slots.union(own, planning.steady)))
                .toList();
        BitSet free = Slots.minus(Slots.union(Slots.free(leaf), Slots.free(local)), own);
        boolean varies = !Slots.within(free, planning.fixed);
        List<Range> ranges = demand.isOnce() || lateral || varies || !keys.isEmpty() || planning.pushdown.recurses(leaf)
                ? List.of()
                : joining.stream().flatMap(test -> Range.of(test, own).stream()).toList();
        if (!ranges.isEmpty()) {
            return sorted(ranges, free);
        }
        if (demand.isOnce()
                || lateral
                || (keys.isEmpty() && ((first && varies) || (leaf instanceof Rel.Table && local.isEmpty())))) {
            return direct(local, demand);
        }
        Demand kept = new Demand(demand.needed(), varies ? demand.runs() : 1, demand.mayStop());
        if (keys.isEmpty()) {
            int[] saved = demand.from(leaf);
            return new Spool(planning.explainer.under(() -> "keep:", () -> direct(local, kept)), saved, free)
                    .into(saved);
        }
        List<Keys.Equality> reaching = keys.stream()
                .filter(key -> !Slots.isVolatile(leaf)
                        && planning.pushdown.reaches(leaf, key.inner(), planning.sources::asksRules))
                .toList();
        double whole = planning.estimates.matching(leaf, local);
        return !reaching.isEmpty() && demand.runs() * (planning.pushdown.recurses(leaf) ? 1 : COST_OF_A_KEY) < whole
                ? byKeys(reaching, free)
                : hashed(keys, free, kept);
    }

    private Operator sorted(List<Range> ranges, BitSet free) {
        Expr key = ranges.get(0).inner();
        Operator source = planning.explainer.under(
                () -> "sort by " + Exprs.print(key) + ", for ranges:",
                () -> direct(local, Demand.once(demand.needed())));
        Function<Boolean, Evaluator> end = isLeast -> planning.compile(
                ranges.stream()
                        .filter(range -> range.inner().equals(key)
                                && range.inner().type().equals(key.type())
                                && range.isLeast() == isLeast)
                        .map(Range::outer)
                        .findFirst()
                        .orElse(new Expr.Constant(null, key.type())),
                1);
        return new RangeLookup(
                source, demand.from(leaf), planning.compile(key, 1), end.apply(true), end.apply(false), free);
    }

    private Operator hashed(List<Keys.Equality> keys, BitSet free, Demand kept) {
        Operator source = planning.explainer.under(
                () -> "hash by " + print(keys, Keys.Equality::inner) + ":", () -> direct(local, kept.stopping(false)));
        return lookup(source, keys, HashLookup.WHOLE, free);
    }

    private Operator byKeys(List<Keys.Equality> keys, BitSet free) {
        Expr.Variable wanted =
                planning.newKeys("the join's keys from " + print(keys, Keys.Equality::outer), demand.runs());
        List<Expr> all = new ArrayList<>(local);
        all.add(0, Exprs.member(wanted, keys.stream().map(Keys.Equality::inner).toList()));
        HashLookup lookup = lookup(direct(all, new Demand(demand.needed(), 2, false)), keys, wanted.slot(), free);
        planning.waiting.add(new Planning.Waiting(
                lookup, Slots.free(keys.stream().map(Keys.Equality::outer).toList()), free));
        return lookup;
    }

    private HashLookup lookup(Operator source, List<Keys.Equality> keys, int wantedSlot, BitSet free) {
        List<Expr> inner = keys.stream().map(Keys.Equality::inner).toList();
        return new HashLookup(
                source,
                demand.from(leaf),
                planning.compileAll(inner, 1),
                planning.compileAll(keys.stream().map(Keys.Equality::outer).toList(), 1),
                wantedSlot,
                Slots.union(free, Slots.minus(Slots.free(inner), own)));
    }

    /** Reads the leaf afresh, with the conditions as deep inside it as they will go. */
    private Operator direct(List<Expr> conditions, Demand wanted) {
        Operator rows;
        List<Expr> rest = new ArrayList<>(conditions);
        if (Sources.asksForMissingNull(leaf, conditions)) {
            return Operator.EMPTY;
        } else if (leaf instanceof Rel.Table table) {
            List<Expr> met = new ArrayList<>();
            rows = planning.sources.table(table, conditions, wanted, met);
            rest.removeAll(met);
        } else if (planning.sources.asksRules(leaf) && !(wanted.mayStop() && planning.sources.mayNeverEnd(leaf))) {
            rows = planning.sources.rules(leaf, conditions, wanted);
        } else {
            Pushdown.Pushed pushed = planning.pushdown.into(leaf, conditions);
            rows = planning.relations.planLeaf(pushed.relation(), wanted);
            rest = pushed.rest();
        }
        for (Expr test : rest) {
            planning.explainer.note(() -> "where " + Exprs.print(test));
            rows = Operators.filter(rows, planning.compile(test, 1));
        }
        return rows;
    }

    private static String print(List<Keys.Equality> keys, Function<Keys.Equality, Expr> side) {
        return keys.stream().map(side).map(Exprs::print).collect(joining(", "));
    }
}
