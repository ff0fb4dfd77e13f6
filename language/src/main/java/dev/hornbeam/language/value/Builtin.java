package dev.hornbeam.language.value;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.function.Dates;
import dev.hornbeam.language.function.Texts;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The functions of the rule language. All but coalesce and record give null if any argument is null. */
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
    SUBSTR("substr", 2, 3, Type.TEXT),
    TRIM("trim", 1, 2, Type.TEXT),
    REPLACE("replace", 3, 3, Type.TEXT),
    SPLIT_PART("split_part", 3, 3, Type.TEXT),
    TEXT("text", 1, 1, Type.TEXT),
    INTEGER("integer", 1, 1, Type.INTEGER),
    ROUND("round", 1, 2, Type.ANY),
    FLOOR("floor", 1, 1, Type.ANY),
    CEIL("ceil", 1, 1, Type.ANY),
    DATE("date", 1, 1, Type.DATE),
    TIMESTAMP("timestamp", 1, 1, Type.TIMESTAMP),
    YEAR("year", 1, 1, Type.INTEGER),
    MONTH("month", 1, 1, Type.INTEGER),
    DAY("day", 1, 1, Type.INTEGER),
    COALESCE("coalesce", 1, Integer.MAX_VALUE, Type.ANY),
    BAND("band", 2, 2, Type.INTEGER),
    BOR("bor", 2, 2, Type.INTEGER),
    BXOR("bxor", 2, 2, Type.INTEGER),
    BNOT("bnot", 1, 1, Type.INTEGER),
    BSHL("bshl", 2, 2, Type.INTEGER),
    BSHR("bshr", 2, 2, Type.INTEGER),
    BSHRU("bshru", 2, 2, Type.INTEGER),
    RECORD("record", 1, Integer.MAX_VALUE, Type.RECORD),
    /** How many fields a value has, or -1 if it is no record. */
    RECORD_SIZE("record_size", 1, 1, Type.INTEGER),
    /** Of a value, a position from 1, and a size: the field there if the value is a record of that size, and else the value. */
    RECORD_FIELD("record_field", 3, 3, Type.ANY);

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

    public boolean isOnBits() {
        return compareTo(BAND) >= 0 && compareTo(BSHRU) <= 0;
    }

    public boolean isOnRecords() {
        return compareTo(RECORD) >= 0;
    }

    @Override
    public boolean isBuiltIn() {
        return true;
    }

    @Override
    public @Nullable Builtin onSmallIntegers() {
        return (isArithmetic() && this != DECIMAL) || isOnBits() ? this : null;
    }

    /** A text that passes the limit on length ends the query in any order. */
    @Override
    public boolean isTotal() {
        return isOnRecords()
                || this == CONCAT
                || this == LENGTH
                || this == TEXT
                || this == LOWER
                || this == UPPER
                || this == COALESCE;
    }

    /** For a function on bits. One operand is given twice, and a shift must be by 0 to 63. */
    public long onBits(long left, long right) {
        return switch (this) {
            case BAND -> left & right;
            case BOR -> left | right;
            case BXOR -> left ^ right;
            case BNOT -> ~left;
            case BSHL -> left << right;
            case BSHR -> left >> right;
            default -> left >>> right;
        };
    }

    public boolean shifts() {
        return this == BSHL || this == BSHR || this == BSHRU;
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
        return switch (this) {
            case DIVIDE, MOD, SUBSTR, SPLIT_PART, INTEGER, DATE, TIMESTAMP, BSHL, BSHR, BSHRU -> true;
            default -> false;
        };
    }

    @Override
    public Value apply(Value[] arguments, Meter meter) {
        if (this == RECORD) {
            return new RecordValue(arguments.clone());
        }
        for (Value argument : arguments) {
            if (argument.isNull() != (this == COALESCE)) {
                return argument;
            } else if (argument instanceof Value.Text text) {
                meter.spendOnBytes(text.text().length());
            }
        }
        Value first = arguments[0];
        return switch (this) {
            case ADD, SUBTRACT, MULTIPLY, DIVIDE, MOD, ABS, LEAST, GREATEST ->
                Arithmetic.apply(this, first, arguments[arguments.length - 1]);
            case DECIMAL -> new Value.Decimal(Conversions.number(first));
            case INTEGER -> Conversions.integer(first);
            case ROUND, FLOOR, CEIL -> Arithmetic.round(this, first, arguments.length == 1 ? 0 : integer(arguments[1]));
            case DATE -> new Value.Date(Conversions.time(first).toLocalDate());
            case TIMESTAMP -> new Value.Timestamp(Conversions.time(first));
            case YEAR, MONTH, DAY ->
                Value.of(Dates.field(symbol, Conversions.time(first)).longValueExact());
            case COALESCE -> Value.NULL;
            case BAND, BOR, BXOR, BNOT, BSHL, BSHR, BSHRU ->
                Value.of(onBits(integer(first), secondOperand(arguments[arguments.length - 1])));
            case RECORD_SIZE -> Value.of(first instanceof RecordValue whole ? whole.size() : -1);
            case RECORD_FIELD -> field(first, integer(arguments[1]), integer(arguments[2]));
            default -> onText(Comparison.text(first), arguments);
        };
    }

    private long secondOperand(Value value) {
        long number = integer(value);
        if (shifts() && (number < 0 || number >= Long.SIZE)) {
            throw new InputException(Code.OVERFLOW, symbol + " cannot shift by " + number, "shift by 0 to 63 bits");
        }
        return number;
    }

    /** It never fails, so it may run before the test of the record's size does. */
    private static Value field(Value value, long position, long size) {
        return value instanceof RecordValue whole && whole.size() == size && position >= 1 && position <= size
                ? whole.field((int) position - 1)
                : value;
    }

    private Value onText(String text, Value[] arguments) {
        return switch (this) {
            case CONCAT -> concat(arguments);
            case LENGTH -> Value.of(Texts.length(text));
            case LOWER -> Value.of(Texts.lower(text));
            case UPPER -> Value.of(Texts.upper(text));
            case SUBSTR ->
                Value.of(
                        arguments.length == 2
                                ? Texts.substring(text, integer(arguments[1]))
                                : Texts.substring(text, integer(arguments[1]), integer(arguments[2])));
            case TRIM -> {
                String characters = arguments.length == 1 ? " " : Comparison.text(arguments[1]);
                yield Value.of(Texts.trimEnd(Texts.trimStart(text, characters), characters));
            }
            case REPLACE -> Value.of(Texts.replace(text, Comparison.text(arguments[1]), Comparison.text(arguments[2])));
            case SPLIT_PART -> Value.of(Texts.splitPart(text, Comparison.text(arguments[1]), integer(arguments[2])));
            default -> Value.of(text);
        };
    }

    private static Value concat(Value[] parts) {
        StringBuilder joined = new StringBuilder();
        for (Value part : parts) {
            Texts.requireLength(joined.append(Comparison.text(part)).length());
        }
        return Value.of(joined.toString());
    }

    private long integer(Value value) {
        if (value.canonical() instanceof Value.Int integer) {
            return integer.number();
        }
        throw new InputException(
                Code.TYPE_MISMATCH,
                symbol + " needs an integer, but was given " + value,
                "see the list of functions in docs/language.md");
    }
}
