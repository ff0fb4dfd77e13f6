package dev.hornbeam.language.value;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Dates;
import dev.hornbeam.language.function.Decimals;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.LocalDate;

/** Exact arithmetic: integers never wrap round, and only a decimal division rounds, to 34 digits. */
final class Arithmetic {
    private Arithmetic() {}

    /** An operation on one number is given it twice. */
    static Value apply(Builtin operation, Value left, Value right) {
        boolean numbers = left instanceof Value.Numeric && right instanceof Value.Numeric;
        if (!numbers
                && (operation == Builtin.LEAST || operation == Builtin.GREATEST)
                && ValueOrder.comparable(left, right)) {
            return (ValueOrder.compare(left, right) < 0) == (operation == Builtin.LEAST) ? left : right;
        } else if (operation == Builtin.ADD && right instanceof Value.Date && left instanceof Value.Numeric) {
            return apply(operation, right, left);
        } else if (left instanceof Value.Date date && (operation == Builtin.ADD || operation == Builtin.SUBTRACT)) {
            return onDate(operation, date.day(), right);
        }
        BigDecimal divisor = operation.needsGuard() ? number(operation, right) : BigDecimal.ONE;
        if (divisor.signum() == 0) {
            throw new InputException(
                    Code.DIVISION_BY_ZERO,
                    "division by zero in " + left + " " + operation.symbol() + " " + right,
                    "add a test that the divisor is not 0; it runs first wherever it stands");
        }
        if (left instanceof Value.Int a && right instanceof Value.Int b) {
            try {
                return Value.of(onIntegers(operation, a.number(), b.number()));
            } catch (ArithmeticException overflow) {
                throw new InputException(
                        Code.OVERFLOW,
                        "integer overflow: " + describe(operation, left, right) + " does not fit in 64 bits",
                        "compute in decimals, as in decimal(X) + 1, or add a test that bounds the numbers");
            }
        }
        BigDecimal result = onDecimals(operation, number(operation, left), number(operation, right));
        if (!Value.fits(result) && !Value.fits(result.stripTrailingZeros())) {
            throw new InputException(
                    Code.OVERFLOW,
                    "decimal overflow: the result of " + operation.symbol() + " has over " + Value.MAX_DIGITS
                            + " digits",
                    "add a test that bounds the numbers");
        }
        return new Value.Decimal(result);
    }

    /** A half goes away from zero. */
    static Value round(Builtin operation, Value value, long places) {
        RoundingMode mode = operation == Builtin.ROUND
                ? RoundingMode.HALF_UP
                : operation == Builtin.FLOOR ? RoundingMode.FLOOR : RoundingMode.CEILING;
        Value rounded = new Value.Decimal(Decimals.round(number(operation, value), places, mode));
        return value instanceof Value.Int ? rounded.canonical() : rounded;
    }

    private static Value onDate(Builtin operation, LocalDate day, Value other) {
        if (other.canonical() instanceof Value.Int days) {
            return new Value.Date(Dates.plusDays(day, operation == Builtin.ADD ? days.number() : -days.number()));
        } else if (other instanceof Value.Date earlier && operation == Builtin.SUBTRACT) {
            return Value.of(day.toEpochDay() - earlier.day().toEpochDay());
        }
        throw new InputException(
                Code.TYPE_MISMATCH,
                day + " " + operation.symbol() + " " + other + " has no meaning",
                "add a whole number of days to a date, or take one date from another");
    }

    private static long onIntegers(Builtin operation, long left, long right) {
        return switch (operation) {
            case ADD -> Math.addExact(left, right);
            case SUBTRACT -> Math.subtractExact(left, right);
            case MULTIPLY -> Math.multiplyExact(left, right);
            case DIVIDE -> right == -1 ? Math.negateExact(left) : left / right;
            case MOD -> left % right;
            case ABS -> Math.absExact(left);
            case LEAST -> Math.min(left, right);
            default -> Math.max(left, right);
        };
    }

    private static BigDecimal onDecimals(Builtin operation, BigDecimal left, BigDecimal right) {
        return switch (operation) {
            case ADD -> left.add(right);
            case SUBTRACT -> left.subtract(right);
            case MULTIPLY -> left.multiply(right);
            case DIVIDE -> left.divide(right, MathContext.DECIMAL128);
            case MOD -> left.remainder(right);
            case ABS -> left.abs();
            case LEAST -> left.min(right);
            default -> left.max(right);
        };
    }

    private static BigDecimal number(Builtin operation, Value value) {
        if (value instanceof Value.Numeric number) {
            return number.decimal();
        }
        throw new InputException(
                Code.TYPE_MISMATCH,
                operation.symbol() + " needs numbers, but was given the "
                        + value.type().id() + " " + value,
                "keep only numbers in that column, or join text with concat");
    }

    private static String describe(Builtin operation, Value left, Value right) {
        return operation.isInfix()
                ? left + " " + operation.symbol() + " " + right
                : operation.symbol() + "(" + left + ")";
    }
}
