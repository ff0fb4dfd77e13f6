package dev.hornbeam.sql.bind;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Dates;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Interval;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.function.Comparisons;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.tree.FormNode;
import dev.hornbeam.sql.type.DataType;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlIntervalQualifier;
import org.apache.calcite.sql.SqlJdbcFunctionCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.fun.SqlTrimFunction;

/** Binds operators, and the functions that have a syntax of their own. */
record OperatorBinder(ExprBinder binder) {
    Expr bind(SqlCall call) {
        String name = Texts.lower(call.getOperator().getName());
        List<SqlNode> operands = call.getOperandList();
        Typing typing = binder.typing();
        Predicates predicates = new Predicates(binder);
        if (call.getOperator() instanceof SqlJdbcFunctionCall) {
            return new JdbcEscapes(binder).bind(name.replaceAll("\\{fn |\\s*}", ""), call);
        } else if (name.startsWith("json") || name.startsWith("is json")) {
            return new JsonBinder(binder).bind(call);
        } else if (Comparisons.OPERATORS.containsKey(name) || name.equals("is distinct from")) {
            return predicates.compare(name, operands.get(0), operands.get(1));
        } else if (name.startsWith("difference in ")) {
            return difference(name.substring("difference in ".length()), binder.all(operands));
        }
        return switch (name) {
            case "and" -> Exprs.and(operands.stream().map(binder::condition).toList());
            case "or" ->
                predicates.anyOf(operands.stream().map(binder::condition).toList());
            case "not" -> typing.call(name, binder.condition(operands.get(0)));
            case "exists" -> Exprs.exists(binder.subquery(operands.get(0)).rows());
            case "between", "between symmetric" -> predicates.between(binder.all(operands), name.endsWith("symmetric"));
            case "overlaps",
                    "contains",
                    "equals",
                    "precedes",
                    "succeeds",
                    "immediately precedes",
                    "immediately succeeds" -> predicates.periods(name, binder.all(operands));
            case "[]" ->
                operands.get(0).getKind() == SqlKind.MAP_VALUE_CONSTRUCTOR
                        ? entry(binder.all(((SqlCall) operands.get(0)).getOperandList()), binder.bind(operands.get(1)))
                        : typing.call(name, binder.all(operands));
            case "translate" -> {
                if (!operands.get(1).toString().matches("(?i)utf-?(8|16)")) {
                    throw Failures.unsupported("a character set other than Unicode");
                }
                yield typing.cast(binder.bind(operands.get(0)), DataType.TEXT);
            }
            case "row" -> Exprs.row(binder.all(operands));
            case "array", "multiset" -> array(call);
            case "." -> field(binder.bind(operands.get(0)), ((SqlIdentifier) operands.get(1)).getSimple());
            case "collate" -> collated(binder.bind(operands.get(0)), (SqlIdentifier) operands.get(1));
            case "/" -> quotient(operands);
            case "+", "-" -> arithmetic(name, binder.all(operands));
            case "extract" -> extract(unit(operands.get(0)), binder.bind(operands.get(1)));
            case "trim" ->
                typing.call(
                        switch (((SqlLiteral) operands.get(0)).getValueAs(SqlTrimFunction.Flag.class)) {
                            case BOTH -> "btrim";
                            case LEADING -> "ltrim";
                            case TRAILING -> "rtrim";
                        },
                        binder.bind(operands.get(2)),
                        binder.bind(operands.get(1)));
            case "floor", "ceil" ->
                operands.size() == 1
                        ? typing.call(name, binder.all(operands))
                        : likeOperand(
                                name.equals("floor") ? "date_trunc" : "date_ceil",
                                unit(operands.get(1)),
                                binder.bind(operands.get(0)));
            case "timestampadd" ->
                arithmetic(
                        "+",
                        List.of(
                                binder.bind(operands.get(2)),
                                new IntervalBinder(binder).times(unit(operands.get(0)), binder.bind(operands.get(1)))));
            case "timestampdiff" ->
                typing.call(
                        name,
                        Typing.text(unit(operands.get(0))),
                        binder.bind(operands.get(1)),
                        binder.bind(operands.get(2)));
            case "within group" -> new JsonBinder(binder).withinGroup(operands.get(0), operands.get(1));
            case "translate3" -> typing.call("translate", binder.all(operands));
            case "default" ->
                throw BindingContext.invalid(
                        "DEFAULT can only be the whole value of a column that is written", "write the value itself");
            default -> typing.call(name, binder.all(operands));
        };
    }

    static String unit(SqlNode node) {
        if (node instanceof FormNode carrier && carrier.form() instanceof Form.Text text) {
            return text.text();
        }
        SqlIntervalQualifier unit = (SqlIntervalQualifier) node;
        String name = Texts.lower(
                (unit.timeFrameName != null
                        ? unit.timeFrameName
                        : unit.getStartUnit().name()));
        // MySQL and JDBC each have a fraction of a second, and they differ.
        return switch (name) {
            case "frac_second" -> "microsecond";
            case "sql_tsi_frac_second" -> "nanosecond";
            default -> name;
        };
    }

