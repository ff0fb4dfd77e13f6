package dev.hornbeam.souffle.lower;

import static dev.hornbeam.language.value.MachineOperation.BYTE_LENGTH;
import static dev.hornbeam.language.value.MachineOperation.BYTE_SUBSTR;
import static dev.hornbeam.language.value.MachineOperation.FINGERPRINT;
import static dev.hornbeam.language.value.MachineOperation.FLOAT;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_ADD;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_COMPARE;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_DIVIDE;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_MULTIPLY;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_NEGATE;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_OF_BITS;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_POWER;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_SUBTRACT;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_TO_BITS;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_TO_SIGNED;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_TO_TEXT;
import static dev.hornbeam.language.value.MachineOperation.FLOAT_TO_UNSIGNED;
import static dev.hornbeam.language.value.MachineOperation.PARSE_FLOAT;
import static dev.hornbeam.language.value.MachineOperation.PARSE_SIGNED;
import static dev.hornbeam.language.value.MachineOperation.PARSE_UNSIGNED;
import static dev.hornbeam.language.value.MachineOperation.SIGNED;
import static dev.hornbeam.language.value.MachineOperation.TRUTH;
import static dev.hornbeam.language.value.MachineOperation.UNSIGNED;
import static dev.hornbeam.language.value.MachineOperation.UNSIGNED_DIVIDE;
import static dev.hornbeam.language.value.MachineOperation.UNSIGNED_MOD;
import static dev.hornbeam.language.value.MachineOperation.WHOLE_MATCH;
import static dev.hornbeam.language.value.MachineOperation.WRAPPING_ADD;
import static dev.hornbeam.language.value.MachineOperation.WRAPPING_DIVIDE;
import static dev.hornbeam.language.value.MachineOperation.WRAPPING_MOD;
import static dev.hornbeam.language.value.MachineOperation.WRAPPING_MULTIPLY;
import static dev.hornbeam.language.value.MachineOperation.WRAPPING_SUBTRACT;
import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.MachineOperation;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.souffle.lower.Sort.Kind;
import dev.hornbeam.souffle.syntax.Refusals;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Soufflé's functors and constraints, as calls of the functions that compute as it does. */
final class Formulas {
    private static final Map<String, MachineOperation> WRAPPING = Map.of(
            "+", WRAPPING_ADD, "-", WRAPPING_SUBTRACT, "*", WRAPPING_MULTIPLY, "/", WRAPPING_DIVIDE, "%", WRAPPING_MOD);
    private static final Map<String, MachineOperation> ROUNDING = Map.of(
            "+",
            FLOAT_ADD,
            "-",
            FLOAT_SUBTRACT,
            "*",
            FLOAT_MULTIPLY,
            "/",
            FLOAT_DIVIDE,
            "^",
            FLOAT_POWER,
            "negate",
            FLOAT_NEGATE);

    /** The outcomes of {@link MachineOperation#FLOAT_COMPARE} under which each comparison holds. */
    private static final Map<String, Integer> OUTCOMES = Map.of("<", 1, "=", 2, "<=", 3, ">", 4, ">=", 6, "!=", 13);

    private final Span place;

    Formulas(Span place) {
        this.place = place;
    }

    /** {@code kind} is that of its first argument. */
    Node functor(String name, Kind kind, List<Node> arguments) {
        Node first = arguments.get(0);
        Node last = arguments.get(arguments.size() - 1);
        return switch (name) {
            case "cat" -> call(MachineOperation.BYTE_JOIN, call(Builtin.CONCAT, arguments));
            case "strlen" -> call(BYTE_LENGTH, first);
            case "substr" -> call(BYTE_SUBSTR, arguments);
            case "min", "max" ->
                arguments.stream()
                        .map(argument -> kind == Kind.SYMBOL ? call(Builtin.TEXT, argument) : argument)
                        .reduce((left, right) ->
                                call(name.equals("min") ? Builtin.LEAST : Builtin.GREATEST, left, right))
                        .orElseThrow();
            case "to_string" -> kind == Kind.FLOAT ? call(FLOAT_TO_TEXT, first) : call(Builtin.TEXT, first);
            case "to_float" -> call(kind == Kind.SYMBOL ? PARSE_FLOAT : FLOAT, first);
            case "to_number" ->
                call(kind == Kind.SYMBOL ? PARSE_SIGNED : kind == Kind.FLOAT ? FLOAT_TO_SIGNED : SIGNED, first);
            case "to_unsigned" ->
                call(kind == Kind.SYMBOL ? PARSE_UNSIGNED : kind == Kind.FLOAT ? FLOAT_TO_UNSIGNED : UNSIGNED, first);
            default ->
                switch (kind) {
                    case SYMBOL -> functor("cat", kind, arguments);
                    case FLOAT -> call(requireNonNull(ROUNDING.get(name)), arguments);
                    case UNSIGNED -> onUnsigned(name, first, last);
                    default -> onSigned(name, first, last);
                };
        };
    }

