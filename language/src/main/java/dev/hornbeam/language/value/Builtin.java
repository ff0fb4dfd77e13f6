package dev.hornbeam.language.value;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Texts;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The functions of the rule language. Each gives null if any argument is null. */
public enum Builtin implements Operation {
    ADD("+", 2, 2, Type.ANY),
    SUBTRACT("-", 2, 2, Type.ANY),
    MULTIPLY("*", 2, 2, Type.ANY),
    DIVIDE("/", 2, 2, Type.ANY),
    MOD("mod", 2, 2, Type.ANY),
    ABS("abs", 1, 1, Type.ANY),
    LEAST("least", 2, 2, Type.ANY),
    GREATEST("greatest", 2, 2, Type.ANY),
    DECIMAL("decimal", 1, 1, Type.DECIMAL),
    CONCAT("concat", 1, Integer.MAX_VALUE, Type.TEXT),
    LENGTH("length", 1, 1, Type.INTEGER),
    LOWER("lower", 1, 1, Type.TEXT),
    UPPER("upper", 1, 1, Type.TEXT),
    SUBSTR("substr", 2, 3, Type.TEXT);

    private final String symbol;
    private final int fewestArguments;
    private final int mostArguments;
    private final Type resultType;

    Builtin(String symbol, int fewestArguments, int mostArguments, Type resultType) {
        this.symbol = symbol;
        this.fewestArguments = fewestArguments;
        this.mostArguments = mostArguments;
        this.resultType = resultType;
    }

    public static Optional<Builtin> named(String symbol) {
        return Arrays.stream(values())
                .filter(builtin -> builtin.symbol.equals(symbol))
                .findFirst();
    }

    public boolean takes(int arguments) {
        return arguments >= fewestArguments && arguments <= mostArguments;
    }

    public boolean isInfix() {
        return compareTo(MOD) <= 0;
    }

    public boolean isArithmetic() {
        return compareTo(DECIMAL) <= 0;
    }

    @Override
    public String symbol() {
        return symbol;
    }

    @Override
    public Type resultType() {
        return resultType;
    }

    @Override
    public boolean needsGuard() {
        return this == DIVIDE || this == MOD || this == SUBSTR;
    }

    @Override
    public Value apply(Value[] arguments) {
        for (Value argument : arguments) {
            if (argument.isNull()) {
                return Value.NULL;
            }
        }
        if (isArithmetic()) {
            return Arithmetic.apply(this, arguments[0], arguments[arguments.length - 1]);
        }
        String text = Comparison.text(arguments[0]);
        return switch (this) {
            case CONCAT -> concat(arguments);
            case LENGTH -> Value.of(Texts.length(text));
            case LOWER -> Value.of(text.toLowerCase(Locale.ROOT));
            case UPPER -> Value.of(text.toUpperCase(Locale.ROOT));
            default ->
                Value.of(
                        arguments.length == 2
                                ? Texts.substring(text, integer(arguments[1]))
                                : Texts.substring(text, integer(arguments[1]), integer(arguments[2])));
        };
    }

    private static Value concat(Value[] parts) {
        StringBuilder joined = new StringBuilder();
        for (Value part : parts) {
            Texts.requireLength(joined.append(Comparison.text(part)).length());
        }
        return Value.of(joined.toString());
    }

    private static long integer(Value value) {
        if (value.canonical() instanceof Value.Int integer) {
            return integer.number();
        }
        throw new InputException(
                Code.TYPE_MISMATCH,
                "substr needs an integer, but was given " + value,
                "write substr(Text, Start, Length)");
    }
}
