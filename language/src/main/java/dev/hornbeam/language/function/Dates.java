package dev.hornbeam.language.function;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;

/** Functions on dates and timestamps of the years 1 to 9999. */
public final class Dates {
    public static final LocalDateTime EPOCH = LocalDateTime.of(1970, 1, 1, 0, 0);

    private Dates() {}

    public static LocalDateTime checked(LocalDateTime time) {
        if (time.getYear() < 1 || time.getYear() > 9999) {
            throw Failures.unsupported("a date outside the years 1 to 9999");
        }
        return time;
    }

    public static LocalDate plusDays(LocalDate day, long days) {
        return checked(day.plusDays(days).atStartOfDay()).toLocalDate();
    }

    /** The one name of a unit that has several spellings. */
    public static String unit(String spelling) {
        String word = Texts.lower(spelling).replaceFirst("^sql_tsi_", "");
        return switch (word) {
            case "y", "yr", "yrs" -> "year";
            case "mon", "mons" -> "month";
            case "w" -> "week";
            case "d" -> "day";
            case "h", "hr", "hrs" -> "hour";
            case "m", "min", "mins" -> "minute";
            case "s", "sec", "secs" -> "second";
            case "ms", "msec" -> "millisecond";
            case "us", "usec" -> "microsecond";
            case "centuries" -> "century";
            case "millennia" -> "millennium";
            default -> word.endsWith("s") ? word.substring(0, word.length() - 1) : word;
        };
    }

    /** One of a unit. */
    public static Interval length(String unit) {
        return switch (unit) {
            case "millennium" -> new Interval(12_000, 0, 0);
            case "century" -> new Interval(1200, 0, 0);
            case "decade" -> new Interval(120, 0, 0);
            case "year" -> new Interval(12, 0, 0);
            case "quarter" -> new Interval(3, 0, 0);
            case "month" -> new Interval(1, 0, 0);
            case "week" -> new Interval(0, 7, 0);
            case "day" -> new Interval(0, 1, 0);
            case "hour" -> new Interval(0, 0, Interval.HOUR);
            case "minute" -> new Interval(0, 0, Interval.MINUTE);
            case "second" -> new Interval(0, 0, Interval.SECOND);
            case "millisecond" -> new Interval(0, 0, 1000);
            case "microsecond" -> new Interval(0, 0, 1);
            default -> throw Failures.unsupported("the unit " + unit);
        };
    }

