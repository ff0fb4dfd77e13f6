package dev.hornbeam.language.function;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads dates, times and intervals as SQL writes them. Each method throws {@link DateTimeException} if it cannot. */
public final class DateTexts {
    private static final String CLOCK = "(\\d\\d?):(\\d\\d?)(?::(\\d\\d?(?:\\.\\d{0,20})?))?";
    private static final Pattern TIME = Pattern.compile(CLOCK);
    private static final Pattern TIMESTAMP =
            Pattern.compile("(?:(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)|(\\d{4})(\\d\\d)(\\d\\d))(?:[ T]+(" + CLOCK
                    + "))? *([-+][\\d:]+|[A-Za-z/_]+)?");
    private static final Pattern INTERVAL_PART = Pattern.compile(
            "\\G *(?:([-+]?)(\\d{1,12}):(\\d\\d?)(?::(\\d\\d?(?:\\.\\d{0,20})?))?|([-+]?)(\\d{1,9})-(\\d\\d?)|([-+]?(?:\\d{1,19}(?:\\.\\d{0,20})?|\\.\\d{1,20})) *([a-z]*))");
    private static final Pattern ISO_INTERVAL = Pattern.compile(
            "p(?:([-\\d.]+)y)?(?:([-\\d.]+)m)?(?:([-\\d.]+)w)?(?:([-\\d.]+)d)?(?:t(?:([-\\d.]+)h)?(?:([-\\d.]+)m)?(?:([-\\d.]+)s)?)?");

    private DateTexts() {}

    public static LocalDate date(String text) {
        return dateOf(match(TIMESTAMP, text));
    }

    /** A time zone in the text is ignored, unless the result is wanted {@code inUtc}. */
    public static LocalDateTime timestamp(String text, boolean inUtc) {
        Matcher parts = match(TIMESTAMP, text);
        LocalDateTime time = dateOf(parts)
                .atStartOfDay()
                .plus(parts.group(7) == null ? 0 : microsOfDay(parts.group(7)), ChronoUnit.MICROS);
        ZoneId zone = parts.group(11) == null
                ? ZoneOffset.UTC
                : ZoneId.of(
                        parts.group(11).replaceFirst("(?i)^(z|utc|gmt)$", "Z").replaceFirst("^([-+])(\\d:)", "$10$2"));
        return Dates.checked(inUtc ? toUtc(time, zone) : time);
    }

    /** A time that a zone has twice is the later one. */
    public static LocalDateTime toUtc(LocalDateTime local, ZoneId zone) {
        return LocalDateTime.ofInstant(
                local.atZone(zone).withLaterOffsetAtOverlap().toInstant(), ZoneOffset.UTC);
    }

    /** A date before it and a zone after it are ignored. */
    public static LocalTime time(String text) {
        return LocalTime.ofNanoOfDay(
                microsOfDay(text.replaceFirst("^[-\\d]{8,10}[ T]", "").replaceFirst(" *(Z|[-+][\\d:]{1,8})$", ""))
                        * 1000);
    }

    private static LocalDate dateOf(Matcher parts) {
        int first = parts.group(1) != null ? 1 : 4;
        LocalDate day = LocalDate.of(
                Integer.parseInt(parts.group(first)),
                Integer.parseInt(parts.group(first + 1)),
                Integer.parseInt(parts.group(first + 2)));
        return Dates.plusDays(day, 0);
    }

    private static long microsOfDay(String clock) {
        Matcher parts = match(TIME, clock);
        long micros = clock(parts.group(1), parts.group(2), parts.group(3));
        if (micros > Interval.DAY) {
            throw new DateTimeException(clock);
        }
        return micros;
    }

    private static long clock(String hours, String minutes, @Nullable String seconds) {
        BigDecimal exact = new BigDecimal(seconds == null ? "0" : seconds);
        if (Integer.parseInt(minutes) > 59 || exact.intValue() > 60) {
            throw new DateTimeException(minutes);
        }
        return Math.addExact(
                Math.multiplyExact(Long.parseLong(hours), Interval.HOUR),
                Long.parseLong(minutes) * Interval.MINUTE
                        + exact.movePointRight(6)
                                .setScale(0, RoundingMode.HALF_EVEN)
                                .longValue());
    }

