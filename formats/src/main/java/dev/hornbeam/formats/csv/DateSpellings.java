package dev.hornbeam.formats.csv;

import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads dates, with or without a time of day, as people write them. */
final class DateSpellings {
    private static final List<String> MONTHS = List.of(
            "january",
            "february",
            "march",
            "april",
            "may",
            "june",
            "july",
            "august",
            "september",
            "october",
            "november",
            "december");
    private static final Pattern SPELLING = Pattern.compile(
            "(?<a>[0-9]{1,4}|[a-z]{3,9})(?<gap>[-/. ]|\\. )(?<b>[0-9]{1,2}|[a-z]{3,9})(?:\\k<gap>|,? )(?<c>[0-9]{1,4})"
                    + "(?:(?:T|,? )(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(?::(?<second>[0-9]{2})(?:[.,](?<fraction>[0-9]{1,9}))?)?[ \u202F]?(?<half>[ap]m)?)?",
            Pattern.CASE_INSENSITIVE);
    private static final int LONGEST = 48;

    /** As in POSIX, the years 69 to 99 are in the 1900s and the others in the 2000s. */
    private static final int FIRST_SHORT_YEAR_OF_1900S = 69;

    private DateSpellings() {}

    /**
     * Null if the text is no date in this order. A year of four digits in front, or a month's name, says the order itself.
     * A year of two digits is read only if {@code declared}.
     */
    static @Nullable Value read(String text, ReadOptions.DateOrder order, boolean declared) {
        Matcher parts = SPELLING.matcher(text.length() > LONGEST ? "" : text);
        if (!parts.matches()) {
            return null;
        }
        List<String> numbers = List.of(parts.group("a"), parts.group("b"), parts.group("c"));
        ReadOptions.DateOrder used = order;
        if (Character.isLetter(numbers.get(0).charAt(0))) {
            used = ReadOptions.DateOrder.MDY;
        } else if (numbers.get(0).length() == 4) {
            used = ReadOptions.DateOrder.YMD;
        } else if (Character.isLetter(numbers.get(1).charAt(0))) {
            used = ReadOptions.DateOrder.DMY;
        }
        String year = numbers.get(used.name().indexOf('Y'));
        if (year.length() != 4 && !(declared && year.length() == 2)) {
            return null;
        }
        try {
            int fullYear = Integer.parseInt(year)
                    + (year.length() == 4 ? 0 : Integer.parseInt(year) >= FIRST_SHORT_YEAR_OF_1900S ? 1900 : 2000);
            LocalDate day = LocalDate.of(
                    fullYear,
                    month(numbers.get(used.name().indexOf('M'))),
                    Integer.parseInt(numbers.get(used.name().indexOf('D'))));
            return parts.group("hour") == null ? new Value.Date(day) : new Value.Timestamp(day.atTime(time(parts)));
        } catch (DateTimeException | NumberFormatException noSuchDay) {
            return null;
        }
    }

    static boolean beginsWithMonth(String text) {
        if (text.length() < "jan".length() || !Character.isLetter(text.charAt(1))) {
            return false;
        }
        for (String month : MONTHS) {
            if (text.regionMatches(true, 0, month, 0, "jan".length())) {
                return true;
            }
        }
        return false;
    }

    private static int month(String text) {
        String name = Texts.lower(text);
        return IntStream.range(0, MONTHS.size())
                .filter(i -> MONTHS.get(i).startsWith(name))
                .map(i -> i + 1)
                .findFirst()
                .orElseGet(() -> Integer.parseInt(text));
    }

    private static LocalTime time(Matcher parts) {
        int hour = Integer.parseInt(parts.group("hour"));
        if (parts.group("half") != null) {
            hour = hour > 12 ? -1 : hour % 12 + (parts.group("half").equalsIgnoreCase("pm") ? 12 : 0);
        }
        String nanos = (Objects.requireNonNullElse(parts.group("fraction"), "") + "000000000").substring(0, 9);
        return LocalTime.of(
                hour,
                Integer.parseInt(parts.group("minute")),
                Integer.parseInt(Objects.requireNonNullElse(parts.group("second"), "0")),
                Integer.parseInt(nanos));
    }
}
