package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.MachineOperation;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.RecordValue;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Turns the syntax of the terms and expressions of one sentence into values, and remembers where each stood. */
final class ExpressionReader {
    private static final List<String> FUNCTIONS = Arrays.stream(Builtin.values())
            .filter(builtin -> !builtin.isInfix() && !builtin.isOnRecords())
            .map(Builtin::symbol)
            .toList();

    final Map<Object, Span> places = new HashMap<>();

    /** How often each variable that the user named was written. */
    final Map<Variable, Integer> uses = new LinkedHashMap<>();

    private final Checker.Given given;
    private int anonymous;

    ExpressionReader(Checker.Given given) {
        this.given = given;
    }

    <T> T placed(T part, Node node) {
        places.putIfAbsent(part, node.span());
        return part;
    }

    Variable fresh(Node node) {
        return placed(new Variable("_", ++anonymous), node);
    }

    Expression read(Node node) {
        if (node instanceof Node.Scalar scalar) {
            return new Constant(scalar.value());
        } else if (node instanceof Node.Var named) {
            Variable variable = named.name().equals("_") ? fresh(node) : placed(new Variable(named.name()), node);
            uses.merge(variable, 1, Integer::sum);
            return variable;
        } else if (node instanceof Node.Parameter parameter) {
            return new Constant(valueOf(parameter));
        } else if (isTime(node)) {
            return new Constant(time((Node.Compound) node));
        }
        Operation operation = node instanceof Node.Bracketed list && !list.hasTail() ? Builtin.RECORD : operation(node);
        List<Expression> arguments = node.children().stream().map(this::read).toList();
        if (operation == Builtin.RECORD && arguments.stream().allMatch(Constant.class::isInstance)) {
            return new Constant(new RecordValue(
                    arguments.stream().map(field -> ((Constant) field).value()).toArray(Value[]::new)));
        }
        return placed(
                arguments.size() > 2 && isFolded(operation)
                        ? arguments.stream()
                                .reduce((left, right) -> new Call(operation, List.of(left, right)))
                                .orElseThrow()
                        : new Call(operation, arguments),
                node);
    }

    /** Whether it is a value that is written out. */
    static boolean isConstant(Node node) {
        return node instanceof Node.Scalar
                || node instanceof Node.Parameter
                || isTime(node)
                || (node instanceof Node.Bracketed list
                        && !list.hasTail()
                        && list.children().stream().allMatch(ExpressionReader::isConstant));
    }

    private static boolean isFolded(Operation operation) {
        return operation == Builtin.LEAST || operation == Builtin.GREATEST;
    }

    /** Whether it is a date or a timestamp that is written out, and not one that is computed. */
    static boolean isTime(Node node) {
        return node instanceof Node.Compound call
                && (call.name().equals("date") || call.name().equals("timestamp"))
                && call.children().stream()
                        .allMatch(text -> text instanceof Node.Scalar
                                || text instanceof Node.Parameter
                                || isTime(text)
                                || text.isOperator("-"));
    }

    private Value valueOf(Node.Parameter parameter) {
        Value value = given.parameters().get(parameter.name());
        if (value == null) {
            throw new InputException(
                    Code.MISSING_PARAMETER,
                    parameter.span(),
                    "the parameter $" + parameter.name() + " has no value",
                    "give it one with --param " + parameter.name() + "=VALUE, or under \"params\" over HTTP");
        }
        return value;
    }

    private Value time(Node.Compound call) {
        boolean isDate = call.name().equals("date");
        if (call.children().size() == 1 && read(call.children().get(0)) instanceof Constant text) {
            String written = text.value().toString();
            Optional<Value> time = isDate
                    ? Times.date(written)
                            .or(() -> Times.timestamp(written)
                                    .map(moment -> Builtin.DATE.apply(new Value[] {moment}, Meter.NONE)))
                    : Times.timestamp(written);
            if (time.isPresent()) {
                return time.get();
            }
        }
        throw new InputException(
                Code.SYNTAX,
                call.span(),
                "this is not a valid " + call.name(),
                isDate ? "write it as date(\"2026-01-31\")" : "write it as timestamp(\"2026-01-31 10:00:00\")");
    }

    private Operation operation(Node node) {
        if (node instanceof Node.Operator operator) {
            return Builtin.named(operator.symbol())
                    .orElseThrow(() -> new InputException(
                            Code.SYNTAX,
                            node.span(),
                            "expected a value or arithmetic here",
                            "make this a literal of the body"));
        } else if (!(node instanceof Node.Compound)) {
            throw functionSymbol(
                    node,
                    "a list with a tail cannot stand in a database rule",
                    "write a record, such as [Head, Tail], or store one row for each element");
        }
        String name = node.functor().orElseThrow();
        int count = node.children().size();
        Operation supplied = given.operations()
                .getOrDefault(name, MachineOperation.named(name, count).orElse(null));
        if (supplied != null) {
            return supplied;
        } else if (count == 2 && (name.equals("min") || name.equals("max"))) {
            return name.equals("min") ? Builtin.LEAST : Builtin.GREATEST;
        } else if (Aggregate.named(name).isPresent()) {
            throw new InputException(
                    Code.BAD_AGGREGATE,
                    node.span(),
                    name + (name.endsWith("_by") ? " takes a value and a key" : " takes one argument")
                            + ", and stands alone as an argument of a rule's head",
                    "in a body, say what it ranges over, as in N = " + name + "("
                            + (name.endsWith("_by") ? "X, K" : "X") + " : p(G, X))");
        }
        Builtin builtin = Builtin.named(name)
                .orElseThrow(() -> functionSymbol(
                        node,
                        name + " is not a built-in function, and database rules have no function symbols",
                        Spelling.suggest(name, FUNCTIONS, "the functions are " + String.join(", ", FUNCTIONS))));
        if (!builtin.takes(count) && !(isFolded(builtin) && count > 2 && count <= Parser.MAX_DEPTH)) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    node.span(),
                    name + " cannot take " + count + " arguments",
                    "see the list of functions in docs/language.md");
        }
        return builtin;
    }

    private static InputException functionSymbol(Node node, String message, String remedy) {
        return new InputException(
                Code.FUNCTION_SYMBOL,
                node.span(),
                message,
                remedy + "\n        (nested terms are for hornbeam prove, not for the database)");
    }
}
