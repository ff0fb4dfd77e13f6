package dev.hornbeam.sql.bind;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.sql.algebra.AggregateCall;
import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlPivot;
import org.apache.calcite.sql.SqlUnpivot;
import org.apache.calcite.sql.SqlUtil;

/** Binds PIVOT as a grouping with filtered aggregates, and UNPIVOT as a join with some rows of values. */
record Pivots(BindingContext binding, Bound input, Scope outer) {
    Bound pivot(SqlPivot pivot) {
        ExprBinder binder = new ExprBinder(binding, outer.with(input.fields()));
        List<Expr> axes = binder.all(pivot.axisList);
        Map<AggregateCall, Expr.Variable> aggregates = new LinkedHashMap<>();
        List<Field> results = new ArrayList<>();
        BitSet used = Slots.free(axes);
        for (SqlNode value : pivot.inList) {
            SqlNode tuple = SqlUtil.stripAs(value);
            List<Expr> wanted = binder.all(tuple instanceof SqlNodeList list ? list : List.of(tuple));
            Expr matches = new Predicates(binder).compare("=", Exprs.row(axes), Exprs.row(wanted));
            for (SqlNode written : pivot.aggList) {
                AggregateCall call = new CallBinder(binder)
                        .aggregateCall(requireNonNull(Form.of(SqlUtil.stripAs(written), Form.FunctionCall.class)));
                used.or(Slots.free(call.expressions()));
                String name = alias(value)
                                .orElseGet(
                                        () -> wanted.stream().map(Exprs::print).collect(joining("_")))
                        + alias(written).map(alias -> "_" + alias).orElse("");
                results.add(new Field(
                        "",
                        name,
                        aggregates.computeIfAbsent(
                                new AggregateCall(
                                        call.routine(),
                                        call.arguments(),
                                        call.distinct(),
                                        call.order(),
                                        Exprs.and(List.of(call.filter(), matches))),
                                unused -> binding.variable(call.routine().result(), name))));
            }
        }
        Bound rest = binding.project(input.rows(), unused(used));
        List<Definition> keys = rest.query().columns().stream()
                .map(column -> new Definition(column, column))
                .toList();
        return new Bound(
                new Rel.Grouping(
                        rest.rows(),
                        keys,
                        List.of(IntStream.range(0, keys.size()).boxed().collect(Collectors.toSet())),
                        binding.variable(DataType.BIGINT, "grouping set"),
                        aggregates),
                FromBinder.concat(rest.fields(), results));
    }

    Bound unpivot(SqlUnpivot unpivot) {
        ExprBinder binder = new ExprBinder(binding, outer.with(input.fields()));
        List<List<Expr>> rows = new ArrayList<>();
        unpivot.forEachNameValues((columns, values) -> rows.add(Stream.concat(
                        (values != null ? binder.all(values) : List.of(Typing.text(SqlUnpivot.aliasValue(columns))))
                                .stream(),
                        binder.all(columns).stream())
                .toList()));
        List<String> names = Stream.of(unpivot.axisList, unpivot.measureList)
                .flatMap(list -> SqlIdentifier.simpleNames(list).stream())
                .toList();
        BindingContext.requireWidth(rows.get(0).size(), names.size());
        Bound values = new QueryBinder(binding).values(rows).named("", names);
        Expr wanted = unpivot.includeNulls
                ? Exprs.TRUE
                : Exprs.test(
                        "not",
                        Exprs.test(
                                "is null", Exprs.row(values.values().subList(unpivot.axisList.size(), names.size()))));
        return new Bound(
                new Rel.Filter(new Rel.Join(input.rows(), values.rows(), false), wanted),
                FromBinder.concat(unused(Slots.free(values.rows())), values.fields()));
    }

    private List<Field> unused(BitSet used) {
        return input.fields().stream()
                .filter(field -> !Slots.free(field.value()).intersects(used))
                .toList();
    }

    private static Optional<String> alias(SqlNode node) {
        return node.getKind() == SqlKind.AS
                ? Optional.of(((SqlCall) node).<SqlIdentifier>operand(1).getSimple())
                : Optional.empty();
    }
}
