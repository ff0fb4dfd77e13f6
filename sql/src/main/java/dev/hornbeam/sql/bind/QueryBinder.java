package dev.hornbeam.sql.bind;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.tree.FormNode;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSetOperator;
import org.apache.calcite.sql.SqlWith;
import org.jspecify.annotations.Nullable;

/** Binds queries: WITH, set operations, VALUES, and the ORDER BY and LIMIT after them. */
record QueryBinder(BindingContext binding) {
    /** The whole statement, which alone may write. A write that returns nothing has no fields. */
    Bound statement(SqlNode root) {
        Scope scope = Scope.EMPTY;
        SqlNode body = root;
        if (root instanceof SqlWith with) {
            scope = new WithBinder(binding, scope, true).bind(with.withList);
            body = with.body;
        }
        return writeOrQuery(body, scope);
    }

    Bound writeOrQuery(SqlNode node, Scope scope) {
        Form.Change change = Form.of(node, Form.Change.class);
        return change == null
                ? bind(node, scope)
                : binding.at(node, () -> new ChangeBinder(binding, change.target(), scope).bind(change));
    }

    Bound bind(SqlNode node, Scope scope) {
        return binding.at(node, () -> unplaced(node, scope));
    }

    private Bound unplaced(SqlNode node, Scope scope) {
        Form form = node instanceof FormNode carrier ? carrier.form() : null;
        if (node instanceof SqlWith with) {
            return bind(with.body, new WithBinder(binding, scope, false).bind(with.withList));
        } else if (form instanceof Form.Select select) {
            return new SelectBinder(binding, select, scope).bind(List.of()).rows();
        } else if (form instanceof Form.Ordered ordered) {
            return ordered(ordered, scope);
        } else if (node.getKind() == SqlKind.VALUES) {
            ExprBinder binder = new ExprBinder(binding, scope.with(List.of()));
            return values(((SqlCall) node)
                    .getOperandList().stream()
                            .map(row -> binder.all(((SqlCall) row).getOperandList()))
                            .toList());
        } else if (node.isA(SqlKind.SET_QUERY)) {
            return combined((SqlCall) node, scope);
        } else if (form instanceof Form.Change) {
            throw Failures.unsupported("a write that is neither the statement nor in its first WITH");
        }
        throw new InputException(Code.SYNTAX, "expected a query", "begin it with SELECT, VALUES or WITH");
    }

    Bound values(List<List<Expr>> rows) {
        int width = rows.get(0).size();
        rows.forEach(row -> BindingContext.requireWidth(row.size(), width));
        List<List<Expr>> columns = IntStream.range(0, width)
                .mapToObj(i -> rows.size() == 1
                        ? List.of(rows.get(0).get(i))
                        : binding.typing.unify(
                                rows.stream().map(row -> row.get(i)).toList()))
                .toList();
        List<Expr.Variable> variables = IntStream.range(0, width)
                .mapToObj(i -> binding.variable(columns.get(i).get(0).type(), "column" + (i + 1)))
                .toList();
        Rel values = new Rel.Values(
                IntStream.range(0, rows.size())
                        .mapToObj(row ->
                                columns.stream().map(column -> column.get(row)).toList())
                        .toList(),
                variables);
        return new Bound(
                values,
                IntStream.range(0, width)
                        .mapToObj(i -> new Field(
                                "", Labels.unnamed(i), variables.get(i).name(), variables.get(i), false))
                        .toList());
    }

    static boolean isAll(SqlCall operation) {
        return ((SqlSetOperator) operation.getOperator()).isAll();
    }

    private Bound combined(SqlCall operation, Scope scope) {
        Rel.SetOperation.Kind kind =
                Rel.SetOperation.Kind.valueOf(operation.getKind().name());
        Deque<SqlNode> operands = new ArrayDeque<>(operation.getOperandList());
        // A long chain of unions is one operation, and so needs no deep stack.
        while (kind == Rel.SetOperation.Kind.UNION
                && operands.getFirst() instanceof SqlCall inner
                && inner.getOperator().equals(operation.getOperator())) {
            operands.removeFirst();
            operands.addFirst(inner.operand(1));
            operands.addFirst(inner.operand(0));
        }
        List<Bound> branches = new ArrayList<>(
                operands.stream().map(operand -> bind(operand, scope)).toList());
        if (!isAll(operation) && kind != Rel.SetOperation.Kind.UNION) {
            return combine(kind, branches, QueryBinder::distinct);
        }
        Bound all = combine(kind, branches, UnaryOperator.identity());
        return isAll(operation) ? all : distinct(all);
    }

    /** {@code first} is applied to the first branch, once it has its final types. */
    Bound combine(Rel.SetOperation.Kind kind, List<Bound> branches, UnaryOperator<Bound> first) {
        int width = branches.get(0).fields().size();
        branches.forEach(branch -> BindingContext.requireWidth(branch.fields().size(), width));
        List<DataType> types = IntStream.range(0, width)
                .mapToObj(i ->
                        branches.stream().map(branch -> branch.definitionOf(i)).toList())
                .map(values -> binding.typing.holding(
                        binding.typing.common(Exprs.types(values)).known(), values))
                .toList();
        List<Bound> converted = new ArrayList<>(
                branches.stream().map(branch -> binding.convert(branch, types)).toList());
        converted.set(0, first.apply(converted.get(0)));
        List<Expr.Variable> columns = binding.copies(converted.get(0).query().columns());
        return branches.get(0)
                .on(
                        new Rel.SetOperation(
                                kind, converted.stream().map(Bound::query).toList(), columns),
                        columns);
    }

    static Bound distinct(Bound query) {
        return query.over(new Rel.Distinct(query.rows(), query.values(), true));
    }

    private Bound ordered(Form.Ordered ordered, Scope scope) {
        Form.Select select = Form.of(ordered.query(), Form.Select.class);
        SelectBinder.Sorted sorted = select != null
                ? new SelectBinder(binding, select, scope).bind(ordered.order())
                : new SelectBinder(binding, bind(ordered.query(), scope), scope).bind(ordered.order());
        if (ordered.offset() == null && ordered.count() == null) {
            return sorted.rows();
        } else if (ordered.withTies() && sorted.keys().isEmpty()) {
            throw BindingContext.invalid("WITH TIES needs an ORDER BY", "add one, or write ONLY");
        }
        return sorted.rows()
                .over(limited(sorted.rows().rows(), ordered, ordered.withTies() ? sorted.keys() : List.of(), scope));
    }

    Rel limited(Rel rows, Form.Ordered ordered, List<Expr> ties, Scope scope) {
        ExprBinder binder = new ExprBinder(binding, scope.with(List.of()));
        Function<@Nullable SqlNode, Expr> amount = node -> node == null
                ? new Expr.Constant(null, DataType.BIGINT)
                : binding.typing.cast(binder.bind(node), DataType.BIGINT);
        return new Rel.Limit(rows, amount.apply(ordered.offset()), amount.apply(ordered.count()), ties);
    }
}
