package dev.hornbeam.sql.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.KeySet;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The values that conditions allow in some columns.
 *
 * @param set gives a {@link KeySet}
 * @param size a guess at how many rows that has
 */
record Keys(List<Expr.Variable> columns, Expr set, double size, String description) {
    private static final double UNKNOWN_SIZE = 10;

    /** An equality between what one input gives and what is known before it is read. */
    record Equality(Expr inner, Expr outer) {
        static Optional<Equality> of(Expr condition, BitSet own) {
            if (!Exprs.isCall(condition, "=") || Slots.isVolatile(condition)) {
                return Optional.empty();
            }
            for (int side = 0; side < 2; side++) {
                Expr inner = condition.arguments().get(side);
                Expr outer = condition.arguments().get(1 - side);
                if (Slots.free(inner).intersects(own) && !Slots.free(outer).intersects(own)) {
                    return Optional.of(new Equality(inner, outer));
                }
            }
            return Optional.empty();
        }
    }

    /** The keys that the conditions give to a source's columns. All the plain equalities make one, which comes first. */
    static List<Keys> of(List<Expr> conditions, List<Expr.Variable> usable, Rel source, ToDoubleFunction<Expr> sizes) {
        BitSet own = Slots.filled(source);
        List<Keys> found = new ArrayList<>();
        alternatives(List.of(Exprs.and(conditions)), usable, own).ifPresent(found::add);
        for (Expr condition : conditions) {
            List<Expr> parts = condition.arguments();
            if (Exprs.isCall(condition, "in")) {
                over(parts.subList(1, parts.size()), parts.get(0), usable, own, sizes)
                        .ifPresent(found::add);
            } else if (Exprs.isCall(condition, "= any")) {
                Expr set = Exprs.call(
                        "elements",
                        parts.subList(1, 2),
                        DataType.INTERNAL,
                        a -> KeySet.of(1, a.list(0)),
                        Routine.Trait.TAKES_NULLS);
                over(parts.subList(0, 1), set, usable, own, unused -> UNKNOWN_SIZE)
                        .ifPresent(found::add);
            } else if (Exprs.split(condition, Expr.Control.Kind.OR).size() > 1) {
                alternatives(Exprs.split(condition, Expr.Control.Kind.OR), usable, own)
                        .ifPresent(found::add);
            }
        }
        return found;
    }

    private static Optional<Keys> over(
            List<Expr> values, Expr set, List<Expr.Variable> usable, BitSet own, ToDoubleFunction<Expr> sizes) {
        int[] kept = IntStream.range(0, values.size())
                .filter(i -> column(values.get(i)).filter(usable::contains).isPresent())
                .toArray();
        List<Expr.Variable> columns = Arrays.stream(kept)
                .mapToObj(i -> column(values.get(i)).orElseThrow())
                .toList();
        if (columns.isEmpty()
                || Set.copyOf(columns).size() < columns.size()
                || Slots.free(set).intersects(own)
                || Slots.isVolatile(set)) {
            return Optional.empty();
        }
        Expr narrowed = kept.length == values.size()
                ? set
                : Exprs.call("some columns", List.of(set), DataType.INTERNAL, a -> {
                    KeySet narrow = new KeySet();
                    ((KeySet) a.get(0))
                            .rows()
                            .forEach(row -> narrow.add(
                                    Arrays.stream(kept).mapToObj(i -> row[i]).toArray()));
                    return narrow;
                });
        return Optional.of(new Keys(
                columns,
                narrowed,
                sizes.applyAsDouble(set),
                columns.stream().map(Expr.Variable::name).collect(joining(", ")) + " = " + Exprs.print(set)));
    }

    /** The columns that every alternative equates to something. */
    private static Optional<Keys> alternatives(List<Expr> alternatives, List<Expr.Variable> usable, BitSet own) {
        List<Map<Expr.Variable, Expr>> rows = new ArrayList<>();
        List<Expr.Variable> columns = new ArrayList<>(usable);
        for (Expr alternative : alternatives) {
            Map<Expr.Variable, Expr> row = new HashMap<>();
            for (Expr test : Exprs.conjuncts(alternative)) {
                // An alternative may guard its own values against errors.
                Equality.of(test, own)
                        .filter(equality -> alternatives.size() == 1 || !Exprs.mayFail(equality.outer()))
                        .ifPresent(equality -> column(equality.inner())
                                .ifPresent(column -> row.putIfAbsent(column, equality.outer())));
            }
            columns.retainAll(row.keySet());
            rows.add(row);
        }
        List<Expr> values =
                rows.stream().flatMap(row -> columns.stream().map(row::get)).toList();
        return columns.isEmpty()
                ? Optional.empty()
                : Optional.of(new Keys(
                        columns,
                        Exprs.keySet(columns.size(), values),
                        rows.size(),
                        columns.stream()
                                .map(column -> column.name() + " = "
                                        + rows.stream()
                                                .map(row -> Exprs.print(requireNonNull(row.get(column))))
                                                .collect(joining(" or ")))
                                .collect(joining(", "))));
    }

    /** The column that an expression is, perhaps under a cast that keeps its stored value. */
    static Optional<Expr.Variable> column(Expr expression) {
        if (Exprs.isCall(expression, "same")
                || (Exprs.isCall(expression, "cast")
                        && expression.type().equals(DataType.NUMERIC)
                        && expression.arguments().get(0).type().isInteger())) {
            return column(expression.arguments().get(0));
        }
        return expression instanceof Expr.Variable variable ? Optional.of(variable) : Optional.empty();
    }

    List<Integer> positionsIn(List<Expr.Variable> all) {
        return columns.stream().map(all::indexOf).toList();
    }

    /** Whether the arguments of the set are the values of its one row. */
    boolean isOneKey() {
        return Exprs.isCall(set, "1 rows of constants");
    }
}
