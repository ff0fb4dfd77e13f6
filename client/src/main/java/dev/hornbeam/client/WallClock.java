package dev.hornbeam.client;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.SimpleTimeZone;
import java.util.TimeZone;
import org.apache.calcite.avatica.util.DateTimeUtils;
import org.jspecify.annotations.Nullable;

/**
 * Dates and timestamps, which have no time zone. Avatica converts them through the zone that was the default when its
 * classes were loaded, and so would shift them in a program that has set another since.
 */
final class WallClock {
    private WallClock() {}

    /** A JDBC date or timestamp as the java.time value that it shows in the calendar's zone. Anything else stays. */
    @SuppressWarnings("JavaUtilDate") // JDBC hands these in.
    static @Nullable Object toLocal(@Nullable Object value, @Nullable Calendar calendar) {
        if (calendar != null && value instanceof java.util.Date instant) {
            LocalDateTime time = LocalDateTime.ofInstant(
                    value instanceof java.sql.Timestamp exact
                            ? exact.toInstant()
                            : Instant.ofEpochMilli(instant.getTime()),
                    calendar.getTimeZone().toZoneId());
            return value instanceof java.sql.Date ? time.toLocalDate() : time;
        }
        return value instanceof java.sql.Date day
                ? day.toLocalDate()
                : value instanceof java.sql.Timestamp time ? time.toLocalDateTime() : value;
    }

    static java.sql.Timestamp toJdbc(LocalDateTime time, @Nullable Calendar calendar) {
        return calendar == null
                ? java.sql.Timestamp.valueOf(time)
                : java.sql.Timestamp.from(
                        time.atZone(calendar.getTimeZone().toZoneId()).toInstant());
    }

    /** Sets a parameter, with a calendar whose offset undoes those that Avatica applies. */
    static void set(PreparedStatement statement, int index, LocalDateTime time, boolean dateOnly) throws SQLException {
        if (time.getNano() % 1_000_000 != 0) {
            // Avatica has only milliseconds. The server reads a text as the type that its place asks for.
            statement.setString(index, time.toString().replace('T', ' '));
            return;
        }
        Calendar calendar = new GregorianCalendar(TimeZone.getTimeZone(ZoneOffset.UTC));
        calendar.clear();
        calendar.set(
                time.getYear(),
                time.getMonthValue() - 1,
                time.getDayOfMonth(),
                time.getHour(),
                time.getMinute(),
                time.getSecond());
        long millis = calendar.getTimeInMillis() + time.get(ChronoField.MILLI_OF_SECOND);
        calendar.setTimeZone(new SimpleTimeZone(
                DateTimeUtils.DEFAULT_ZONE.getOffset(millis)
                        - TimeZone.getDefault().getOffset(millis),
                "undo"));
        if (dateOnly) {
            statement.setDate(index, new java.sql.Date(millis), calendar);
        } else {
            statement.setTimestamp(index, new java.sql.Timestamp(millis), calendar);
        }
    }
}