    private Expr extract(String unit, Expr value) {
        Expr field = binder.typing().call("extract", Typing.text(unit), value);
        if (!Dates.unit(unit).matches(".*second|epoch|julian")) {
            binder.binding().noteWholeField(field);
        }
        return field;
    }

    /** For floor and ceil, which PostgreSQL lacks, a week begins on Sunday: a day before date_trunc's. */
    private Expr likeOperand(String function, String unit, Expr value) {
        Typing typing = binder.typing();
        if (value.type().is(DataType.Kind.TIME)) {
            Expr onAnyDay = typing.call("+", new Expr.Constant(LocalDate.EPOCH, DataType.DATE), value);
            return typing.cast(likeOperand(function, unit, onAnyDay), value.type());
        }
        Expr day = new Expr.Constant(new Interval(0, 1, 0), DataType.INTERVAL);
        return typing.cast(
                unit.equals("week")
                        ? typing.call("-", typing.call(function, Typing.text(unit), typing.call("+", value, day)), day)
                        : typing.call(function, Typing.text(unit), value),
                value.type());
    }

    private Expr difference(String unit, List<Expr> times) {
        return unit.matches("year|quarter|month")
                ? new IntervalBinder(binder)
                        .times(
                                "month",
                                binder.typing().call("timestampdiff", Typing.text("month"), times.get(1), times.get(0)))
                : binder.typing()
                        .call(
                                "-",
                                times.stream()
                                        .map(time -> time.type().is(DataType.Kind.TIME)
                                                ? time
                                                : binder.typing().cast(time, DataType.TIMESTAMP))
                                        .toList());
    }

    Expr arithmetic(String name, List<Expr> operands) {
        Expr result = binder.typing().call(name, operands);
        boolean staysDate = !binder.binding().isPostgresql()
                && result.type().is(DataType.Kind.TIMESTAMP)
                && operands.stream().anyMatch(operand -> operand.type().is(DataType.Kind.DATE))
                && operands.stream().anyMatch(OperatorBinder::isWholeDays);
        return staysDate ? binder.typing().cast(result, DataType.DATE) : result;
    }

    /** The standard takes 1e0 for a float, so in Hornbeam's dialect its quotients have no zeros at the end. */
    private Expr quotient(List<SqlNode> operands) {
        Expr result = binder.typing().call("/", binder.all(operands));
        return !binder.binding().isPostgresql()
                        && result.type().is(DataType.Kind.NUMERIC)
                        && operands.stream()
                                .anyMatch(operand -> operand instanceof SqlNumericLiteral number && !number.isExact())
                ? binder.typing().call("trim_scale", result)
                : result;
    }

    private static boolean isWholeDays(Expr value) {
        if (value instanceof Expr.Constant constant) {
            return constant.value() instanceof Interval interval && interval.micros() == 0;
        }
        return Exprs.isCall(value, "*")
                && value.arguments().stream().anyMatch(OperatorBinder::isWholeDays)
                && value.arguments().stream()
                        .anyMatch(factor -> Exprs.isCall(factor, "cast")
                                && factor.arguments().get(0).type().isInteger());
    }

    private Expr array(SqlCall call) {
        if (call.getKind() == SqlKind.ARRAY_QUERY_CONSTRUCTOR || call.getKind() == SqlKind.MULTISET_QUERY_CONSTRUCTOR) {
            return binder.valueOf(Expr.Subquery.Kind.ARRAY, call.operand(0));
        } else if (call.operandCount() == 0) {
            throw new InputException(Code.TYPE_MISMATCH, "an empty array needs a type", "write ARRAY[]::integer[]");
        }
        List<Expr> elements = binder.typing().unify(binder.all(call.getOperandList()));
        return Exprs.array(elements, elements.get(0).type());
    }

    /** The value for a key among pairs of keys and values, of which the last counts. */
    private Expr entry(List<Expr> pairs, Expr key) {
        List<Expr> values = binder.typing()
                .unify(IntStream.range(0, pairs.size() / 2)
                        .mapToObj(i -> pairs.get(2 * i + 1))
                        .toList());
        Expr found = new Expr.Constant(null, values.get(0).type());
        for (int i = 0; i < values.size(); i++) {
            found = Exprs.choose(binder.typing().call("=", pairs.get(2 * i), key), values.get(i), found);
        }
        return found;
    }

    static Expr field(Expr row, String name) {
        int position = row.type().alias() == DataType.Alias.ELEMENT
                ? List.of("x", "n").indexOf(Texts.lower(name))
                : name.matches("(?i)f[1-9][0-9]{0,3}") ? Integer.parseInt(name.substring(1)) - 1 : -1;
        if (!row.type().is(DataType.Kind.ROW)
                || position < 0
                || position >= row.type().parts().size()) {
            throw Failures.unsupported("a field of a row other than f1, f2 and so on");
        }
        return Exprs.call(
                name,
                List.of(row),
                row.type().parts().get(position),
                a -> a.list(0).get(position));
    }

    private static Expr collated(Expr text, SqlIdentifier collation) {
        if (!collation.names.get(collation.names.size() - 1).matches("(?i)c|posix|binary|default|ucs_basic")) {
            throw Failures.unsupported("a collation other than \"C\"");
        }
        return text;
    }
}
