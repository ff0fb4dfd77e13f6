package dev.hornbeam.sql.plan;

import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Recursion;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Spells a branch of a UNION recursion out as blocks of inner joins, tests and NOT EXISTS, as far as that can be had. Their rows together are the branch's, as a set. */
record Unfolding(Recursion recursion, References references) {
    static final int MOST_ALTERNATIVES = 64;

    /** It stops once there are more than the most. */
    List<QueryBlock> alternatives(Rel relation) {
        List<QueryBlock> done = new ArrayList<>();
        Deque<Rel> open = new ArrayDeque<>(List.of(relation));
        while (!open.isEmpty() && done.size() <= MOST_ALTERNATIVES) {
            QueryBlock block = new QueryBlock(open.pop(), references);
            if (isEmpty(block)) {
                continue;
            }
            List<Rel> unfolded = unfold(block, recursion.isReadBy(relation));
            unfolded.forEach(open::push);
            if (unfolded.isEmpty()) {
                done.add(block);
            }
        }
        return done;
    }

    /** Whether it wants a null of a column that has none. */
    static boolean isEmpty(QueryBlock block) {
        return block.leaves.stream()
                .anyMatch(leaf -> !leaf.optional() && Sources.asksForMissingNull(leaf.relation(), block.conditions));
    }

    /** Opens one leaf or subquery. A seed's outer joins stay, since SQL can fill a table with the whole seed. */
    private List<Rel> unfold(QueryBlock block, boolean isStep) {
        for (int i = 0; i < block.leaves.size(); i++) {
            QueryBlock.Leaf leaf = block.leaves.get(i);
            List<Rel> forms = !isStep
                    ? List.of()
                    : leaf.optional()
                            ? matchedOrNot(leaf.relation())
                            : recursion.isReadBy(leaf.relation()) ? asSets(leaf.relation()) : List.of();
            if (!forms.isEmpty()) {
                block.leaves.remove(i);
                return forms.stream()
                        .map(form -> leaf.optional() ? rebuild(Rel.Values.UNIT, block, form) : rebuild(form, block))
                        .toList();
            }
        }
        for (int i = 0; i < block.conditions.size(); i++) {
            List<Rel> forms = Exprs.hasSubquery(block.conditions.get(i)) ? asJoins(block.conditions.get(i)) : List.of();
            if (!forms.isEmpty()) {
                block.conditions.remove(i);
                return forms.stream()
                        .<Rel>map(form -> new Rel.Join(rebuild(Rel.Values.UNIT, block), form, false))
                        .toList();
            }
        }
        return List.of();
    }

    private static List<Rel> asSets(Rel leaf) {
        if (leaf instanceof Rel.SetOperation set && set.kind() == Rel.SetOperation.Kind.UNION) {
            return set.branches().stream()
                    .<Rel>map(branch -> new Rel.Compute(
                            branch.rows(),
                            IntStream.range(0, set.columns().size())
                                    .mapToObj(i -> new Definition(
                                            set.columns().get(i),
                                            branch.columns().get(i)))
                                    .toList()))
                    .toList();
        }
        return leaf instanceof Rel.Sort || (leaf instanceof Rel.Distinct distinct && distinct.whole())
                ? leaf.inputs()
                : List.of();
    }

    private static List<Rel> matchedOrNot(Rel optional) {
        List<Definition> nulls = Pushdown.visible(optional).stream()
                .distinct()
                .map(column -> new Definition(column, new Expr.Constant(null, column.type())))
                .toList();
        return List.of(optional, new Rel.Compute(where(none(optional)), nulls));
    }

    /** Relations of which some has a row just when the condition holds. */
    private static List<Rel> asJoins(Expr condition) {
        List<Expr> alternatives = Exprs.split(condition, Expr.Control.Kind.OR);
        if (alternatives.size() > 1) {
            return alternatives.stream().map(Unfolding::where).toList();
        } else if (condition instanceof Expr.Subquery exists && exists.kind() == Expr.Subquery.Kind.EXISTS) {
            return List.of(exists.rows());
        } else if (Exprs.isCall(condition, "not")
                && condition.arguments().get(0) instanceof Expr.Subquery any
                && any.kind() == Expr.Subquery.Kind.ANY) {
            // NOT IN holds if there are no rows, or if no null is in play and none is equal.
            return Keys.Equality.of(any.value(), Slots.filled(any.rows()))
                    .filter(equality -> equality.inner().type().isStorable())
                    .map(equality -> List.of(
                            where(none(any.rows()), Exprs.test("is null", equality.outer())),
                            where(
                                    Exprs.test("is not null", equality.outer()),
                                    none(new Rel.Filter(any.rows(), Exprs.test("is null", equality.inner()))),
                                    none(new Rel.Filter(any.rows(), any.value())))))
                    .orElse(List.of());
        }
        return List.of();
    }

    /** The rows that a NOT EXISTS is about. */
    static Optional<Rel> absent(Expr test) {
        return Exprs.isCall(test, "not")
                        && test.arguments().get(0) instanceof Expr.Subquery exists
                        && exists.kind() == Expr.Subquery.Kind.EXISTS
                ? Optional.of(exists.rows())
                : Optional.empty();
    }

    private static Expr none(Rel rows) {
        return Exprs.test("not", Exprs.exists(rows));
    }

    private static Rel where(Expr... tests) {
        return new Rel.Filter(Rel.Values.UNIT, Exprs.and(List.of(tests)));
    }

    static Rel rebuild(Rel first, QueryBlock block) {
        return rebuild(first, block, Rel.Values.UNIT);
    }

    private static Rel rebuild(Rel first, QueryBlock block, Rel last) {
        Rel rows = first;
        for (QueryBlock.Leaf leaf : block.leaves) {
            rows = new Rel.Join(rows, leaf.relation(), leaf.optional());
        }
        return new Rel.Filter(
                new Rel.Compute(new Rel.Join(rows, last, false), block.definitions), Exprs.and(block.conditions));
    }
}
