package dev.hornbeam.language.function;

import ch.obermuhlner.math.big.BigDecimalMath;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.function.Function;

/** Decimal arithmetic that keeps as many digits as PostgreSQL's does. */
public final class Decimals {
    /** The most digits that a decimal may have, before and after the point together. */
    public static final int MAX_DIGITS = 1000;

    private static final int LEAST_SIGNIFICANT = 16;
    private static final int GUARD_DIGITS = 12;

    /** PostgreSQL counts a quotient's size in groups of so many digits. */
    private static final int GROUP = 4;

    private Decimals() {}

    public static boolean fits(BigDecimal number) {
        return Math.max((long) number.precision() - number.scale(), 0) + Math.max(number.scale(), 0) <= MAX_DIGITS;
    }

    /** The number with no negative scale. It loses trailing zeros only if it would not fit with them. */
    public static BigDecimal checked(BigDecimal number) {
        BigDecimal kept = fits(number) ? number : number.stripTrailingZeros();
        if (!fits(kept)) {
            throw Failures.overflow("a decimal of " + MAX_DIGITS + " digits");
        }
        return kept.scale() < 0 ? kept.setScale(0) : kept;
    }

    public static BigDecimal divisor(BigDecimal number) {
        if (number.signum() == 0) {
            throw Failures.divisionByZero();
        }
        return number;
    }

    public static BigDecimal divide(BigDecimal left, BigDecimal right) {
        return checked(left.divide(divisor(right), quotientScale(left, right), RoundingMode.HALF_UP));
    }

    public static int quotientScale(BigDecimal left, BigDecimal right) {
        int groups = group(left) - group(right) - (firstGroup(left) <= firstGroup(right) ? 1 : 0);
        return scale(LEAST_SIGNIFICANT - groups * GROUP, left, right);
    }

    public static BigDecimal remainder(BigDecimal left, BigDecimal right) {
        return left.remainder(divisor(right)).setScale(Math.max(left.scale(), right.scale()), RoundingMode.UNNECESSARY);
    }

    public static BigDecimal round(BigDecimal number, long places, RoundingMode mode) {
        return checked(number.setScale((int) Math.max(-2 * MAX_DIGITS, Math.min(2 * MAX_DIGITS, places)), mode));
    }

    public static BigDecimal sqrt(BigDecimal number) {
        if (number.signum() < 0) {
            throw Failures.badValue("a negative number has no square root");
        }
        return sqrt(number, scale(LEAST_SIGNIFICANT - (2 * group(number) + 1), number));
    }

    public static BigDecimal sqrt(BigDecimal number, int scale) {
        return toScale(
                scale,
                exponent(number) / 2.0,
                context -> number.sqrt(new MathContext(context.getPrecision(), RoundingMode.DOWN)));
    }

    public static BigDecimal exp(BigDecimal number) {
        double digits = number.doubleValue() / Math.log(10);
        return toScale(
                scale(LEAST_SIGNIFICANT - (int) Math.max(digits, -MAX_DIGITS), number),
                digits,
                context -> BigDecimalMath.exp(number, context));
    }

    public static BigDecimal ln(BigDecimal number) {
        return toScale(
                scale(LEAST_SIGNIFICANT - exponentOfLn(number), number),
                GROUP,
                context -> BigDecimalMath.log(number, context));
    }

    public static BigDecimal log(BigDecimal base, BigDecimal number) {
        int digits = exponentOfLn(number) - exponentOfLn(base);
        return toScale(
                scale(LEAST_SIGNIFICANT - digits, base, number),
                digits,
                context -> BigDecimalMath.log(number, context)
                        .divide(divisor(BigDecimalMath.log(base, context)), context));
    }

    public static BigDecimal power(BigDecimal base, BigDecimal exponent) {
        boolean whole = exponent.stripTrailingZeros().scale() <= 0;
        if ((base.signum() == 0 && exponent.signum() < 0) || (base.signum() < 0 && !whole)) {
            throw Failures.badValue(base + " has no power " + exponent);
        } else if (base.signum() == 0) {
            return BigDecimal.valueOf(exponent.signum() == 0 ? 1 : 0)
                    .setScale(whole ? scale(LEAST_SIGNIFICANT, base) : LEAST_SIGNIFICANT);
        }
        double digits = BigDecimalMath.log10(base.abs(), MathContext.DECIMAL64)
                .multiply(exponent)
                .doubleValue();
        boolean small = whole && Math.abs(exponent.doubleValue()) <= Integer.MAX_VALUE;
        boolean negative = base.signum() < 0 && exponent.toBigInteger().testBit(0);
        BigDecimal size = toScale(
                small
                        ? scale(LEAST_SIGNIFICANT, base)
                        : scale(LEAST_SIGNIFICANT - (int) Math.max(digits, -MAX_DIGITS), base, exponent),
                digits,
                context -> BigDecimalMath.pow(base.abs(), exponent, context));
        return negative ? size.negate() : size;
    }

    /** {@code digits} is roughly how many the result has before its point. */
    private static BigDecimal toScale(int scale, double digits, Function<MathContext, BigDecimal> compute) {
        if (digits > MAX_DIGITS) {
            throw Failures.overflow("a decimal of " + MAX_DIGITS + " digits");
        }
        return digits < -scale - 2.0
                ? BigDecimal.ZERO.setScale(scale)
                : checked(compute.apply(new MathContext(scale + (int) digits + GUARD_DIGITS))
                        .setScale(scale, RoundingMode.HALF_UP));
    }

    private static int exponentOfLn(BigDecimal number) {
        if (number.signum() <= 0) {
            throw Failures.badValue("only a positive number has a logarithm");
        }
        BigDecimal fromOne = number.subtract(BigDecimal.ONE);
        return fromOne.abs().compareTo(BigDecimal.valueOf(1, 1)) <= 0
                ? exponent(fromOne)
                : (int) Math.log10(Math.abs(
                        BigDecimalMath.log(number, MathContext.DECIMAL32).doubleValue()));
    }

    private static int scale(int wanted, BigDecimal... operands) {
        int scale = Math.max(wanted, 0);
        for (BigDecimal operand : operands) {
            scale = Math.max(scale, operand.scale());
        }
        return Math.min(scale, MAX_DIGITS);
    }

    private static int exponent(BigDecimal number) {
        return number.signum() == 0 ? 0 : number.precision() - number.scale() - 1;
    }

    private static int group(BigDecimal number) {
        return Math.floorDiv(exponent(number), GROUP);
    }

    private static int firstGroup(BigDecimal number) {
        return number.abs().movePointLeft(group(number) * GROUP).intValue();
    }
}
