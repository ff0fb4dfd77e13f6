package dev.hornbeam.sql.bind;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.algebra.AggregateCall;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.algebra.SortKey;
import dev.hornbeam.sql.function.AggregateFunctions;
import dev.hornbeam.sql.function.AggregateRoutine;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlNode;

/** Binds calls of functions and aggregates by name. */
record CallBinder(ExprBinder binder) {
    Expr bind(Form.FunctionCall call) {
        if (call.over() != null) {
            return new WindowBinder(binder).bind(call, call.over());
        } else if (isAggregate(call.name())) {
            return aggregate(call);
        } else if (call.distinct()
                || call.filter() != null
                || !call.order().isEmpty()
                || WindowBinder.FUNCTIONS.contains(call.name())) {
            throw WindowBinder.FUNCTIONS.contains(call.name()) && call.withinGroup()
                    ? Failures.unsupported(call.name() + " WITHIN GROUP")
                    : BindingContext.invalid(
                            call.name() + " is not an aggregate",
                            WindowBinder.FUNCTIONS.contains(call.name())
                                    ? "add OVER (…)"
                                    : "leave out DISTINCT, ORDER BY and FILTER");
        }
        Expr result = scalar(call.name(), call.arguments());
        if (!returnsSet(result)) {
            return result;
        }
        Collected collected = collected(binder.scope(), "a function that returns a set");
        if (Slots.free(result).intersects(Slots.free(collected.sets.values()))) {
            throw Failures.unsupported("a function that returns a set inside another");
        }
        return collected.sets.computeIfAbsent(
                collected.grouped(result), unused -> binder.binding().variable(result.type(), call.name()));
    }

    static boolean returnsSet(Expr expression) {
        return expression instanceof Expr.Call call && call.routine().is(Routine.Trait.RETURNS_SET);
    }

    boolean isAggregate(String name) {
        return binder.binding().library.aggregates.names().contains(name)
                || name.equals("approx_count_distinct")
                || name.equals("countif");
    }

    Expr scalar(String name, List<SqlNode> operands) {
        if (name.equals("unique") && operands.size() == 1 && ExprBinder.isQuery(operands.get(0))) {
            return unique(binder.subquery(operands.get(0)));
        }
        Typing typing = binder.typing();
        List<Expr> arguments = binder.all(operands);
        if (name.matches("coalesce|ifnull|nvl") && !arguments.isEmpty()) {
            List<Expr> values = typing.unify(arguments);
            return new Expr.Control(
                    Expr.Control.Kind.COALESCE, values, values.get(0).type());
        } else if (name.matches("iif|if") && arguments.size() == 3) {
            List<Expr> results = typing.unify(arguments.subList(1, 3));
            return Exprs.choose(typing.truth(arguments.get(0)), results.get(0), results.get(1));
        } else if (name.equals("group_id") && arguments.isEmpty()) {
            Collected collected = collected(binder.scope(), name);
            return Exprs.call(name, List.of(collected.setNumber), DataType.BIGINT, a -> (long) Collections.frequency(
                    collected.groupingSets.subList(0, (int) a.integer(0)),
                    collected.groupingSets.get((int) a.integer(0))));
        } else if (name.matches("date_(add|sub)") && arguments.size() == 2) {
            return new OperatorBinder(binder).arithmetic(name.endsWith("add") ? "+" : "-", arguments);
        } else if (name.equals("period") && arguments.size() == 2) {
            return Exprs.row(arguments);
        } else if (name.matches("grouping(_id)?") && !arguments.isEmpty()) {
            return grouping(arguments);
        } else if (name.matches("date|text|int[248]|float[48]") && arguments.size() == 1) {
            return typing.cast(arguments.get(0), DataType.named(name).orElseThrow());
        }
        return SessionFunctions.find(name, arguments, binder.binding())
                .or(() -> typing.find(name, arguments))
                .orElseThrow(() -> typing.noSuchRoutine(name, arguments));
    }

    /** Whether no two rows without nulls are the same. */
    private Expr unique(Bound query) {
        Expr row = Exprs.row(query.values());
        return binder.typing()
                .call(
                        "is a set",
                        new Expr.Subquery(
                                Expr.Subquery.Kind.ARRAY,
                                new Rel.Filter(query.rows(), Exprs.test("is not null", row)),
                                row,
                                row.type().array()));
    }

