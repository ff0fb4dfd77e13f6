package dev.hornbeam.sql.plan;

import dev.hornbeam.sql.algebra.BoundQuery;
import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Joins, filters and computed columns that may be taken in any order that their slots allow. */
final class QueryBlock {
    /** An input that the block does not look into. An optional one gives nulls where it has no row. */
    record Leaf(Rel relation, boolean optional) {}

    final List<Leaf> leaves = new ArrayList<>();

    /** Those of inner queries come first, since they may guard the others against errors. */
    final List<Expr> conditions = new ArrayList<>();

    /** Each reads only those before it. */
    final List<Definition> definitions = new ArrayList<>();

    private final Map<Expr, Expr> inlined = new HashMap<>();
    private final References references;

    QueryBlock(Rel relation, References references) {
        this.references = references;
        add(relation, true);
    }

    /** What is volatile is evaluated once for each of its own rows, so it joins the block only at the {@code top}. */
    private void add(Rel relation, boolean top) {
        boolean movable = top || relation.expressions().stream().noneMatch(Slots::isVolatile);
        if (relation instanceof Rel.Join join) {
            add(join.left(), false);
            if (join.optional()) {
                leaves.add(new Leaf(join.right(), true));
            } else {
                add(join.right(), false);
            }
        } else if (relation instanceof Rel.Filter filter && movable) {
            add(filter.input(), false);
            conditions.addAll(Exprs.conjuncts(expand(filter.condition())));
        } else if (relation instanceof Rel.Compute compute && movable) {
            add(compute.input(), top);
            compute.definitions().forEach(this::define);
        } else if (relation instanceof Rel.Reference reference && references.isOnly(reference)) {
            BoundQuery query = reference.common().query;
            add(query.rows(), false);
            IntStream.range(0, query.columns().size())
                    .forEach(i -> define(new Definition(
                            reference.columns().get(i), query.columns().get(i))));
        } else if (relation instanceof Rel.Values values && values.rows().size() == 1 && movable) {
            IntStream.range(0, values.columns().size())
                    .forEach(i -> define(new Definition(
                            values.columns().get(i), values.rows().get(0).get(i))));
        } else {
            leaves.add(new Leaf(relation, false));
        }
    }

    private void define(Definition definition) {
        definitions.add(definition);
        Expr value = expand(definition.value());
        if (Exprs.isCheapToRepeat(value)) {
            inlined.put(definition.variable(), value);
        }
    }

    /** With small definitions in place of their variables, so that keys show through. */
    Expr expand(Expr expression) {
        return Exprs.replace(expression, inlined);
    }

    /** The slots, and all that their definitions read. */
    BitSet closure(BitSet slots) {
        BitSet all = (BitSet) slots.clone();
        for (int before = -1; before < all.cardinality(); ) {
            before = all.cardinality();
            for (int i = definitions.size() - 1; i >= 0; i--) {
                if (all.get(definitions.get(i).variable().slot())) {
                    all.or(Slots.free(definitions.get(i).value()));
                }
            }
        }
        return all;
    }

    BitSet filled() {
        BitSet all = new BitSet();
        leaves.forEach(leaf -> all.or(Slots.filled(leaf.relation())));
        definitions.forEach(definition -> all.set(definition.variable().slot()));
        return all;
    }
}
