package dev.hornbeam.sql.plan;

import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.function.Comparisons;
import dev.hornbeam.sql.function.Temporaries;
import dev.hornbeam.sql.run.Evaluator;
import dev.hornbeam.sql.run.StatementFrame;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns scalar expressions of SQL into the terms and tests of rules. Null or false says that it cannot be done. */
final class HornTerms {
    private static final Map<String, String> INTEGER_OPERATORS = Map.of("+", "+", "-", "-", "*", "*");

    private final Span place;
    private final boolean keepsZeros;
    private final Map<String, Operation> operations = new HashMap<>();

    /** Each variable of an atom in the type of its column, which says how many digits a decimal has. */
    private final Map<Expr, Expr.Variable> declared = new HashMap<>();

    private int temporaries;

    /** Rules drop the zeros at the end of a decimal. With {@code keepsZeros}, what would show that is refused. */
    HornTerms(Span place, boolean keepsZeros) {
        this.place = place;
        this.keepsZeros = keepsZeros;
    }

    Map<String, Operation> operations() {
        return operations;
    }

    boolean losesZeros(DataType type) {
        return keepsZeros && type.equals(DataType.NUMERIC);
    }

    Node atom(String predicate, List<Expr.Variable> columns) {
        columns.forEach(column -> declared.put(column, column));
        return new Node.Compound(predicate, columns.stream().map(this::variable).toList(), 1, place);
    }

    private Node variable(Expr.Variable variable) {
        return new Node.Var("V" + variable.slot(), place);
    }

    boolean addTest(Expr test, Map<Expr, Expr> definitions, List<Node> literals) {
        if (test instanceof Expr.Call call
                && Comparisons.OPERATORS.containsKey(call.routine().name())) {
            Node left = term(call.arguments().get(0), definitions);
            Node right = term(call.arguments().get(1), definitions);
            if (left != null && right != null) {
                return literals.add(operator(call.routine().name().replace("<>", "!="), left, right));
            }
        }
        if ((Exprs.isCall(test, "is null") || Exprs.isCall(test, "is not null"))
                && resolve(test.arguments().get(0), definitions) instanceof Expr.Variable variable
                && variable.type().isStorable()) {
            return literals.add(
                    new Node.Operator(((Expr.Call) test).routine().name(), List.of(variable(variable)), 2, place));
        }
        Node truth = term(test, definitions);
        return truth != null && literals.add(operator("=", truth, new Node.Scalar(new Value.Bool(true), place)));
    }

    /** An argument of a head, for a column of that type. */
    @Nullable
    Node column(Expr value, DataType type, Map<Expr, Expr> definitions, List<Node> literals) {
        Expr defined = resolve(value, definitions);
        return losesZeros(type)
                        && !(defined instanceof Expr.Variable copied
                                && declared.getOrDefault(copied, copied).type().equals(type))
                ? null
                : key(defined, definitions, literals);
    }

    /** A variable or a constant that has the value. */
    @Nullable
    Node key(Expr value, Map<Expr, Expr> definitions, List<Node> literals) {
        Node term = term(value, definitions);
        if (term == null || term.children().isEmpty()) {
            return term;
        }
        Node result = new Node.Var("T" + ++temporaries, place);
        literals.add(operator("=", result, term));
        return result;
    }

    private static Expr resolve(Expr expression, Map<Expr, Expr> definitions) {
        Expr value = expression instanceof Expr.Variable
                ? definitions.get(expression)
                : Exprs.isCall(expression, "same") ? expression.arguments().get(0) : null;
        return value == null ? expression : resolve(value, definitions);
    }

    private @Nullable Node term(Expr written, Map<Expr, Expr> definitions) {
        Expr expression = resolve(written, definitions);
        if (!expression.type().known().isStorable()) {
            return null;
        } else if (expression instanceof Expr.Variable variable) {
            return variable(variable);
        } else if (expression instanceof Expr.Constant constant) {
            return new Node.Scalar(
                    Datums.toValue(constant.value(), constant.type().known()).canonical(), place);
        }
        String symbol = expression instanceof Expr.Call call
                        && call.routine().parameters().equals(List.of(DataType.BIGINT, DataType.BIGINT))
                ? INTEGER_OPERATORS.get(call.routine().name())
                : null;
        if (symbol != null) {
            Node left = term(expression.arguments().get(0), definitions);
            Node right = term(expression.arguments().get(1), definitions);
            return left == null || right == null ? null : operator(symbol, left, right);
        }
        return operation(expression, definitions);
    }

    private @Nullable Node operation(Expr expression, Map<Expr, Expr> definitions) {
        Map<Expr, Expr.Variable> arguments = new LinkedHashMap<>();
        boolean impossible = Exprs.any(expression, part -> {
            if (part instanceof Expr.Variable variable) {
                arguments.putIfAbsent(
                        variable,
                        new Expr.Variable(
                                arguments.size(),
                                declared.getOrDefault(variable, variable).type(),
                                variable.name()));
            }
            return part instanceof Expr.Subquery
                    || (part instanceof Expr.Control control && control.kind() == Expr.Control.Kind.LET)
                    || (part instanceof Expr.Variable && definitions.containsKey(part) && losesZeros(part.type()));
        });
        List<Node> given = arguments.keySet().stream()
                .map(argument -> term(argument, definitions))
                .filter(Objects::nonNull)
                .toList();
        if (impossible || given.size() < arguments.size()) {
            return null;
        }
        String name = "operation " + operations.size();
        operations.put(
                name,
                new Compiled(
                        Exprs.print(expression),
                        ExprCompiler.WITHOUT_SUBQUERIES.compile(Exprs.replace(expression, arguments)),
                        Exprs.types(List.copyOf(arguments.values())),
                        expression.type(),
                        Exprs.mayFail(expression)));
        return new Node.Compound(
                name, given.isEmpty() ? List.of(new Node.Scalar(Value.of(0), place)) : given, 1, place);
    }

    private Node operator(String symbol, Node left, Node right) {
        return new Node.Operator(symbol, List.of(left, right), 2, place);
    }

    private record Compiled(String sql, Evaluator code, List<DataType> types, DataType result, boolean needsGuard)
            implements Operation {
        @Override
        public String symbol() {
            return "sql{" + sql + "}";
        }

        @Override
        public Value apply(Value[] arguments, Meter meter) {
            @Nullable Object[] slots = new Object[types.size()];
            for (int i = 0; i < slots.length; i++) {
                slots[i] = Datums.fromValue(arguments[i], types.get(i));
            }
            Temporaries temporaries = new Temporaries(meter);
            try {
                return Datums.toValue(code.evaluate(new StatementFrame(slots, temporaries)), result.known())
                        .canonical();
            } finally {
                temporaries.release();
            }
        }

        @Override
        public Type resultType() {
            return result.stored().valueType();
        }
    }
}
