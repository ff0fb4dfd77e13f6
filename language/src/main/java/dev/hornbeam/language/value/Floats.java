package dev.hornbeam.language.value;

import dev.hornbeam.language.function.Texts;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Binary floats as decimals: each is the short decimal that reads back as it. Those that are no decimal stand as numbers beyond the
 * range of a float, so that they keep their order.
 */
public final class Floats {
    private static final BigDecimal INFINITY = BigDecimal.ONE.scaleByPowerOfTen(309);
    private static final BigDecimal NOT_A_NUMBER = BigDecimal.ONE.scaleByPowerOfTen(400);
    private static final BigDecimal MINUS_ZERO =
            BigDecimal.ONE.scaleByPowerOfTen(-400).negate();
    private static final long LARGEST_EXACT = 1L << 53;

    private static final int BEYOND_SUMS = 340;
    private static final int COUNT_DIGITS = 20;

    private Floats() {}

    public static Value valueOf(double number) {
        boolean isNegative = Double.doubleToRawLongBits(number) < 0;
        if (!Double.isFinite(number)) {
            BigDecimal size = Double.isNaN(number) ? NOT_A_NUMBER : INFINITY;
            return new Value.Decimal(isNegative ? size.negate() : size);
        } else if (number == 0 && isNegative) {
            return new Value.Decimal(MINUS_ZERO);
        }
        return number == (long) number && Math.abs(number) <= (double) LARGEST_EXACT
                ? Value.of((long) number)
                : new Value.Decimal(BigDecimal.valueOf(number)).canonical();
    }

    /** What stands for a float in an exact sum: its binary value to many digits, or a power of ten that no sum of others reaches. */
    static Value addend(double number) {
        return new Value.Decimal(
                Double.isFinite(number)
                        ? new BigDecimal(number, new MathContext(60))
                        : BigDecimal.ONE.scaleByPowerOfTen(
                                BEYOND_SUMS + COUNT_DIGITS * (Double.isNaN(number) ? 2 : number < 0 ? 1 : 0)));
    }

    /** The float that a sum of {@link #addend}s stands for. */
    static double ofSum(BigDecimal sum) {
        BigInteger[] counts = sum.movePointLeft(BEYOND_SUMS)
                .setScale(0, RoundingMode.HALF_UP)
                .toBigInteger()
                .divideAndRemainder(BigInteger.TEN.pow(COUNT_DIGITS));
        boolean hasNaN = counts[0].compareTo(BigInteger.TEN.pow(COUNT_DIGITS)) >= 0;
        return hasNaN || (counts[0].signum() != 0 && counts[1].signum() != 0)
                ? Double.NaN
                : counts[0].signum() != 0
                        ? Double.NEGATIVE_INFINITY
                        : counts[1].signum() != 0 ? Double.POSITIVE_INFINITY : sum.doubleValue();
    }

    /** The nearest float. */
    public static double of(Value value) {
        if (value instanceof Value.Int integer) {
            return (double) integer.number();
        }
        BigDecimal decimal = value instanceof Value.Decimal given ? given.decimal() : BigDecimal.ZERO;
        double number = decimal.doubleValue();

        return Double.isInfinite(number) && decimal.abs().compareTo(NOT_A_NUMBER) == 0
                ? Math.copySign(Double.NaN, number)
                : number;
    }

    /** The float that a text begins with, as C reads it, and null if it begins with none. With {@code whole}, nothing may follow. */
    public static @Nullable Value parse(String text, boolean whole) {
        Matcher found = WRITTEN.matcher(text);
        if (!(whole ? found.matches() : found.lookingAt())) {
            return null;
        }
        String digits = Texts.lower(found.group(2));
        double size = digits.startsWith("inf")
                ? Double.POSITIVE_INFINITY
                : digits.equals("nan")
                        ? Double.NaN
                        : Double.parseDouble(digits.startsWith("0x") && !digits.contains("p") ? digits + "p0" : digits);
        return valueOf(Math.copySign(size, found.group(1).equals("-") ? -1 : 1));
    }

    private static final Pattern WRITTEN = Pattern.compile(
            "(?i)\\s*([-+]?)(inf(?:inity)?|nan|0x[0-9a-f]+(?:\\.[0-9a-f]*)?(?:p[-+]?\\d+)?|(?:\\d+\\.?\\d*|\\.\\d+)(?:e[-+]?\\d+)?)");

    /** As C's {@code %f}. */
    public static String fixed(double number) {
        return sign(number)
                + (Double.isFinite(number)
                        ? new BigDecimal(Math.abs(number))
                                .setScale(6, RoundingMode.HALF_EVEN)
                                .toPlainString()
                        : word(number));
    }

    /** As C's {@code %.17g}, which tells any two floats apart. */
    public static String general(double number) {
        if (!Double.isFinite(number)) {
            return sign(number) + word(number);
        }
        BigDecimal rounded =
                new BigDecimal(Math.abs(number), new MathContext(17, RoundingMode.HALF_EVEN)).stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        return sign(number)
                + (exponent >= -4 && exponent < 17
                        ? rounded.toPlainString()
                        : rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                                + String.format(Locale.ROOT, "e%+03d", exponent));
    }

    private static String sign(double number) {
        return Double.doubleToRawLongBits(number) < 0 ? "-" : "";
    }

    private static String word(double number) {
        return Double.isNaN(number) ? "nan" : "inf";
    }
}
