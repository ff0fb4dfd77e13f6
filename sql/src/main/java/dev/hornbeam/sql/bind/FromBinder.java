package dev.hornbeam.sql.bind;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.algebra.CommonQuery;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.system.SystemTable;
import dev.hornbeam.sql.tree.Form;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.calcite.sql.JoinConditionType;
import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlPivot;
import org.apache.calcite.sql.SqlUnpivot;
import org.jspecify.annotations.Nullable;

/** Binds the items of FROM. Each may read the columns of those to its left, as under LATERAL. */
record FromBinder(BindingContext binding) {
    Bound bind(SqlNode from, Scope outer) {
        return item(from, outer, List.of());
    }

    private Bound item(SqlNode node, Scope outer, List<Field> left) {
        return binding.at(node, () -> {
            Form.FromItem written = Form.of(node, Form.FromItem.class);
            Form.FromItem item = written != null ? written : new Form.FromItem(node, false, false, null, List.of());
            Form.FunctionCall call = Form.of(item.source(), Form.FunctionCall.class);
            Optional<SystemTable> listing = call != null && call.name().startsWith("pg_get_")
                    ? SystemTable.find(call.name())
                    : Optional.empty();
            Bound source = listing.isPresent()
                    ? VisibleRelations.read(listing.get(), binding)
                    : call != null
                            ? new TableFunctions(binding, outer.with(left)).bind(call, item)
                            : source(item.source(), item.lateral() ? outer.with(left) : outer, left);
            return item.alias() == null
                    ? source
                    : aliased(source, item, item.alias()).named(item.alias(), item.columns());
        });
    }

    /** In Hornbeam's dialect, the only column of VALUES goes by the alias too. */
    private Bound aliased(Bound source, Form.FromItem item, String alias) {
        return item.source().getKind() == SqlKind.VALUES
                        && !item.lateral()
                        && source.fields().size() == 1
                        && !binding.isPostgresql()
                ? new Bound(source.rows(), List.of(source.fields().get(0).labelled(alias)))
                : source;
    }

    private Bound source(SqlNode node, Scope scope, List<Field> left) {
        if (node instanceof SqlIdentifier name) {
            return (name.isSimple() ? scope.commonTable(name.getSimple()) : Optional.<Supplier<Bound>>empty())
                    .map(Supplier::get)
                    .orElseGet(() -> binding.catalog.read(name, binding));
        } else if (node instanceof SqlJoin join) {
            return join(join, scope, left);
        } else if (node instanceof SqlCall call && call.getOperator().getName().equals("sample")) {
            return sample(item(call.operand(0), scope, left), Form.of(call.operand(1), Form.FunctionCall.class), scope);
        } else if (node instanceof SqlPivot pivot) {
            return new Pivots(binding, bind(pivot.query, scope), scope).pivot(pivot);
        } else if (node instanceof SqlUnpivot unpivot) {
            return new Pivots(binding, bind(unpivot.query, scope), scope).unpivot(unpivot);
        } else if (Form.of(node, Form.FromItem.class) != null) {
            return item(node, scope, left);
        }
        return new QueryBinder(binding).bind(node, scope).named("", List.of());
    }

    private Bound sample(Bound table, Form.@Nullable FunctionCall method, Scope scope) {
        if (method == null
                || !method.name().matches("bernoulli|system")
                || method.arguments().size() != 1) {
            throw Failures.unsupported("this kind of TABLESAMPLE");
        }
        Typing typing = binding.typing;
        return table.over(new Rel.Filter(
                table.rows(),
                typing.call(
                        "<",
                        typing.call("*", typing.call("random"), Typing.integer(100)),
                        new ExprBinder(binding, scope).bind(method.arguments().get(0)))));
    }

