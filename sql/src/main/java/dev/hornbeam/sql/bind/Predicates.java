package dev.hornbeam.sql.bind;

import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.KeySet;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.function.Comparisons;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlNode;

/** Binds comparisons: of values, of rows, and with lists, arrays and subqueries. */
record Predicates(ExprBinder binder) {
    /** From this many alternatives on, a set is quicker than testing each. */
    private static final int SMALLEST_SET = 3;

    Expr compare(String operator, SqlNode left, SqlNode right) {
        Expr first = binder.bind(left);
        if (Exprs.isCall(first, "row") && ExprBinder.isQuery(right)) {
            Bound query = binder.subquery(right);
            return new Expr.Subquery(
                    Expr.Subquery.Kind.SCALAR,
                    query.rows(),
                    compare(operator, first, Exprs.row(query.values())),
                    DataType.BOOLEAN);
        }
        return compare(operator, first, binder.bind(right));
    }

    /** Rows that are written out compare field by field, so that a null makes the result null only where it matters. */
    Expr compare(String operator, Expr left, Expr right) {
        if (!binder.binding().isPostgresql()
                && left.type().is(DataType.Kind.BOOLEAN)
                && right.type().isInteger()) {
            return compare(operator, binder.typing().cast(left, DataType.INTEGER), right);
        }
        if (operator.equals("is distinct from") && Exprs.isCall(left, "row") && Exprs.isCall(right, "row")) {
            return Exprs.or(pairs(operator, left.arguments(), right.arguments()));
        } else if (!Exprs.isCall(left, "row")
                || !Exprs.isCall(right, "row")
                || !Comparisons.OPERATORS.containsKey(operator)) {
            return binder.typing().call(operator, left, right);
        } else if (operator.equals("=")) {
            return Exprs.and(pairs(operator, left.arguments(), right.arguments()));
        } else if (operator.equals("<>")) {
            return Exprs.or(pairs(operator, left.arguments(), right.arguments()));
        }
        List<Expr> decided = pairs(operator, left.arguments(), right.arguments());
        List<Expr> equal = pairs("=", left.arguments(), right.arguments());
        Expr result = decided.get(decided.size() - 1);
        for (int i = decided.size() - 2; i >= 0; i--) {
            result = Exprs.choose(equal.get(i), result, decided.get(i));
        }
        return result;
    }

    private List<Expr> pairs(String operator, List<Expr> left, List<Expr> right) {
        BindingContext.requireWidth(right.size(), left.size());
        return IntStream.range(0, left.size())
                .mapToObj(i -> compare(operator, left.get(i), right.get(i)))
                .toList();
    }

    /** Like {@link BindingContext#let}, but a row stays one that is written out. */
    private Expr let(Expr value, UnaryOperator<Expr> body) {
        if (!Exprs.isCall(value, "row")) {
            return binder.binding().let(value, body);
        }
        return Slots.isVolatile(value) ? letFields(value.arguments(), List.of(), body) : body.apply(value);
    }

    private Expr letFields(List<Expr> fields, List<Expr> named, UnaryOperator<Expr> body) {
        return named.size() == fields.size()
                ? body.apply(Exprs.row(named))
                : let(
                        fields.get(named.size()),
                        field -> letFields(
                                fields,
                                Stream.concat(named.stream(), Stream.of(field)).toList(),
                                body));
    }

    Expr between(List<Expr> operands, boolean symmetric) {
        return let(
                operands.get(0),
                value -> Exprs.or(IntStream.range(0, symmetric ? 2 : 1)
                        .mapToObj(turn -> Exprs.and(List.of(
                                compare(">=", value, operands.get(1 + turn)),
                                compare("<=", value, operands.get(2 - turn)))))
                        .toList()));
    }

    /** The standard's tests on two periods, the second of which may be a moment. */
    Expr periods(String test, List<Expr> periods) {
        List<Expr> given = new ArrayList<>();
        for (Expr period : periods) {
            List<Expr> pair = Exprs.isCall(period, "row") ? period.arguments() : List.of(period, period);
            BindingContext.requireWidth(pair.size(), 2);
            given.add(pair.get(0));
            given.add(
                    pair.get(1).type().is(DataType.Kind.INTERVAL)
                            ? binder.typing().call("+", pair)
                            : pair.get(1));
        }
        List<Expr> ends = binder.typing().unify(given);
        if (test.equals("overlaps")) {
            return Exprs.call(test, ends, DataType.BOOLEAN, Comparisons::overlap, Routine.Trait.TAKES_NULLS);
        }
        return Exprs.call(test, ends, DataType.BOOLEAN, a -> Comparisons.ofPeriods(test, a));
    }

