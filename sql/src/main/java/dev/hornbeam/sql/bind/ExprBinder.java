package dev.hornbeam.sql.bind;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.SortKey;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.tree.FormNode;
import dev.hornbeam.sql.type.DataType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.jspecify.annotations.Nullable;

/** Binds scalar expressions in one scope. */
record ExprBinder(BindingContext binding, Scope scope) {
    Expr bind(SqlNode node) {
        return binding.at(node, () -> unplaced(node));
    }

    List<Expr> all(List<SqlNode> nodes) {
        return nodes.stream().map(this::bind).toList();
    }

    /** True where none is written. */
    Expr condition(@Nullable SqlNode node) {
        return node == null ? Exprs.TRUE : binding.at(node, () -> typing().truth(bind(node)));
    }

    Typing typing() {
        return binding.typing;
    }

    Bound subquery(SqlNode query) {
        return new QueryBinder(binding).bind(query, scope).named("", List.of());
    }

    static boolean isQuery(SqlNode node) {
        return node.isA(SqlKind.QUERY);
    }

    private Expr unplaced(SqlNode node) {
        if (node instanceof SqlIdentifier name) {
            return column(name);
        } else if (node instanceof SqlLiteral literal) {
            return literal(literal);
        } else if (node instanceof SqlDynamicParam parameter) {
            return binding.parameter(parameter.getIndex());
        } else if (isQuery(node)) {
            return valueOf(Expr.Subquery.Kind.SCALAR, node);
        } else if (node instanceof FormNode carrier) {
            return form(carrier.form());
        } else if (node instanceof SqlCall call) {
            return new OperatorBinder(this).bind(call);
        }
        throw Failures.unsupported("this kind of expression");
    }

    /** The query has one column, except that in Hornbeam's dialect several make an array of rows. */
    Expr valueOf(Expr.Subquery.Kind kind, SqlNode node) {
        Bound query = subquery(node);
        if (kind != Expr.Subquery.Kind.ARRAY || binding.isPostgresql()) {
            BindingContext.requireWidth(query.fields().size(), 1);
        }
        Expr value = query.fields().size() == 1 ? query.values().get(0) : Exprs.row(query.values());
        return new Expr.Subquery(
                kind,
                query.rows(),
                value,
                kind == Expr.Subquery.Kind.ARRAY ? value.type().array() : value.type());
    }

    static String qualifier(SqlIdentifier name) {
        return String.join(".", name.names.subList(0, name.names.size() - 1));
    }

    private Expr column(SqlIdentifier name) {
        String table = qualifier(name);
        String last = name.names.get(name.names.size() - 1);
        Optional<Expr> found = name.isStar() ? Optional.empty() : scope.column(table, last);
        List<Field> row =
                found.isPresent() ? List.of() : scope.table(name.isStar() ? table : String.join(".", name.names));
        return found.or(() -> row.isEmpty()
                        ? Optional.empty()
                        : Optional.of(Exprs.row(row.stream().map(Field::value).toList())))
                .or(() -> table.isEmpty()
                        ? SessionFunctions.withoutParentheses(Texts.lower(last), binding)
                        : Optional.empty())
                .orElseThrow(() -> scope.noSuchColumn(table, last));
    }

    private Expr literal(SqlLiteral literal) {
        if (literal instanceof SqlNumericLiteral number) {
            BigDecimal value = number.getValueAs(BigDecimal.class);
            return number.isExact()
                            && value.scale() == 0
                            && value.unscaledValue().bitLength() < Long.SIZE
                    ? Typing.integer(value.longValue())
                    : new Expr.Constant(value.setScale(Math.max(0, value.scale())), DataType.NUMERIC);
        }
        return switch (literal.getTypeName()) {
            case NULL -> new Expr.Constant(null, DataType.UNKNOWN);
            case BOOLEAN -> new Expr.Constant(literal.getValue(), DataType.BOOLEAN);
            case CHAR -> new Expr.Constant(literal.getValueAs(String.class), DataType.UNKNOWN);
            case DATE, TIME, TIMESTAMP ->
                typing().cast(
                                new Expr.Constant(
                                        requireNonNull(literal.getValue()).toString(), DataType.UNKNOWN),
                                new DataType(DataType.Kind.valueOf(
                                        literal.getTypeName().name())));
            default -> throw Failures.unsupported("this kind of constant");
        };
    }

    private Expr form(Form form) {
        if (form instanceof Form.Text text) {
            return new Expr.Constant(text.text(), DataType.UNKNOWN);
        } else if (form instanceof Form.Cast cast
                && cast.operand() instanceof SqlCall call
                && call.getOperator().getName().startsWith("difference in ")
                && Typing.named(cast.type()).isNumber()) {
            return typing().cast(
                            typing().call(
                                            "timestampdiff",
                                            Typing.text(Texts.splitPart(
                                                    call.getOperator().getName(), " ", -1)),
                                            bind(call.operand(1)),
                                            bind(call.operand(0))),
                            cast.type());
        } else if (form instanceof Form.Cast cast) {
            return cast.type().array() && cast.operand().getKind() == SqlKind.ARRAY_VALUE_CONSTRUCTOR
                    ? arrayOf(
                            ((SqlCall) cast.operand()).getOperandList(),
                            Typing.named(cast.type()).element())
                    : typing().cast(bind(cast.operand()), cast.type());
        } else if (form instanceof Form.IntervalOf interval) {
            return new IntervalBinder(this).bind(interval);
        } else if (form instanceof Form.Quantified quantified) {
            return new Predicates(this).quantified(quantified);
        } else if (form instanceof Form.Case choice) {
            return choice.operand() == null
                    ? choice(choice, this::condition)
                    : binding.let(
                            bind(choice.operand()),
                            operand -> choice(choice, test -> new Predicates(this).compare("=", operand, bind(test))));
        }
        return new CallBinder(this).bind((Form.FunctionCall) form);
    }

    private Expr arrayOf(List<SqlNode> elements, DataType type) {
        return Exprs.array(
                all(elements).stream()
                        .map(element -> typing().cast(element, type))
                        .toList(),
                type);
    }

    private Expr choice(Form.Case choice, Function<SqlNode, Expr> test) {
        List<Expr> results = new ArrayList<>(
                all(choice.arms().stream().map(Form.When::result).toList()));
        results.add(choice.otherwise() == null ? new Expr.Constant(null, DataType.UNKNOWN) : bind(choice.otherwise()));
        Iterator<Expr> unified = typing().unify(results).iterator();
        List<Expr> parts = new ArrayList<>();
        for (Form.When arm : choice.arms()) {
            parts.add(Exprs.or(arm.tests().stream().map(test).toList()));
            parts.add(unified.next());
        }
        parts.add(unified.next());
        return new Expr.Control(Expr.Control.Kind.CASE, parts, parts.get(1).type());
    }

    /** An item of ORDER BY. Nulls count as greater than all else, unless it says otherwise. */
    static SortKey sortKey(SqlNode item, Function<SqlNode, Expr> value) {
        SqlKind nulls = item.getKind();
        SqlNode directed =
                nulls == SqlKind.NULLS_FIRST || nulls == SqlKind.NULLS_LAST ? ((SqlCall) item).operand(0) : item;
        boolean descending = directed.getKind() == SqlKind.DESCENDING;
        return new SortKey(
                value.apply(descending ? ((SqlCall) directed).operand(0) : directed),
                descending,
                nulls == SqlKind.NULLS_FIRST || (descending && nulls != SqlKind.NULLS_LAST));
    }
}
