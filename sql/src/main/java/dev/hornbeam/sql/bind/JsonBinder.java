package dev.hornbeam.sql.bind;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.function.Decimals;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.function.JsonPaths;
import dev.hornbeam.sql.function.JsonRoutines;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.tree.ReturnedType;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.JsonTexts;
import dev.hornbeam.sql.type.TextForms;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.runtime.JsonFunctions;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlJsonConstructorNullClause;
import org.apache.calcite.sql.SqlJsonEmptyOrError;
import org.apache.calcite.sql.SqlJsonExistsErrorBehavior;
import org.apache.calcite.sql.SqlJsonQueryEmptyOrErrorBehavior;
import org.apache.calcite.sql.SqlJsonQueryWrapperBehavior;
import org.apache.calcite.sql.SqlJsonValueEmptyOrErrorBehavior;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.jspecify.annotations.Nullable;

/** Binds the standard's JSON functions, which take and give text. Calcite's runtime works them out. */
record JsonBinder(ExprBinder binder) {
    Expr bind(SqlCall call) {
        String name = Texts.lower(call.getOperator().getName());
        List<SqlNode> operands = call.getOperandList();
        if (name.startsWith("is json")) {
            return binder.typing().call(name.equals("is json") ? "is json value" : name, binder.all(operands));
        } else if (name.startsWith("json_objectagg") || name.startsWith("json_arrayagg")) {
            return aggregate(name, operands);
        }
        if (name.equals("json_query")
                && operands.size() > 5
                && operands.get(5) instanceof ReturnedType returned
                && (returned.type.array() || !returned.type.name().matches("(?i)(var)?char.*|text"))) {
            throw Failures.unsupported("json_query with a result other than text");
        }
        return switch (name) {
            case "json_object", "json_array" ->
                construct(
                        name,
                        ((SqlLiteral) operands.get(0)).getValueAs(SqlJsonConstructorNullClause.class),
                        operands.subList(1, operands.size()));
            case "json_exists" ->
                onPath(
                        name,
                        operands,
                        DataType.BOOLEAN,
                        a -> JsonRoutines.exists(
                                a.text(0),
                                JsonPaths.translate(a.text(1)),
                                operands.size() > 2
                                        ? symbol(operands.get(2), SqlJsonExistsErrorBehavior.class)
                                        : SqlJsonExistsErrorBehavior.FALSE,
                                a));
            case "json_query" ->
                onPath(
                        name,
                        operands,
                        DataType.TEXT,
                        a -> new JsonFunctions.StatefulFunction()
                                .jsonQuery(
                                        JsonRoutines.document(a.text(0), a.text(1), a),
                                        JsonPaths.translate(a.text(1)),
                                        // Several matches come in an array already.
                                        operands.get(2) == null || JsonPaths.mayMatchSeveral(a.text(1))
                                                ? SqlJsonQueryWrapperBehavior.WITHOUT_ARRAY
                                                : symbol(operands.get(2), SqlJsonQueryWrapperBehavior.class),
                                        ifNone(operands.get(3)),
                                        ifNone(operands.get(4)),
                                        true));
            case "json_value" -> value(operands);
            case "json_format" ->
                Exprs.call(
                        name,
                        List.of(binder.typing().cast(binder.bind(operands.get(0)), DataType.TEXT)),
                        DataType.TEXT,
                        a -> a.get(0));
            default -> throw Failures.unsupported(name);
        };
    }

    private static <T extends Enum<T>> T symbol(SqlNode node, Class<T> kind) {
        return ((SqlLiteral) node).getValueAs(kind);
    }

    private static SqlJsonQueryEmptyOrErrorBehavior ifNone(@Nullable SqlNode node) {
        return node == null
                ? SqlJsonQueryEmptyOrErrorBehavior.NULL
                : symbol(node, SqlJsonQueryEmptyOrErrorBehavior.class);
    }

    /** The operands after the path say what the call does, and so are part of its name. */
    private Expr onPath(String name, List<SqlNode> operands, DataType result, Routine.Body body) {
        List<Expr> texts = binder.all(operands.subList(0, 2)).stream()
                .map(text -> binder.typing().cast(text, DataType.TEXT))
                .toList();
        return Exprs.call(
                name
                        + operands.stream()
                                .skip(2)
                                .map(option -> option instanceof SqlLiteral literal ? " " + literal.getValue() : "")
                                .collect(joining()),
                texts,
                result,
                JsonRoutines.guarded(body));
    }

