package dev.hornbeam.language.function;

import java.math.BigInteger;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.DoubleUnaryOperator;

/** A length of time. Months and days are kept apart, since their lengths vary; for comparing they have 30 days and 24 hours. */
public record Interval(int months, int days, long micros) implements Comparable<Interval> {
    public static final long SECOND = 1_000_000;
    public static final long MINUTE = 60 * SECOND;
    public static final long HOUR = 60 * MINUTE;
    public static final long DAY = 24 * HOUR;
    public static final int DAYS_IN_MONTH = 30;
    public static final Interval ZERO = new Interval(0, 0, 0);

    /** Throws {@link ArithmeticException} if a part is out of range, as all of these methods do. */
    public static Interval of(long months, long days, long micros) {
        return new Interval(Math.toIntExact(months), Math.toIntExact(days), micros);
    }

    public static Interval between(LocalDateTime from, LocalDateTime to) {
        long micros = ChronoUnit.MICROS.between(from, to);
        return of(0, micros / DAY, micros % DAY);
    }

    public Interval plus(Interval other) {
        return of((long) months + other.months, (long) days + other.days, Math.addExact(micros, other.micros));
    }

    public Interval negated() {
        return of(-(long) months, -(long) days, Math.negateExact(micros));
    }

    /** Fractions of months become days, and fractions of days time. */
    public Interval scaled(DoubleUnaryOperator scale) {
        double allMonths = scale.applyAsDouble(months);
        double allDays = scale.applyAsDouble(days);
        double daysOfMonths = toMicroseconds((allMonths - (long) allMonths) * DAYS_IN_MONTH);
        double seconds = toMicroseconds((allDays - (long) allDays + daysOfMonths - (long) daysOfMonths) * 86_400);
        long daysOfSeconds = (long) (seconds / 86_400);
        double time = Math.rint(scale.applyAsDouble((double) micros) + (seconds - daysOfSeconds * 86_400.0) * SECOND);
        if (!(Math.abs(time) < 0x1p63)) {
            throw new ArithmeticException("interval");
        }
        return of((long) allMonths, Math.toIntExact((long) allDays) + daysOfSeconds + (long) daysOfMonths, (long) time);
    }

    private static double toMicroseconds(double number) {
        return Math.rint(number * SECOND) / SECOND;
    }

    public LocalDateTime addTo(LocalDateTime time) {
        return Dates.checked(time.plusMonths(months).plusDays(days).plus(micros, ChronoUnit.MICROS));
    }

    /** The length, which is the same for equal intervals. */
    public BigInteger span() {
        return BigInteger.valueOf((long) months * DAYS_IN_MONTH + days)
                .multiply(BigInteger.valueOf(DAY))
                .add(BigInteger.valueOf(micros));
    }

    @Override
    public int compareTo(Interval other) {
        return span().compareTo(other.span());
    }

    /** As PostgreSQL writes it: 1 year 2 mons 3 days 04:05:06. */
    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(" ");
        boolean afterNegative = false;
        int[] amounts = {months / 12, months % 12, days};
        for (int i = 0; i < amounts.length; i++) {
            if (amounts[i] != 0) {
                text.add((afterNegative && amounts[i] > 0 ? "+" : "") + amounts[i] + " "
                        + List.of("year", "mon", "day").get(i) + (amounts[i] == 1 ? "" : "s"));
                afterNegative = amounts[i] < 0;
            }
        }
        if (micros != 0 || text.length() == 0) {
            text.add(String.format(
                            Locale.ROOT,
                            "%s%02d:%02d:%02d.%06d",
                            micros < 0 ? "-" : afterNegative ? "+" : "",
                            Math.abs(micros / HOUR),
                            Math.abs(micros % HOUR / MINUTE),
                            Math.abs(micros % MINUTE / SECOND),
                            Math.abs(micros % SECOND))
                    .replaceFirst("\\.0{6}$|0{1,5}$", ""));
        }
        return text.toString();
    }
}