    private Bound join(SqlJoin join, Scope outer, List<Field> before) {
        JoinType type = join.getJoinType();
        if (type.compareTo(JoinType.COMMA) != 0
                && !EnumSet.of(JoinType.INNER, JoinType.CROSS, JoinType.LEFT, JoinType.RIGHT, JoinType.FULL)
                        .contains(type)) {
            throw Failures.unsupported("a join of the kind " + type);
        }
        Bound left = item(join.getLeft(), outer, before);
        Bound right =
                item(join.getRight(), outer, type.generatesNullsOnLeft() ? before : concat(before, left.fields()));
        Optional<String> repeated = right.fields().stream()
                .map(Field::table)
                .distinct()
                .filter(table -> !table.isEmpty()
                        && left.fields().stream()
                                .anyMatch(field -> field.table().equalsIgnoreCase(table)))
                .findFirst();
        if (repeated.isPresent()) {
            throw BindingContext.invalid("two tables here are called " + repeated.get(), "give one of them an alias");
        }
        List<String> shared = join.isNatural()
                ? left.fields().stream()
                        .filter(field -> !field.hidden()
                                && new Scope(null, right.fields())
                                        .own("", field.label())
                                        .isPresent())
                        .map(Field::label)
                        .toList()
                : join.getConditionType() == JoinConditionType.USING
                        ? SqlIdentifier.simpleNames((SqlNodeList) requireNonNull(join.getCondition()))
                        : List.of();
        BiFunction<Bound, Bound, Expr> on = (first, second) -> join.getConditionType() == JoinConditionType.ON
                ? new ExprBinder(binding, outer.with(concat(first.fields(), second.fields())))
                        .condition(join.getCondition())
                : Exprs.and(shared.stream()
                        .map(name -> binding.typing.call(
                                "=",
                                column(first.fields(), name).value(),
                                column(second.fields(), name).value()))
                        .toList());
        Bound joined = switch (type) {
            case LEFT ->
                new Bound(
                        optional(left.rows(), right.rows(), on.apply(left, right)),
                        concat(left.fields(), right.fields()));
            case RIGHT ->
                new Bound(
                        optional(right.rows(), left.rows(), on.apply(left, right)),
                        concat(left.fields(), right.fields()));
            case FULL -> full(left, right, on);
            default ->
                new Bound(
                        new Rel.Filter(new Rel.Join(left.rows(), right.rows(), false), on.apply(left, right)),
                        concat(left.fields(), right.fields()));
        };
        return merge(joined, left.fields().size(), shared, type);
    }

    static Rel optional(Rel kept, Rel optional, Expr on) {
        return new Rel.Join(kept, new Rel.Filter(optional, on), true);
    }

    /** The left join, and then the right rows that have no partner. */
    private Bound full(Bound left, Bound right, BiFunction<Bound, Bound, Expr> on) {
        Supplier<Bound> lefts = kept(left);
        Supplier<Bound> rights = kept(right);
        Bound first = lefts.get();
        Bound partner = rights.get();
        Bound matched = new Bound(
                optional(first.rows(), partner.rows(), on.apply(first, partner)),
                concat(first.fields(), partner.fields()));
        Bound second = rights.get();
        Bound missing = lefts.get();
        Rel alone = new Rel.Filter(
                second.rows(),
                Exprs.test("not", Exprs.exists(new Rel.Filter(missing.rows(), on.apply(missing, second)))));
        Bound unmatched = binding.project(
                alone,
                concat(
                        first.fields().stream()
                                .map(field -> field.with(
                                        new Expr.Constant(null, field.value().type())))
                                .toList(),
                        second.fields()));
        return new QueryBinder(binding)
                .combine(Rel.SetOperation.Kind.UNION, List.of(matched, unmatched), UnaryOperator.identity());
    }

    private Supplier<Bound> kept(Bound side) {
        CommonQuery common = new CommonQuery(
                "a side of FULL JOIN",
                binding.project(side.rows(), side.fields()).query(),
                true);
        return () -> binding.reference(common, side);
    }

    /** Puts one column first for each pair of USING. */
    private Bound merge(Bound joined, int leftWidth, List<String> shared, JoinType type) {
        List<Field> fields = new ArrayList<>(joined.fields());
        List<Field> merged = new ArrayList<>();
        for (String name : shared) {
            List<Field> pair = List.of(
                    column(joined.fields().subList(0, leftWidth), name),
                    column(joined.fields().subList(leftWidth, fields.size()), name));
            List<Expr> values =
                    binding.typing.unify(pair.stream().map(Field::value).toList());
            merged.add(pair.get(0)
                    .in("")
                    .with(
                            type == JoinType.FULL
                                    ? new Expr.Control(
                                            Expr.Control.Kind.COALESCE,
                                            values,
                                            values.get(0).type())
                                    : values.get(type == JoinType.RIGHT ? 1 : 0)));
            fields.replaceAll(field -> pair.contains(field) ? field.hide() : field);
        }
        return new Bound(joined.rows(), concat(merged, fields));
    }

    private static Field column(List<Field> fields, String name) {
        Scope side = new Scope(null, fields);
        return side.own("", name).orElseThrow(() -> side.noSuchColumn("", name));
    }

    static List<Field> concat(List<Field> left, List<Field> right) {
        return Stream.concat(left.stream(), right.stream()).toList();
    }
}
