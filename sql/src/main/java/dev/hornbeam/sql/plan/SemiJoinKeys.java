package dev.hornbeam.sql.plan;

import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.type.DataType;
import java.util.BitSet;
import java.util.List;

/** Where a block asks that a row have a match in a small subquery, adds the subquery's values as keys of that row's leaf. */
final class SemiJoinKeys {
    /** How many times smaller than the leaf the subquery must be. */
    private static final int GAIN = 4;

    private SemiJoinKeys() {}

    static void addTo(QueryBlock block, Planning planning) {
        for (Expr condition : List.copyOf(block.conditions)) {
            if (condition instanceof Expr.Subquery exists
                    && exists.kind() == Expr.Subquery.Kind.EXISTS
                    && !Slots.isVolatile(exists)) {
                block.leaves.stream()
                        .filter(leaf -> !leaf.optional())
                        .forEach(leaf -> add(
                                block, leaf.relation(), new QueryBlock(exists.rows(), planning.references), planning));
            }
        }
    }

    private static void add(QueryBlock outer, Rel leaf, QueryBlock inner, Planning planning) {
        BitSet ofInner = inner.filled();
        BitSet known = Slots.union(ofInner, planning.fixed);
        List<Keys.Equality> keys = inner.conditions.stream()
                .flatMap(test -> Keys.Equality.of(test, ofInner).stream())
                .map(equality -> new Keys.Equality(equality.inner(), outer.expand(equality.outer())))
                .filter(equality -> Slots.within(Slots.free(equality.inner()), known)
                        && planning.pushdown.reaches(leaf, equality.outer(), planning.sources::asksRules))
                .toList();
        if (keys.isEmpty()) {
            return;
        }
        Rel rows = Rel.Values.UNIT;
        for (QueryBlock.Leaf each : inner.leaves) {
            rows = new Rel.Join(rows, each.relation(), each.optional());
        }
        // Without the correlated conditions there are only more keys. But those may have guarded others against errors.
        List<Expr> kept = inner.conditions.stream()
                .filter(test -> Slots.within(Slots.free(test), known))
                .toList();
        boolean unguarded = kept.size() + keys.size() < inner.conditions.size();
        rows = new Rel.Filter(
                new Rel.Compute(rows, inner.definitions),
                Exprs.and(kept.stream()
                        .filter(test -> !unguarded || !Exprs.mayFail(test))
                        .toList()));
        Expr set = new Expr.Subquery(
                Expr.Subquery.Kind.KEYS,
                rows,
                Exprs.row(keys.stream().map(Keys.Equality::inner).toList()),
                DataType.INTERNAL);
        BitSet local = Slots.union(Slots.filled(leaf), planning.steady);
        if (Slots.within(Slots.free(set), planning.fixed)
                && !(unguarded && keys.stream().anyMatch(key -> Exprs.mayFail(key.inner())))
                && GAIN * planning.estimates.rows(rows)
                        < planning.estimates.matching(
                                leaf,
                                outer.conditions.stream()
                                        .filter(test ->
                                                Slots.within(Slots.free(test), local) && !Exprs.hasSubquery(test))
                                        .toList())) {
            Expr.Variable variable = planning.newKeys("the subquery's values", planning.estimates.rows(rows));
            planning.fix(variable.slot());
            outer.definitions.add(0, new Definition(variable, set));
            outer.conditions.add(
                    0,
                    Exprs.member(
                            variable, keys.stream().map(Keys.Equality::outer).toList()));
        }
    }
}
