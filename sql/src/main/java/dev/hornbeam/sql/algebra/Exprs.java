package dev.hornbeam.sql.algebra;

import dev.hornbeam.sql.function.Arguments;
import dev.hornbeam.sql.function.Library;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.sql.type.TextForms;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Builds expressions, and takes them apart. */
public final class Exprs {
    public static final Expr.Constant TRUE = new Expr.Constant(true, DataType.BOOLEAN);
    public static final Expr.Constant FALSE = new Expr.Constant(false, DataType.BOOLEAN);

    private Exprs() {}

    public static Expr and(List<Expr> tests) {
        return connect(Expr.Control.Kind.AND, tests, TRUE);
    }

    public static Expr or(List<Expr> tests) {
        return connect(Expr.Control.Kind.OR, tests, FALSE);
    }

    private static Expr connect(Expr.Control.Kind kind, List<Expr> tests, Expr neutral) {
        return tests.isEmpty()
                ? neutral
                : tests.size() == 1 ? tests.get(0) : new Expr.Control(kind, tests, DataType.BOOLEAN);
    }

    public static Expr choose(Expr test, Expr then, Expr otherwise) {
        return new Expr.Control(Expr.Control.Kind.CASE, List.of(test, then, otherwise), then.type());
    }

    public static Expr exists(Rel rows) {
        return new Expr.Subquery(Expr.Subquery.Kind.EXISTS, rows, TRUE, DataType.BOOLEAN);
    }

    /** One of the tests that every dialect has, on arguments that need no cast. */
    public static Expr test(String name, Expr... arguments) {
        return new Expr.Call(
                Library.of(Dialect.HORNBEAM)
                        .routines
                        .find(name, types(List.of(arguments)))
                        .orElseThrow(),
                List.of(arguments));
    }

    /** A call of something that users cannot name. */
    public static Expr call(
            String name, List<? extends Expr> arguments, DataType result, Routine.Body body, Routine.Trait... traits) {
        return new Expr.Call(Routine.of(name, types(arguments), result, body, traits), List.copyOf(arguments));
    }

    public static Expr row(List<? extends Expr> fields) {
        return call(
                "row",
                fields,
                DataType.rowOf(
                        fields.stream().map(field -> field.type().known()).toList()),
                Arguments::all,
                Routine.Trait.TAKES_NULLS,
                Routine.Trait.NEVER_FAILS);
    }

    public static Expr array(List<Expr> elements, DataType element) {
        return call(
                "array",
                elements,
                element.array(),
                Arguments::all,
                Routine.Trait.TAKES_NULLS,
                Routine.Trait.NEVER_FAILS);
    }

    /** The set of the rows that the values make, so many at a time. */
    public static Expr keySet(int width, List<Expr> values) {
        return call(
                values.size() / width + " rows of constants",
                values,
                DataType.INTERNAL,
                a -> KeySet.of(width, a.all()),
                Routine.Trait.TAKES_NULLS,
                Routine.Trait.NEVER_FAILS);
    }

    /** IN, of a {@link KeySet}. */
    public static Expr member(Expr keySet, List<? extends Expr> values) {
        return call(
                "in",
                Stream.concat(Stream.of(keySet), values.stream()).toList(),
                DataType.BOOLEAN,
                a -> ((KeySet) a.get(0)).holds(a.all().subList(1, a.count()).toArray()),
                Routine.Trait.TAKES_NULLS,
                Routine.Trait.NEVER_FAILS);
    }

    public static List<DataType> types(List<? extends Expr> expressions) {
        return expressions.stream().map(Expr::type).toList();
    }

    public static boolean isCall(Expr expression, String name) {
        return expression instanceof Expr.Call call && call.routine().name().equals(name);
    }

    /** The operands of a chain of one connective, or the expression alone. */
    public static List<Expr> split(Expr expression, Expr.Control.Kind connective) {
        return expression instanceof Expr.Control control && control.kind() == connective
                ? control.arguments().stream()
                        .flatMap(part -> split(part, connective).stream())
                        .toList()
                : List.of(expression);
    }

    /** Tests that are all true just when the condition is. Null counts as false here, so ANY is EXISTS. */
    public static List<Expr> conjuncts(Expr condition) {
        return split(condition, Expr.Control.Kind.AND).stream()
                .filter(test -> !test.equals(TRUE))
                .map(test -> test instanceof Expr.Subquery any && any.kind() == Expr.Subquery.Kind.ANY
                        ? exists(new Rel.Filter(any.rows(), any.value()))
                        : test)
                .toList();
    }

    /** Replaces the outermost parts that have a replacement. Subqueries are left alone. */
    public static Expr replace(Expr expression, Map<? extends Expr, ? extends Expr> replacements) {
        Expr replacement = replacements.isEmpty() || expression instanceof Expr.Constant
                ? expression
                : replacements.get(expression);
        if (replacement != null) {
            return replacement;
        }
        List<Expr> arguments = expression.arguments().stream()
                .map(argument -> replace(argument, replacements))
                .toList();
        return expression instanceof Expr.Call call
                ? new Expr.Call(call.routine(), arguments)
                : expression instanceof Expr.Control control
                        ? new Expr.Control(control.kind(), arguments, control.type())
                        : expression;
    }

    /** Whether some part outside subqueries passes the test. */
    public static boolean any(Expr expression, java.util.function.Predicate<Expr> test) {
        return test.test(expression) || expression.arguments().stream().anyMatch(argument -> any(argument, test));
    }

    public static boolean hasSubquery(Expr expression) {
        return any(expression, Expr.Subquery.class::isInstance);
    }

    public static boolean mayFail(Expr expression) {
        return any(
                expression,
                part -> part instanceof Expr.Subquery
                        || (part instanceof Expr.Call call && !call.routine().is(Routine.Trait.NEVER_FAILS)));
    }

    /** Whether a copy of it may stand in each place that needs its value. */
    public static boolean isCheapToRepeat(Expr expression) {
        int[] room = {24};
        return !any(
                expression,
                part -> --room[0] < 0
                        || part instanceof Expr.Subquery
                        || (part instanceof Expr.Call call && call.routine().is(Routine.Trait.VOLATILE)));
    }

    /** For EXPLAIN. */
    public static String print(Expr expression) {
        List<String> parts = expression.arguments().stream().map(Exprs::print).toList();
        if (expression instanceof Expr.Constant constant) {
            Object value = constant.value();
            return value == null
                    ? "null"
                    : value instanceof Number || value instanceof KeySet || value instanceof Boolean
                            ? value.toString()
                            : "'" + TextForms.print(value, constant.type()) + "'";
        } else if (expression instanceof Expr.Variable variable) {
            return variable.name();
        } else if (expression instanceof Expr.Call call) {
            String name = call.routine().name();
            return name.equals("in")
                    ? "(" + String.join(", ", parts.subList(1, parts.size())) + ") in " + parts.get(0)
                    : parts.size() == 2 && !Character.isLetter(name.charAt(0))
                            ? "(" + parts.get(0) + " " + name + " " + parts.get(1) + ")"
                            : name + "(" + String.join(", ", parts) + ")";
        }
        return expression instanceof Expr.Control control
                ? control.kind().name().toLowerCase(Locale.ROOT) + "(" + String.join(", ", parts) + ")"
                : "a subquery";
    }
}
