package dev.hornbeam.language.value;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.function.Texts;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Functions that compute as C does on a 64-bit machine: integers wrap round, floats round, and a text is its bytes. An unsigned number
 * is held as the number that it stands for, so it sorts and prints like any other, and a float as {@link Floats} says.
 */
public enum MachineOperation implements Operation {
    WRAPPING_ADD(2, Type.INTEGER, Builtin.ADD),
    WRAPPING_SUBTRACT(2, Type.INTEGER, Builtin.SUBTRACT),
    WRAPPING_MULTIPLY(2, Type.INTEGER, Builtin.MULTIPLY),
    WRAPPING_DIVIDE(2, Type.INTEGER, Builtin.DIVIDE),
    WRAPPING_MOD(2, Type.INTEGER, Builtin.MOD),
    /** The low 64 bits of a whole number, as a signed number. */
    SIGNED(1, Type.INTEGER, Builtin.LEAST),
    UNSIGNED(1, Type.DECIMAL, null),
    UNSIGNED_DIVIDE(2, Type.DECIMAL, null),
    UNSIGNED_MOD(2, Type.DECIMAL, null),
    /** 0 for zero, and else 1. */
    TRUTH(1, Type.INTEGER, null),
    FLOAT(1, Type.DECIMAL, null),
    /** 1 or -1: the step that leads from one number towards another. */
    RANGE_STEP(2, Type.INTEGER, null),
    /** Of a start, an end that is left out, and a step: how many steps lead to the last whole number, or -1 if there is none. */
    RANGE_LAST(3, Type.INTEGER, null),
    FLOAT_NEGATE(1, Type.DECIMAL, null),
    FLOAT_ADD(2, Type.DECIMAL, null),
    FLOAT_SUBTRACT(2, Type.DECIMAL, null),
    FLOAT_MULTIPLY(2, Type.DECIMAL, null),
    FLOAT_DIVIDE(2, Type.DECIMAL, null),
    FLOAT_POWER(2, Type.DECIMAL, null),
    /** One bit: 1 if the first is less, 2 if they are equal, 4 if it is greater, and 8 if either is NaN. */
    FLOAT_COMPARE(2, Type.INTEGER, null),
    /** What stands for a float in an exact sum, so that this rounds only once. */
    FLOAT_ADDEND(1, Type.DECIMAL, null),
    FLOAT_OF_SUM(1, Type.DECIMAL, null),
    FLOAT_TO_SIGNED(1, Type.INTEGER, null),
    FLOAT_TO_UNSIGNED(1, Type.DECIMAL, null),
    FLOAT_TO_BITS(1, Type.INTEGER, null),
    FLOAT_OF_BITS(1, Type.DECIMAL, null),
    FLOAT_TO_TEXT(1, Type.TEXT, null),
    PARSE_SIGNED(1, Type.INTEGER, null),
    PARSE_UNSIGNED(1, Type.DECIMAL, null),
    PARSE_FLOAT(1, Type.DECIMAL, null),
    BYTE_LENGTH(1, Type.INTEGER, null),
    /** From a position that counts from 0. A negative length takes the rest. */
    BYTE_SUBSTR(3, Type.TEXT, null),
    /** Makes characters again of the bytes that were cut apart, where they have come together. */
    BYTE_JOIN(1, Type.TEXT, null),
    /** Of a text and a regular expression: 1 if that matches all of it, 0 if not, and -1 if it is malformed. */
    WHOLE_MATCH(2, Type.INTEGER, null),
    /** A number of 62 bits that stands for a value, the same in every run. */
    FINGERPRINT(1, Type.INTEGER, null);

    private static final BigDecimal WORD = new BigDecimal(BigInteger.ONE.shiftLeft(Long.SIZE));

    private final String symbol = name().toLowerCase(Locale.ROOT);
    private final int arity;
    private final Type resultType;
    private final @Nullable Builtin onSmallIntegers;

    MachineOperation(int arity, Type resultType, @Nullable Builtin onSmallIntegers) {
        this.arity = arity;
        this.resultType = resultType;
        this.onSmallIntegers = onSmallIntegers;
    }

    public static Optional<MachineOperation> named(String symbol, int arity) {
        return Arrays.stream(values())
                .filter(each -> each.arity == arity && each.symbol.equals(symbol))
                .findFirst();
    }

