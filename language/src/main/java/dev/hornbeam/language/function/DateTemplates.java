package dev.hornbeam.language.function;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.JulianFields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The templates of to_char, to_date and to_timestamp. */
public final class DateTemplates {
    private static final Pattern PIECE = Pattern.compile(
            "(?s)\"([^\"]*)\"?|((?i:FM))?((?i:HH24|HH12|HH|MI|SSSS+|SS|MS|US|FF[1-6]|IYYY|Y,YYY|YYYY|YYY|YY|Y|MM|IDDD|DDD|DD|IW|ID|IYY|IY|I|WW|W|Q|CC|J|RM|TZ[HM]?|OF|FX|TM|[AP]\\.?M\\.?|AD|BC|A\\.D\\.|B\\.C\\.)"
                    + "|MONTH|[Mm]onth|MON|[Mm]on|DAY|[Dd]ay|DY|[Dd]y|[Dd])(TH|th)?|(.)");
    private static final int WIDEST_NAME = 9;

    private DateTemplates() {}

    public static String format(LocalDateTime time, String template) {
        return PIECE.matcher(template).replaceAll(piece -> {
            String field = piece.group(3);
            if (field == null) {
                return Matcher.quoteReplacement(piece.group(1) != null ? piece.group(1) : piece.group(5));
            }
            String upper = Texts.upper(field);
            boolean padded = piece.group(2) == null;
            String name = nameOf(upper, time);
            if (name != null) {
                String cased = field.equals(upper)
                        ? name
                        : Character.isUpperCase(field.charAt(0)) ? Texts.capitalise(name) : Texts.lower(name);
                return padded && upper.matches("MONTH|DAY") ? Texts.pad(cased, WIDEST_NAME, " ", false) : cased;
            }
            int number = numberOf(upper, time);
            String suffix = piece.group(4) == null
                    ? ""
                    : number / 10 % 10 == 1 || number % 10 > 3
                            ? "th"
                            : List.of("th", "st", "nd", "rd").get(number % 10);
            return (padded || upper.matches("MS|US")
                            ? String.format(Locale.ROOT, "%0" + width(upper) + "d", number)
                            : "" + number)
                    + ("TH".equals(piece.group(4)) ? Texts.upper(suffix) : suffix);
        });
    }

    private static @Nullable String nameOf(String field, LocalDateTime time) {
        return switch (field) {
            case "MONTH" -> time.getMonth().name();
            case "MON" -> time.getMonth().name().substring(0, 3);
            case "DAY" -> time.getDayOfWeek().name();
            case "DY" -> time.getDayOfWeek().name().substring(0, 3);
            case "AM", "PM" -> time.getHour() < 12 ? "AM" : "PM";
            case "A.M.", "P.M." -> time.getHour() < 12 ? "A.M." : "P.M.";
            case "AD", "BC" -> "AD";
            default -> null;
        };
    }

    private static int numberOf(String field, LocalDateTime time) {
        return switch (field) {
            case "YYYY", "YYY", "YY", "Y" -> time.getYear() % (int) Math.pow(10, field.length());
            case "IYYY", "IYY", "IY", "I" -> time.get(IsoFields.WEEK_BASED_YEAR) % (int) Math.pow(10, field.length());
            case "CC" -> (time.getYear() + 99) / 100;
            case "Q" -> time.get(IsoFields.QUARTER_OF_YEAR);
            case "MM" -> time.getMonthValue();
            case "IW" -> time.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
            case "WW" -> time.get(ChronoField.ALIGNED_WEEK_OF_YEAR);
            case "W" -> time.get(ChronoField.ALIGNED_WEEK_OF_MONTH);
            case "DDD" -> time.getDayOfYear();
            case "DD" -> time.getDayOfMonth();
            case "D" -> time.getDayOfWeek().getValue() % 7 + 1;
            case "ID" -> time.getDayOfWeek().getValue();
            case "J" -> (int) time.getLong(JulianFields.JULIAN_DAY);
            case "HH24" -> time.getHour();
            case "HH12", "HH" -> time.get(ChronoField.CLOCK_HOUR_OF_AMPM);
            case "MI" -> time.getMinute();
            case "SS" -> time.getSecond();
            case "SSSS", "SSSSS" -> time.get(ChronoField.SECOND_OF_DAY);
            case "MS", "US", "FF1", "FF2", "FF3", "FF4", "FF5", "FF6" ->
                time.getNano() / (int) Math.pow(10, 9 - width(field));
            default -> throw Failures.unsupported(field + " in a template");
        };
    }

    private static int width(String field) {
        return switch (field) {
            case "HH24", "HH12" -> 2;
            case "MS" -> 3;
            case "US" -> 6;
            case "ID", "SSSS", "SSSSS" -> 1;
            default -> field.startsWith("FF") ? field.charAt(2) - '0' : field.length();
        };
    }

    /** Throws {@link DateTimeException} if the text does not fit. */
    public static LocalDateTime parse(String text, String template) {
        StringBuilder regex = new StringBuilder();
        List<String> fields = new ArrayList<>();
        for (Matcher piece = PIECE.matcher(template); piece.find(); ) {
            String field = piece.group(3) == null ? "" : Texts.upper(piece.group(3));
            if (field.isEmpty()) {
                regex.append(piece.group(1) != null ? Pattern.quote(piece.group(1)) : "[^\\p{Alnum}]?+");
            } else if (field.matches("YYYY|YY|MM|DD|HH24|HH12|HH|MI|SS|MS|US|MONTH|MON|DAY|DY|AM|PM")
                    && piece.group(4) == null) {
                regex.append(
                        nameOf(field, Dates.EPOCH) != null ? " *+([A-Za-z]++)" : " *+(\\d{1," + width(field) + "}+|$)");
                fields.add(field);
            } else {
                throw Failures.unsupported("reading " + piece.group() + " by a template");
            }
        }
        Matcher match = Pattern.compile(regex + "(?![0-9])").matcher(text);
        if (!match.lookingAt()) {
            throw new DateTimeException(text);
        }
        Map<String, String> found = new HashMap<>();
        IntStream.range(0, fields.size())
                .filter(i -> !match.group(i + 1).isEmpty())
                .forEach(i -> found.put(fields.get(i), Texts.upper(match.group(i + 1))));
        return assemble(found);
    }

    private static LocalDateTime assemble(Map<String, String> found) {
        BiFunction<String, Integer, Integer> number =
                (field, otherwise) -> found.containsKey(field) ? Integer.valueOf(found.get(field)) : otherwise;
        int shortYear = number.apply("YY", -1);
        String name = found.getOrDefault("MONTH", found.get("MON"));
        int month = name == null
                ? number.apply("MM", 1)
                : Arrays.stream(Month.values())
                        .filter(each -> name.equals(
                                found.containsKey("MON") ? each.name().substring(0, 3) : each.name()))
                        .findFirst()
                        .orElseThrow(() -> new DateTimeException(name))
                        .getValue();
        int clockHour = ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(number.apply("HH12", number.apply("HH", 12)));
        String fraction = found.getOrDefault("US", found.getOrDefault("MS", ""));
        return Dates.checked(LocalDateTime.of(
                number.apply("YYYY", shortYear < 0 ? 0 : shortYear + (shortYear < 70 ? 2000 : 1900)),
                month,
                number.apply("DD", 1),
                number.apply("HH24", clockHour % 12 + (found.containsValue("PM") ? 12 : 0)),
                number.apply("MI", 0),
                number.apply("SS", 0),
                Integer.parseInt(Texts.pad(fraction, 9, "0", false))));
    }
}