    /** {@code units} are those that follow the text, as in INTERVAL '1 12' DAY TO HOUR. What is finer than the last is cut off. */
    public static Interval interval(String text, List<String> units) {
        String last = units.isEmpty() ? "second" : units.get(units.size() - 1);
        String plain =
                withUnitNames(Texts.lower(text.strip()).replaceFirst("^@", "").replaceAll("([-+]) +", "$1"));
        boolean ago = plain.endsWith(" ago");
        plain = ago ? plain.substring(0, plain.length() - 4) : plain;
        Matcher part = INTERVAL_PART.matcher(
                units.equals(List.of("minute", "second"))
                        ? plain.replaceFirst("^(-?)(\\d+:[\\d.]+)$", "$10:$2")
                        : plain);
        Interval sum = Interval.ZERO;
        int end = -1;
        while (part.find()) {
            end = part.end();
            sum = sum.plus(intervalPart(part, end == part.regionEnd() ? last : "day"));
        }
        if (end != part.regionEnd()) {
            throw new DateTimeException(text);
        }
        Interval cut = switch (last) {
            case "year" -> new Interval(sum.months() / 12 * 12, 0, 0);
            case "month" -> new Interval(sum.months(), 0, 0);
            case "day" -> new Interval(sum.months(), sum.days(), 0);
            case "hour", "minute" ->
                new Interval(
                        sum.months(),
                        sum.days(),
                        sum.micros() - sum.micros() % Dates.length(last).micros());
            default -> sum;
        };
        return ago ? cut.negated() : cut;
    }

    /** Spells out an interval of ISO 8601. */
    private static String withUnitNames(String text) {
        Matcher iso = ISO_INTERVAL.matcher(text);
        List<String> units = List.of("y", "mon", "w", "d", "h", "m", "s");
        return !iso.matches()
                ? text
                : IntStream.range(0, units.size())
                        .filter(i -> iso.group(i + 1) != null)
                        .mapToObj(i -> iso.group(i + 1) + units.get(i))
                        .collect(joining(" "));
    }

    private static Interval intervalPart(Matcher part, String unitOfBareNumber) {
        if (part.group(8) == null) {
            Interval size = part.group(2) != null
                    ? new Interval(0, 0, clock(part.group(2), part.group(3), part.group(4)))
                    : Interval.of(12 * Long.parseLong(part.group(6)) + Long.parseLong(part.group(7)), 0, 0);
            return "-".equals(part.group(1)) || "-".equals(part.group(5)) ? size.negated() : size;
        }
        BigDecimal amount = new BigDecimal(part.group(8));
        Interval one = Dates.length(part.group(9).isEmpty() ? unitOfBareNumber : Dates.unit(part.group(9)));
        BigDecimal months = amount.multiply(BigDecimal.valueOf(one.months()));
        BigDecimal wholeMonths = months.setScale(0, one.months() >= 12 ? RoundingMode.HALF_EVEN : RoundingMode.DOWN);
        BigDecimal days = one.months() >= 12
                ? BigDecimal.ZERO
                : months.subtract(wholeMonths)
                        .multiply(BigDecimal.valueOf(Interval.DAYS_IN_MONTH))
                        .add(amount.multiply(BigDecimal.valueOf(one.days())));
        BigDecimal micros = days.remainder(BigDecimal.ONE)
                .multiply(BigDecimal.valueOf(Interval.DAY))
                .add(amount.multiply(BigDecimal.valueOf(one.micros())));
        return Interval.of(
                wholeMonths.longValueExact(),
                days.toBigInteger().longValueExact(),
                micros.setScale(0, RoundingMode.HALF_EVEN).longValueExact());
    }

    private static Matcher match(Pattern pattern, String text) {
        Matcher match = pattern.matcher(text.strip());
        if (!match.matches()) {
            throw new DateTimeException(text);
        }
        return match;
    }
}
