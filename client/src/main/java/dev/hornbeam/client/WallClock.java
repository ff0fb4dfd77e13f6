package dev.hornbeam.client;

import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/**
 * Converts between JDBC's dates, which are instants, and the fields that a clock shows. It goes by the fields, since JDBC's
 * calendar is Julian before 1582, and java.time's and SQL's are not.
 */
final class WallClock {
    private static final TimeZone UTC = TimeZone.getTimeZone("UTC");

    /** An instant as the clock showed it where it was set, and in UTC. Which one counts depends on the type of its place. */
    record Reading(LocalDateTime local, LocalDateTime inUtc) {}

    private WallClock() {}

    @SuppressWarnings("JavaUtilDate") // JDBC hands these in.
    static Reading read(java.util.Date instant, @Nullable Calendar calendar) {
        long millis = instant.getTime();
        int nanos = instant instanceof java.sql.Timestamp exact
                ? exact.toLocalDateTime().get(ChronoField.NANO_OF_SECOND)
                : Math.floorMod(millis, 1000) * 1_000_000;
        return new Reading(fieldsOf(millis, nanos, zoneOf(calendar)), fieldsOf(millis, nanos, UTC));
    }

    private static LocalDateTime fieldsOf(long millis, int nanos, TimeZone zone) {
        Calendar fields = new GregorianCalendar(zone);
        fields.setTimeInMillis(millis);
        return LocalDateTime.of(
                fields.get(Calendar.ERA) == GregorianCalendar.AD
                        ? fields.get(Calendar.YEAR)
                        : 1 - fields.get(Calendar.YEAR),
                fields.get(Calendar.MONTH) + 1,
                fields.get(Calendar.DAY_OF_MONTH),
                fields.get(Calendar.HOUR_OF_DAY),
                fields.get(Calendar.MINUTE),
                fields.get(Calendar.SECOND),
                nanos);
    }

    static java.sql.Timestamp instantOf(OffsetDateTime time) throws SQLException {
        return instantOf(time.withOffsetSameInstant(ZoneOffset.UTC).toLocalDateTime(), UTC);
    }

    static java.sql.Timestamp instantOf(LocalDateTime time, TimeZone zone) throws SQLException {
        if (time.getYear() == 1582
                && time.getMonthValue() == 10
                && time.getDayOfMonth() > 4
                && time.getDayOfMonth() < 15) {
            throw SqlStates.exception(
                    "java.sql's calendar has no day " + time.toLocalDate()
                            + "; ask getObject for a LocalDate or a LocalDateTime",
                    "22008",
                    null);
        }
        Calendar fields = new GregorianCalendar(zone);
        fields.clear();
        fields.set(
                time.getYear(),
                time.getMonthValue() - 1,
                time.getDayOfMonth(),
                time.getHour(),
                time.getMinute(),
                time.getSecond());
        java.sql.Timestamp instant = new java.sql.Timestamp(fields.getTimeInMillis());
        instant.setNanos(time.get(ChronoField.NANO_OF_SECOND));
        return instant;
    }

    static TimeZone zoneOf(@Nullable Calendar calendar) {
        return calendar == null ? TimeZone.getDefault() : calendar.getTimeZone();
    }
}