    private Node onSigned(String name, Node left, Node right) {
        return switch (name) {
            case "negate" -> call(WRAPPING_SUBTRACT, constant(0), left);
            case "^" -> call(FLOAT_TO_SIGNED, call(FLOAT_POWER, left, right));
            case "bnot" -> call(Builtin.BNOT, left);
            case "band", "bor", "bxor" -> call(Builtin.named(name).orElseThrow(), left, right);
            case "bshl", "bshr", "bshru" ->
                call(Builtin.named(name).orElseThrow(), left, call(Builtin.BAND, right, constant(Long.SIZE - 1)));
            case "lnot" -> call(Builtin.BXOR, call(TRUTH, left), constant(1));
            case "land", "lor", "lxor" ->
                call(Builtin.named("b" + name.substring(1)).orElseThrow(), call(TRUTH, left), call(TRUTH, right));
            default -> call(requireNonNull(WRAPPING.get(name)), left, right);
        };
    }

    private Node onUnsigned(String name, Node left, Node right) {
        return switch (name) {
            case "/" -> call(UNSIGNED_DIVIDE, left, right);
            case "%" -> call(UNSIGNED_MOD, left, right);
            case "^" -> call(FLOAT_TO_UNSIGNED, call(FLOAT_POWER, left, right));
            default ->
                call(UNSIGNED, onSigned(name.equals("bshr") ? "bshru" : name, call(SIGNED, left), call(SIGNED, right)));
        };
    }

    /** The signed number with the same bits. A value that Soufflé holds as a reference has its fingerprint. */
    Node bitsOf(Node value, Kind kind) {
        return kind == Kind.NUMBER
                ? value
                : call(kind == Kind.UNSIGNED ? SIGNED : kind == Kind.FLOAT ? FLOAT_TO_BITS : FINGERPRINT, value);
    }

    /** The value of a kind that has a signed number's bits. */
    Node ofBits(Node bits, Kind kind) {
        if (!kind.type.isNumber()) {
            throw Refusals.of(
                    "a cast to " + kind.id()
                            + " from another kind of value is not supported: it reads Soufflé's own tables",
                    place,
                    "convert it, as with to_string, or keep the value beside its number");
        }
        return kind == Kind.NUMBER ? bits : call(kind == Kind.UNSIGNED ? UNSIGNED : FLOAT_OF_BITS, bits);
    }

    /** Floats compare otherwise than the values that stand for them: the zeros are equal, and NaN is in no order. */
    Node compareFloats(String comparison, Node left, Node right) {
        return compare(
                "!=",
                call(
                        Builtin.BAND,
                        call(FLOAT_COMPARE, left, right),
                        constant(requireNonNull(OUTCOMES.get(comparison)))),
                constant(0));
    }

    Node compare(String comparison, Node left, Node right) {
        return Node.operator(comparison, List.of(left, right), place);
    }

    Node not(Node literal) {
        return Node.operator("not", List.of(literal), place);
    }

    Node either(List<Node> alternatives) {
        return alternatives.size() == 1 ? alternatives.get(0) : Node.operator(";", alternatives, place);
    }

    Node all(Node... literals) {
        return Node.all(List.of(literals), place);
    }

    Node atom(String name, Node... arguments) {
        return atom(name, List.of(arguments));
    }

    Node atom(String name, List<Node> arguments) {
        return Node.compound(name, arguments, place);
    }

    Node aggregate(Aggregate aggregate, Node target, Node body) {
        return atom(aggregate.id(), Node.operator(":", List.of(target, body), place));
    }

    Node constant(long number) {
        return new Node.Scalar(Value.of(number), place);
    }

    Node variable(String name) {
        return new Node.Var(name, place);
    }

    List<Node> variables(String stem, int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(i -> variable(stem + "#" + i))
                .toList();
    }

    Node call(Operation operation, Node... arguments) {
        return call(operation, List.of(arguments));
    }

    /** Constants are worked out now, so that a fact stays a row. What may fail is left for the rule's turn. */
    private Node call(Operation operation, List<Node> arguments) {
        if (operation != WHOLE_MATCH
                && operation != Builtin.CONCAT
                && !operation.needsGuard()
                && arguments.stream().allMatch(Node.Scalar.class::isInstance)) {
            Value[] values = arguments.stream()
                    .map(argument -> ((Node.Scalar) argument).value())
                    .toArray(Value[]::new);
            return new Node.Scalar(operation.apply(values, Meter.NONE).canonical(), place);
        }
        return atom(operation.symbol(), arguments);
    }
}