    private Expr value(List<SqlNode> operands) {
        Map<Object, SqlJsonValueEmptyOrErrorBehavior> behaviours = new HashMap<>();
        Map<Object, Expr> defaults = new HashMap<>();
        Form.TypeName returning = null;
        for (int i = 2; i < operands.size(); i++) {
            if (operands.get(i) instanceof ReturnedType returned) {
                returning = returned.type;
            } else if (operands.get(i) instanceof SqlLiteral literal
                    && literal.getValue() instanceof SqlJsonValueEmptyOrErrorBehavior behaviour) {
                Expr given = behaviour == SqlJsonValueEmptyOrErrorBehavior.DEFAULT
                        ? binder.bind(operands.get(++i))
                        : new Expr.Constant(null, DataType.TEXT);
                Object when = symbol(operands.get(++i), SqlJsonEmptyOrError.class);
                behaviours.put(when, behaviour);
                defaults.put(when, given);
            }
        }
        List<Expr> arguments = Stream.concat(
                        binder.all(operands.subList(0, 2)).stream(),
                        Stream.of(SqlJsonEmptyOrError.EMPTY, SqlJsonEmptyOrError.ERROR)
                                .map(when -> defaults.getOrDefault(when, new Expr.Constant(null, DataType.TEXT))))
                .map(argument -> binder.typing().cast(argument, DataType.TEXT))
                .toList();
        Expr text = Exprs.call(
                "json_value" + behaviours,
                arguments,
                DataType.TEXT,
                JsonRoutines.guarded(a -> a.orNull(0) == null || a.orNull(1) == null
                        ? null
                        : scalar(new JsonFunctions.StatefulFunction()
                                .jsonValue(
                                        JsonRoutines.single(a.text(0), JsonPaths.translate(a.text(1)), a),
                                        behaviours.getOrDefault(
                                                SqlJsonEmptyOrError.EMPTY, SqlJsonValueEmptyOrErrorBehavior.NULL),
                                        a.orNull(2),
                                        behaviours.getOrDefault(
                                                SqlJsonEmptyOrError.ERROR, SqlJsonValueEmptyOrErrorBehavior.NULL),
                                        a.orNull(3)))),
                Routine.Trait.TAKES_NULLS);
        return returning == null ? text : binder.typing().cast(text, returning);
    }

    private static @Nullable String scalar(@Nullable Object value) {
        return value instanceof BigDecimal number
                ? Decimals.checked(number).toPlainString()
                : Objects.toString(value, null);
    }

    private Expr construct(String name, SqlJsonConstructorNullClause nulls, List<SqlNode> operands) {
        List<Expr> values = binder.all(operands);
        List<Boolean> nested = values.stream().map(JsonBinder::isJson).toList();
        return Exprs.call(
                name + " " + nulls + nested,
                values,
                DataType.TEXT,
                JsonRoutines.guarded(a -> {
                    Object[] items = IntStream.range(0, a.count())
                            .mapToObj(i -> item(a.orNull(i), values.get(i).type(), nested.get(i)))
                            .toArray();
                    return name.equals("json_object")
                            ? JsonFunctions.jsonObject(nulls, items)
                            : JsonFunctions.jsonArray(nulls, items);
                }),
                Routine.Trait.TAKES_NULLS);
    }

    /** The grammar leaves WITHIN GROUP as an operator only after json_arrayagg. */
    Expr withinGroup(SqlNode aggregate, SqlNode order) {
        SqlCall call = (SqlCall) aggregate;
        return aggregate(Texts.lower(call.getOperator().getName()), List.of(call.operand(0), order));
    }

    private Expr aggregate(String name, List<SqlNode> operands) {
        boolean isObject = name.startsWith("json_objectagg");
        SqlJsonConstructorNullClause nulls = name.endsWith("absent_on_null")
                ? SqlJsonConstructorNullClause.ABSENT_ON_NULL
                : SqlJsonConstructorNullClause.NULL_ON_NULL;
        List<SqlNode> values = operands.subList(0, isObject ? 2 : 1);
        List<SqlNode> order = operands.get(operands.size() - 1) instanceof SqlNodeList keys ? keys : List.of();
        boolean nested = isJson(binder.bind(values.get(values.size() - 1)));
        List<Expr> arrays = values.stream()
                .map(value -> new CallBinder(binder)
                        .bind(new Form.FunctionCall(
                                "array_agg", List.of(value), false, order, false, false, null, null)))
                .toList();
        return Exprs.call(
                name + nested,
                arrays,
                DataType.TEXT,
                JsonRoutines.guarded(a -> {
                    Object[] items = IntStream.range(0, a.list(0).size() * arrays.size())
                            .mapToObj(i -> item(
                                    a.list(i % arrays.size()).get(i / arrays.size()),
                                    arrays.get(i % arrays.size()).type().element(),
                                    nested && i % arrays.size() == arrays.size() - 1))
                            .toArray();
                    return isObject ? JsonFunctions.jsonObject(nulls, items) : JsonFunctions.jsonArray(nulls, items);
                }),
                Routine.Trait.TAKES_NULLS);
    }

    private static boolean isJson(Expr value) {
        return value instanceof Expr.Call call && call.routine().name().matches("json_(object|array|query|format).*");
    }

    private static @Nullable Object item(@Nullable Object value, DataType type, boolean isJson) {
        if (value == null || value instanceof Number || value instanceof Boolean) {
            return value;
        } else if (type.is(DataType.Kind.ARRAY)
                && !type.element().hasDate()
                && !type.element().is(DataType.Kind.ROW)) {
            return JsonTexts.toJava(JsonTexts.of(value, type));
        }
        return isJson || type.is(DataType.Kind.JSON) || type.is(DataType.Kind.JSONB)
                ? JsonTexts.toJava((String) value)
                : TextForms.print(value, type);
    }
}