    /** The unsigned number that has these bits. */
    public static Value unsigned(long bits) {
        return bits >= 0
                ? Value.of(bits)
                : new Value.Decimal(BigDecimal.valueOf(bits).add(WORD)).canonical();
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
    public boolean isBuiltIn() {
        return true;
    }

    @Override
    public @Nullable Builtin onSmallIntegers() {
        return onSmallIntegers;
    }

    @Override
    public boolean needsGuard() {
        return switch (this) {
            case WRAPPING_DIVIDE,
                    WRAPPING_MOD,
                    UNSIGNED_DIVIDE,
                    UNSIGNED_MOD,
                    PARSE_SIGNED,
                    PARSE_UNSIGNED,
                    PARSE_FLOAT -> true;
            default -> false;
        };
    }

    @Override
    public boolean isTotal() {
        return !needsGuard();
    }

    @Override
    public Value apply(Value[] arguments, Meter meter) {
        for (Value argument : arguments) {
            if (argument.isNull()) {
                return argument;
            } else if (argument instanceof Value.Text text) {
                meter.spendOnBytes(text.text().length());
            }
        }
        Value first = arguments[0];
        Value last = arguments[arguments.length - 1];
        return switch (this) {
            case WRAPPING_ADD -> Value.of(bits(first) + bits(last));
            case WRAPPING_SUBTRACT -> Value.of(bits(first) - bits(last));
            case WRAPPING_MULTIPLY -> Value.of(bits(first) * bits(last));
            case WRAPPING_DIVIDE -> Value.of(bits(first) / divisor(first, last));
            case WRAPPING_MOD -> Value.of(bits(first) % divisor(first, last));
            case SIGNED -> Value.of(bits(first));
            case UNSIGNED -> unsigned(bits(first));
            case UNSIGNED_DIVIDE -> unsigned(Long.divideUnsigned(bits(first), divisor(first, last)));
            case UNSIGNED_MOD -> unsigned(Long.remainderUnsigned(bits(first), divisor(first, last)));
            case TRUTH -> Value.of(bits(first) == 0 ? 0 : 1);
            case RANGE_STEP -> Value.of(ValueOrder.compare(first, last) <= 0 ? 1 : -1);
            case RANGE_LAST -> lastStep(decimal(arguments[1]).subtract(decimal(first)), decimal(last));
            case FLOAT_OF_SUM -> Floats.valueOf(Floats.ofSum(decimal(first)));
            case BYTE_JOIN -> Value.of(CTexts.rejoined(Comparison.text(first)));
            case FLOAT_OF_BITS -> Floats.valueOf(Double.longBitsToDouble(bits(first)));
            case PARSE_SIGNED, PARSE_UNSIGNED, PARSE_FLOAT -> parse(Comparison.text(first));
            case BYTE_LENGTH -> Value.of(CTexts.bytes(Comparison.text(first)).length());
            case BYTE_SUBSTR -> Value.of(CTexts.substring(Comparison.text(first), bits(arguments[1]), bits(last)));
            case WHOLE_MATCH -> Value.of(CTexts.match(Comparison.text(first), Comparison.text(last), meter));
            case FINGERPRINT -> Value.of(CTexts.fingerprint(Comparison.text(first), meter));
            default -> onFloats(Floats.of(first), Floats.of(last));
        };
    }

    private Value onFloats(double left, double right) {
        return switch (this) {
            case FLOAT_NEGATE -> Floats.valueOf(-left);
            case FLOAT_ADD -> Floats.valueOf(left + right);
            case FLOAT_SUBTRACT -> Floats.valueOf(left - right);
            case FLOAT_MULTIPLY -> Floats.valueOf(left * right);
            case FLOAT_DIVIDE -> Floats.valueOf(left / right);
            case FLOAT_POWER -> Floats.valueOf(Math.pow(left, right));
            case FLOAT_COMPARE -> Value.of(left < right ? 1 : left == right ? 2 : left > right ? 4 : 8);
            case FLOAT_ADDEND -> Floats.addend(left);
            case FLOAT_TO_SIGNED -> Value.of(truncated(left));
            case FLOAT_TO_UNSIGNED ->
                unsigned(left >= 0x1p63 ? truncated(left - 0x1p63) ^ Long.MIN_VALUE : truncated(left));
            case FLOAT_TO_BITS -> Value.of(Double.doubleToRawLongBits(left));
            case FLOAT_TO_TEXT -> Value.of(Floats.fixed(left));
            default -> Floats.valueOf(left);
        };
    }

    /** A step of zero gives the start alone. */
    private static Value lastStep(BigDecimal distance, BigDecimal step) {
        if (distance.signum() == 0 || step.signum() == 0) {
            return Value.of(distance.signum() == 0 ? -1 : 0);
        }
        return Value.of(distance.divide(step, 0, RoundingMode.CEILING)
                        .max(BigDecimal.ZERO)
                        .min(BigDecimal.valueOf(Long.MAX_VALUE))
                        .longValue()
                - 1);
    }

    /** C leaves a float that does not fit undefined. This is what x86-64 gives. */
    private static long truncated(double number) {
        return number < 0x1p63 ? (long) number : Long.MIN_VALUE;
    }

    private static long bits(Value value) {
        // What is no number is the field of a record that its rule is about to rule out.
        return value instanceof Value.Int integer
                ? integer.number()
                : value instanceof Value.Decimal number ? number.decimal().longValue() : 0;
    }

    private static BigDecimal decimal(Value value) {
        return value instanceof Value.Numeric number ? number.decimal() : BigDecimal.ZERO;
    }

    private static long divisor(Value dividend, Value value) {
        if (bits(value) == 0) {
            throw new InputException(
                    Code.DIVISION_BY_ZERO,
                    "division of " + dividend + " by zero",
                    "add a test that the divisor is not 0; it runs first wherever it stands");
        }
        return bits(value);
    }

    private Value parse(String text) {
        Value number =
                this == PARSE_FLOAT ? Floats.parse(text, false) : CTexts.integer(text, this == PARSE_UNSIGNED, false);
        if (number == null) {
            throw new InputException(
                    Code.TYPE_MISMATCH,
                    "the text " + Notations.ofText(Texts.left(text, 100)) + " is no number of its type",
                    "add a test that lets only numbers through");
        }
        return number;
    }
}
