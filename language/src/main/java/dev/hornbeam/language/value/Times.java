package dev.hornbeam.language.value;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeParseException;
import java.util.Optional;

/** Reads dates and timestamps in their ISO spelling. */
public final class Times {
    private static final int DATE_LENGTH = "2026-01-31".length();

    private Times() {}

    public static Optional<Value> date(String text) {
        try {
            return text.length() == DATE_LENGTH ? Optional.of(new Value.Date(LocalDate.parse(text))) : Optional.empty();
        } catch (DateTimeParseException notADate) {
            return Optional.empty();
        }
    }

    /** Takes a space or a T before the time; a date alone stands for its midnight. */
    public static Optional<Value> timestamp(String text) {
        String iso = text.length() == DATE_LENGTH ? text + "T00:00" : text.replace(' ', 'T');
        try {
            return iso.indexOf('T') == DATE_LENGTH
                    ? Optional.of(new Value.Timestamp(LocalDateTime.parse(iso)))
                    : Optional.empty();
        } catch (DateTimeParseException notATimestamp) {
            return Optional.empty();
        }
    }
}