    /** A bit for each argument, set where the row's grouping set leaves it out. */
    private Expr grouping(List<Expr> arguments) {
        Collected collected = collected(binder.scope(), "grouping");
        // The keys are not known yet, since they may refer to the select list.
        collected.askedOfGrouping.addAll(arguments);
        return Exprs.call(
                "grouping "
                        + arguments.stream()
                                .map(collected.askedOfGrouping::indexOf)
                                .toList(),
                List.of(collected.setNumber),
                DataType.INTEGER,
                a -> arguments.stream()
                        .map(List.copyOf(collected.keys.keySet())::indexOf)
                        .mapToLong(key ->
                                collected.groupingSets.get((int) a.integer(0)).contains(key) ? 0 : 1)
                        .reduce(0, (bits, bit) -> 2 * bits + bit));
    }

    /** An aggregate of only an outer query's columns belongs to that query. */
    private Expr aggregate(Form.FunctionCall call) {
        Map<String, Expr> shadowing = binder.scope().shadowing;
        binder.scope().shadowing = Map.of();
        AggregateCall bound = aggregateCall(call);
        binder.scope().shadowing = shadowing;
        BitSet read = Slots.free(bound.expressions());
        Scope owner = binder.scope()
                .outwards()
                .filter(scope -> Slots.free(
                                scope.fields.stream().map(Field::value).toList())
                        .intersects(read))
                .findFirst()
                .orElse(binder.scope());
        Collected collected = collected(owner, "an aggregate");
        if (read.intersects(Slots.free(collected.aggregates.values()))
                || read.intersects(Slots.free(collected.windows.values()))
                || read.intersects(Slots.free(collected.sets.values()))) {
            throw BindingContext.invalid(
                    "an aggregate cannot hold another, a window function or a set",
                    "work out the inner one in a subquery");
        }
        return collected.aggregates.computeIfAbsent(
                bound, unused -> binder.binding().variable(bound.routine().result(), call.name()));
    }

    AggregateCall aggregateCall(Form.FunctionCall call) {
        List<SortKey> order = call.order().stream()
                .map(item -> ExprBinder.sortKey(item, binder::bind))
                .toList();
        List<Expr> arguments = new ArrayList<>(binder.all(call.arguments()));
        Expr filter = binder.condition(call.filter());
        String name = call.name().matches("approx_count_distinct|countif") ? "count" : call.name();
        if (AggregateFunctions.ORDERED_SET.contains(name)) {
            order = call.withinGroup() ? order : List.of(new SortKey(arguments.remove(0), false, false));
            arguments.addAll(0, SortKey.values(order));
        } else if (call.name().equals("countif") && arguments.size() == 1) {
            filter = Exprs.and(List.of(filter, binder.typing().truth(arguments.remove(0))));
        } else if (name.equals("count") && arguments.size() > 1) {
            filter = Exprs.and(List.of(filter, Exprs.test("is not null", Exprs.row(List.copyOf(arguments)))));
            arguments = new ArrayList<>(List.of(Exprs.row(arguments)));
        } else if (call.ignoresNulls() && !arguments.isEmpty()) {
            filter = Exprs.and(List.of(filter, Exprs.test("is not null", arguments.get(0))));
        }
        List<Expr> given = arguments;
        AggregateRoutine routine = binder.binding()
                .library
                .aggregates
                .find(name, Exprs.types(given))
                .orElseThrow(() -> binder.typing().noSuchRoutine(name, given));
        List<Expr> typed = binder.typing().arguments(given, routine);
        boolean distinct = call.distinct() || call.name().startsWith("approx");
        // PostgreSQL finds the distinct values by sorting them, and people count on that order.
        return new AggregateCall(
                routine,
                typed,
                distinct,
                distinct && order.isEmpty() && routine.keepsValues()
                        ? List.of(new SortKey(typed.get(0), false, false))
                        : order,
                filter);
    }

    static Collected collected(Scope scope, String what) {
        if (scope.collected == null) {
            throw BindingContext.invalid(
                            what + " has no place here",
                            "put it in the select list, and test it in HAVING or in an outer query")
                    .inState("42803");
        }
        return scope.collected;
    }
}