    /** Days of the week count from Sunday as 0 for dow, and from Monday as 1 for isodow. */
    public static BigDecimal field(String unit, LocalDateTime time) {
        int year = time.getYear();
        return switch (unit) {
            case "millennium" -> BigDecimal.valueOf((year + 999) / 1000);
            case "century" -> BigDecimal.valueOf((year + 99) / 100);
            case "decade" -> BigDecimal.valueOf(year / 10);
            case "year" -> BigDecimal.valueOf(year);
            case "isoyear" -> BigDecimal.valueOf(time.get(IsoFields.WEEK_BASED_YEAR));
            case "quarter" -> BigDecimal.valueOf(time.get(IsoFields.QUARTER_OF_YEAR));
            case "month" -> BigDecimal.valueOf(time.getMonthValue());
            case "week" -> BigDecimal.valueOf(time.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR));
            case "day" -> BigDecimal.valueOf(time.getDayOfMonth());
            case "doy" -> BigDecimal.valueOf(time.getDayOfYear());
            case "dow" -> BigDecimal.valueOf(time.getDayOfWeek().getValue() % 7);
            case "isodow" -> BigDecimal.valueOf(time.getDayOfWeek().getValue());
            case "epoch" -> BigDecimal.valueOf(ChronoUnit.MICROS.between(EPOCH, time), 6);
            case "nanosecond" -> BigDecimal.valueOf(time.getSecond() * 1_000_000_000L + time.getNano());
            default -> timeField(unit, time.getLong(ChronoField.MICRO_OF_DAY));
        };
    }

    public static BigDecimal field(String unit, Interval interval) {
        int years = interval.months() / 12;
        return switch (unit) {
            case "millennium", "century", "decade", "year" ->
                BigDecimal.valueOf(interval.months() / length(unit).months());
            case "quarter" -> BigDecimal.valueOf(interval.months() % 12 / 3 + 1L);
            case "month" -> BigDecimal.valueOf(interval.months() % 12);
            case "day" -> BigDecimal.valueOf(interval.days());
            // Here a year has 365 days and a quarter.
            case "epoch" -> new BigDecimal(interval.span(), 6).add(BigDecimal.valueOf(years * 453_600L));
            default -> timeField(unit, interval.micros());
        };
    }

    public static BigDecimal timeField(String unit, long micros) {
        return switch (unit) {
            case "hour" -> BigDecimal.valueOf(micros / Interval.HOUR);
            case "minute" -> BigDecimal.valueOf(micros % Interval.HOUR / Interval.MINUTE);
            case "second" -> BigDecimal.valueOf(micros % Interval.MINUTE, 6);
            case "millisecond" -> BigDecimal.valueOf(micros % Interval.MINUTE, 3);
            case "microsecond" -> BigDecimal.valueOf(micros % Interval.MINUTE);
            case "nanosecond" -> BigDecimal.valueOf(micros % Interval.MINUTE * 1000);
            case "epoch" -> BigDecimal.valueOf(micros, 6);
            default -> throw Failures.unsupported("the field " + unit + " of this type");
        };
    }

    public static LocalDateTime truncate(String unit, LocalDateTime time) {
        Interval length = length(unit);
        LocalDateTime midnight = time.truncatedTo(ChronoUnit.DAYS);
        if (length.months() > 0) {
            // Centuries and millennia begin with their year 1.
            int months = time.getYear() * 12 + time.getMonthValue() - 1 - (length.months() > 120 ? 12 : 0);
            return checked(midnight.withDayOfMonth(1).minusMonths(months % length.months()));
        } else if (length.days() > 0) {
            return midnight.minusDays((time.getDayOfWeek().getValue() - 1L) % length.days());
        }
        return midnight.plus(
                time.getLong(ChronoField.MICRO_OF_DAY) / length.micros() * length.micros(), ChronoUnit.MICROS);
    }

    /** The difference in years, months and days. A month that is borrowed has the days of the earlier time's month. */
    public static Interval age(LocalDateTime to, LocalDateTime from) {
        if (to.isBefore(from)) {
            return negativeAge(to, from);
        }
        long micros = to.getLong(ChronoField.MICRO_OF_DAY) - from.getLong(ChronoField.MICRO_OF_DAY);
        int days = to.getDayOfMonth() - from.getDayOfMonth() - (micros < 0 ? 1 : 0);
        int months = (to.getYear() - from.getYear()) * 12 + to.getMonthValue() - from.getMonthValue();
        return new Interval(
                days < 0 ? months - 1 : months,
                days < 0 ? days + from.toLocalDate().lengthOfMonth() : days,
                Math.floorMod(micros, Interval.DAY));
    }

    private static Interval negativeAge(LocalDateTime earlier, LocalDateTime later) {
        return age(later, earlier).negated();
    }

    /** How many whole units lie between two times. */
    public static long wholeUnits(String unit, LocalDateTime from, LocalDateTime to) {
        if (unit.equals("nanosecond")) {
            return ChronoUnit.NANOS.between(from, to);
        }
        Interval length = length(unit);
        if (length.months() == 0) {
            return ChronoUnit.MICROS.between(from, to) / length.span().longValueExact();
        }
        LocalDateTime earlier = from.isBefore(to) ? from : to;
        LocalDateTime later = from.isBefore(to) ? to : from;
        long months = ChronoUnit.MONTHS.between(earlier, later);
        months += earlier.plusMonths(months + 1).isAfter(later) ? 0 : 1;
        return (from.isBefore(to) ? months : -months) / length.months();
    }

    /** To so many digits of a second. PostgreSQL rounds a half away from the year 2000. */
    public static LocalDateTime round(LocalDateTime time, int digits) {
        LocalDateTime origin = EPOCH.withYear(2000);
        return origin.plus(
                BigDecimal.valueOf(ChronoUnit.MICROS.between(origin, time))
                        .setScale(digits - 6, RoundingMode.HALF_UP)
                        .longValueExact(),
                ChronoUnit.MICROS);
    }
}
