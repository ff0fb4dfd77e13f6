package dev.hornbeam.sql.bind;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Interval;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.algebra.AggregateCall;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.algebra.SortKey;
import dev.hornbeam.sql.algebra.WindowCall;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Binds calls with OVER. */
record WindowBinder(ExprBinder binder) {
    static final Set<String> FUNCTIONS = Set.of(
            "row_number",
            "rank",
            "dense_rank",
            "percent_rank",
            "cume_dist",
            "ntile",
            "lag",
            "lead",
            "first_value",
            "last_value",
            "nth_value");

    private static final Expr NULL = new Expr.Constant(null, DataType.UNKNOWN);

    Expr bind(Form.FunctionCall call, Form.WindowSpec written) {
        Collected collected = CallBinder.collected(binder.scope(), "a window function");
        Form.WindowSpec window = resolve(written, collected.namedWindows);
        CallBinder calls = new CallBinder(binder);
        AggregateCall aggregate = calls.isAggregate(call.name()) ? calls.aggregateCall(call) : null;
        List<Expr> arguments =
                aggregate != null ? aggregate.expressions() : arguments(call.name(), binder.all(call.arguments()));
        List<SortKey> order = window.order().stream()
                .map(item -> ExprBinder.sortKey(item, node -> collected.grouped(binder.bind(node))))
                .toList();
        WindowCall bound = new WindowCall(
                call.name(),
                aggregate,
                arguments.stream().map(collected::grouped).toList(),
                call.ignoresNulls(),
                binder.all(window.partition()).stream().map(collected::grouped).toList(),
                order,
                extent(window, order));
        if (Slots.free(bound.expressions())
                .intersects(Slots.union(Slots.free(collected.windows.values()), Slots.free(collected.sets.values())))) {
            throw BindingContext.invalid(
                    "a window function cannot hold another, or a set", "work out the inner one in a subquery");
        }
        DataType type = aggregate != null
                ? aggregate.routine().result()
                : switch (call.name()) {
                    case "row_number", "rank", "dense_rank" -> DataType.BIGINT;
                    case "percent_rank", "cume_dist" -> DataType.DOUBLE;
                    case "ntile" -> DataType.INTEGER;
                    default -> arguments.get(0).type().known();
                };
        return collected.windows.computeIfAbsent(
                bound, unused -> binder.binding().variable(type, call.name()));
    }

    private List<Expr> arguments(String name, List<Expr> given) {
        Typing typing = binder.typing();
        if (name.matches("lag|lead") && !given.isEmpty() && given.size() <= 3) {
            List<Expr> values = typing.unify(List.of(given.get(0), given.size() == 3 ? given.get(2) : NULL));
            return List.of(
                    values.get(0),
                    typing.cast(given.size() > 1 ? given.get(1) : Typing.integer(1), DataType.BIGINT),
                    values.get(1));
        } else if (!FUNCTIONS.contains(name)) {
            throw BindingContext.invalid(name + " is neither a window function nor an aggregate", "leave out OVER");
        }
        BindingContext.requireWidth(
                given.size(), name.equals("nth_value") ? 2 : name.matches("ntile|lag|lead|.*_value") ? 1 : 0);
        return name.equals("ntile")
                ? List.of(typing.cast(given.get(0), DataType.BIGINT))
                : name.equals("nth_value") ? List.of(given.get(0), typing.cast(given.get(1), DataType.BIGINT)) : given;
    }

    /** A window can build only on those named before it. */
    private static Form.WindowSpec resolve(Form.WindowSpec window, List<Form.NamedWindow> named) {
        if (window.base() == null) {
            return window;
        }
        int position = IntStream.range(0, named.size())
                .filter(i -> named.get(i).name().equalsIgnoreCase(window.base()))
                .findFirst()
                .orElseThrow(() -> BindingContext.invalid(
                        "there is no window called " + window.base(), "define it in a WINDOW clause"));
        Form.WindowSpec base = resolve(named.get(position).window(), named.subList(0, position));
        if (!window.partition().isEmpty()
                || !(window.order().isEmpty() || base.order().isEmpty())) {
            throw BindingContext.invalid("this window overrides part of " + window.base(), "write it out in full");
        }
        Form.WindowSpec framed = window.unit().isEmpty() ? base : window;
        return new Form.WindowSpec(
                null,
                base.partition(),
                window.order().isEmpty() ? base.order() : window.order(),
                framed.unit(),
                framed.start(),
                framed.end(),
                framed.exclusion());
    }

    private WindowCall.Extent extent(Form.WindowSpec window, List<SortKey> order) {
        WindowCall.Unit unit =
                window.unit().isEmpty() ? WindowCall.Unit.RANGE : WindowCall.Unit.valueOf(Texts.upper(window.unit()));
        List<Form.Bound> bounds = List.of(window.start(), window.end());
        boolean measured = unit == WindowCall.Unit.RANGE && bounds.stream().anyMatch(bound -> bound.offset() != null);
        if (rank(window.start()) > rank(window.end()) || rank(window.start()) == 2 || rank(window.end()) == -2) {
            throw BindingContext.invalid("this frame ends before it starts", "turn its two ends round");
        } else if (measured && order.size() != 1) {
            throw BindingContext.invalid("RANGE with an offset needs just one key in ORDER BY", "write ROWS or GROUPS");
        }
        Expr measure = measured
                ? binder.typing()
                        .cast(
                                order.get(0).value(),
                                measureOf(order.get(0).value().type()))
                : NULL;
        List<WindowCall.Edge> edges = new ArrayList<>();
        for (Form.Bound bound : bounds) {
            Expr offset = bound.offset() == null ? Typing.integer(0) : binder.bind(bound.offset());
            edges.add(new WindowCall.Edge(
                    bound.side(),
                    Math.abs(rank(bound)) == 2,
                    measured && bound.offset() != null
                            ? shifted(
                                    measure,
                                    offset,
                                    (bound.side() < 0) == order.get(0).descending())
                            : binder.typing().cast(offset, DataType.BIGINT)));
        }
        return new WindowCall.Extent(
                unit,
                edges.get(0),
                edges.get(1),
                WindowCall.Exclusion.valueOf(Texts.upper(window.exclusion()).replace(' ', '_')),
                measure);
    }

    private static int rank(Form.Bound bound) {
        return bound.side() * (bound.offset() == null ? 2 : 1);
    }

    /** A type in which adding an offset neither overflows nor rounds. */
    private static DataType measureOf(DataType key) {
        if (!key.isNumber() && !key.hasDate() && !key.is(DataType.Kind.INTERVAL)) {
            throw Failures.unsupported("RANGE with an offset over " + key);
        }
        return key.isFloat()
                ? DataType.DOUBLE
                : key.isNumber() ? DataType.NUMERIC : key.hasDate() ? DataType.TIMESTAMP : key;
    }

    private Expr shifted(Expr measure, Expr offset, boolean upwards) {
        Expr distance = binder.typing().cast(offset, measure.type().isNumber() ? measure.type() : DataType.INTERVAL);
        Expr checked = Exprs.call(
                "offset",
                List.of(distance),
                distance.type(),
                a -> {
                    if (a.orNull(0) == null
                            || (a.get(0) instanceof Interval interval
                                            ? interval.span().signum()
                                            : ((Number) a.get(0)).doubleValue())
                                    < 0) {
                        throw Failures.badValue("the offset of a frame cannot be null or negative");
                    }
                    return a.get(0);
                },
                Routine.Trait.TAKES_NULLS);
        return binder.typing().call(upwards ? "+" : "-", measure, checked);
    }
}