    Expr quantified(Form.Quantified test) {
        SqlNode first = test.right().get(0);
        return let(binder.bind(test.left()), left -> {
            if (test.right().size() == 1 && ExprBinder.isQuery(first)) {
                return withQuery(test, left, binder.subquery(first));
            }
            List<Expr> right = binder.all(test.right());
            if (!test.isIn()
                    && right.size() == 1
                    && (right.get(0).type().is(DataType.Kind.ARRAY)
                            || right.get(0).type().is(DataType.Kind.UNKNOWN))) {
                return withArray(test, left, right.get(0));
            }
            List<Expr> tests = sharingType(left, right).stream()
                    .map(item -> compare(test.operator(), left, item))
                    .toList();
            return test.all() ? Exprs.and(tests) : anyOf(tests);
        });
    }

    /** The numbers of a list get one type, so that all make one set. */
    private List<Expr> sharingType(Expr left, List<Expr> items) {
        return left.type().isNumber()
                        && items.size() > 1
                        && items.stream()
                                .allMatch(item -> item.type().isNumber()
                                        && binder.binding().isFixed(item))
                ? binder.typing()
                        .unify(Stream.concat(Stream.of(left), items.stream()).toList())
                        .subList(1, items.size() + 1)
                : items;
    }

    private Expr withQuery(Form.Quantified test, Expr left, Bound query) {
        boolean byField = Exprs.isCall(left, "row")
                && !(query.fields().size() == 1 && query.values().get(0).type().is(DataType.Kind.ROW));
        BindingContext.requireWidth(
                query.fields().size(), byField ? left.arguments().size() : 1);
        Expr right = byField ? Exprs.row(query.values()) : query.values().get(0);
        Expr each = !test.all()
                ? compare(test.operator(), left, right)
                : test.operator().equals("<>")
                        ? compare("=", left, right)
                        : Exprs.test("not", compare(test.operator(), left, right));
        Expr any = new Expr.Subquery(
                Expr.Subquery.Kind.ANY, query.rows(), binder.typing().truth(each), DataType.BOOLEAN);
        return test.all() ? Exprs.test("not", any) : any;
    }

    private Expr withArray(Form.Quantified test, Expr left, Expr array) {
        List<Expr> sample = List.of(
                left,
                new Expr.Constant(
                        null,
                        array.type().is(DataType.Kind.ARRAY) ? array.type().element() : left.type()));
        Routine each = binder.binding()
                .library
                .routines
                .find(test.operator(), Exprs.types(sample))
                .filter(routine -> routine.result().equals(DataType.BOOLEAN))
                .orElseThrow(() -> binder.typing().noSuchRoutine(test.operator(), sample));
        List<Expr> arguments = List.of(
                binder.typing().cast(left, each.parameters().get(0)),
                binder.typing().cast(array, each.parameters().get(1).array()));
        return Exprs.call(
                test.operator() + (test.all() ? " all" : " any"),
                arguments,
                DataType.BOOLEAN,
                a -> {
                    boolean unknown = a.orNull(1) == null;
                    for (Object element : a.list(1)) {
                        Object holds = a.call(each, a.orNull(0), element);
                        if (holds != null && (Boolean) holds != test.all()) {
                            return holds;
                        }
                        unknown |= holds == null;
                    }
                    return unknown ? null : (Object) test.all();
                },
                Routine.Trait.TAKES_NULLS);
    }

    /** OR. Many alternatives that equate the same expressions to constants or parameters become one set. */
    Expr anyOf(List<Expr> alternatives) {
        BindingContext binding = binder.binding();
        List<Expr> tested = Exprs.split(alternatives.get(0), Expr.Control.Kind.AND).stream()
                .flatMap(test -> test.arguments().stream().limit(1))
                .toList();
        List<Expr> values = new ArrayList<>();
        for (Expr alternative : alternatives) {
            List<Expr> tests = Exprs.split(alternative, Expr.Control.Kind.AND);
            if (alternatives.size() < SMALLEST_SET
                    || tests.size() != tested.size()
                    || !IntStream.range(0, tests.size())
                            .allMatch(i -> Exprs.isCall(tests.get(i), "=")
                                    && tests.get(i).arguments().get(0).equals(tested.get(i))
                                    && binding.isFixed(tests.get(i).arguments().get(1)))
                    || !tested.stream().allMatch(Exprs::isCheapToRepeat)) {
                return Exprs.or(alternatives);
            }
            tests.forEach(test -> values.add(test.arguments().get(1)));
        }
        return Exprs.member(
                values.stream().allMatch(Expr.Constant.class::isInstance)
                        ? new Expr.Constant(
                                KeySet.of(
                                        tested.size(),
                                        values.stream()
                                                .map(value -> ((Expr.Constant) value).value())
                                                .toList()),
                                DataType.INTERNAL)
                        : binding.inPrelude(Exprs.keySet(tested.size(), values)),
                tested);
    }
}
