package dev.hornbeam.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.math.BigDecimal;
import java.net.URI;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Calendar;
import java.util.HexFormat;
import java.util.Locale;
import java.util.TimeZone;
import java.util.UUID;
import javax.sql.rowset.serial.SerialBlob;
import javax.sql.rowset.serial.SerialClob;
import org.jspecify.annotations.Nullable;

/**
 * Every conversion of a getter or a setter. A value that does not fit its new type is an error, and is never wrapped round.
 * Dates and times start as java.time's, or as a {@link WallClock.Reading}.
 */
final class JdbcConversions {
    private static final int LONGEST_NUMBER = 2000;

    private JdbcConversions() {}

    static Object convert(Object value, Class<?> type, @Nullable Calendar calendar) throws SQLException {
        if (type.isInstance(value)) {
            return value;
        }
        try {
            return switch (type.getName()) {
                case "java.lang.String" -> text(value);
                case "boolean", "java.lang.Boolean" -> truth(value);
                case "byte", "java.lang.Byte" -> (Object) (byte) whole(value, Byte.MIN_VALUE, Byte.MAX_VALUE);
                case "short", "java.lang.Short" -> (Object) (short) whole(value, Short.MIN_VALUE, Short.MAX_VALUE);
                case "int", "java.lang.Integer" -> (Object) (int) whole(value, Integer.MIN_VALUE, Integer.MAX_VALUE);
                case "long", "java.lang.Long" -> (Object) whole(value, Long.MIN_VALUE, Long.MAX_VALUE);
                case "float", "java.lang.Float" -> finite(decimal(value).floatValue());
                case "double", "java.lang.Double" ->
                    value instanceof Double ? value : finite(decimal(value).doubleValue());
                case "java.math.BigDecimal", "java.lang.Number" -> decimal(value);
                case "java.math.BigInteger" -> decimal(value).toBigInteger();
                case "java.util.UUID" -> uuid(text(value).strip());
                case "[B" -> ((String) value).getBytes(UTF_8);
                case "java.io.Reader" -> (Reader) new StringReader(text(value));
                case "java.io.InputStream" ->
                    new ByteArrayInputStream(
                            value instanceof byte[] bytes ? bytes : text(value).getBytes(UTF_8));
                case "java.sql.Clob" -> new SerialClob(text(value).toCharArray());
                case "java.sql.Blob" -> new SerialBlob((byte[]) value);
                case "java.net.URL" -> URI.create(text(value)).toURL();
                default ->
                    value instanceof SqlArray array && type.isArray()
                            ? array.as(type.getComponentType())
                            : time(value, type, calendar);
            };
        } catch (ArithmeticException tooLarge) {
            throw SqlStates.exception(
                    brief(value) + " is out of range for " + type.getSimpleName() + "; use a wider type",
                    "22003",
                    null);
        } catch (ClassCastException | IllegalArgumentException | DateTimeException | IOException unlike) {
            throw SqlStates.exception(brief(value) + " cannot be converted to " + type.getSimpleName(), "22018", null);
        }
    }

    private static String brief(Object value) {
        String text = text(value);
        return "'" + (text.length() > 60 ? text.substring(0, 60) + "…" : text) + "'";
    }

    static String text(Object value) {
        if (value instanceof BigDecimal number) {
            return number.toPlainString();
        } else if (value instanceof LocalDateTime
                || value instanceof OffsetDateTime
                || value instanceof WallClock.Reading) {
            return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(local(value)).replace('T', ' ');
        } else if (value instanceof LocalTime time) {
            return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
        }
        return value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : value.toString();
    }

    private static Boolean truth(Object value) {
        String word = text(value).strip().toLowerCase(Locale.ROOT);
        return word.matches("t|true|y|yes|on")
                || (!word.matches("f|false|n|no|off") && decimal(value).signum() != 0);
    }

    /** A fraction is cut off, as JDBC's users expect. */
    private static long whole(Object value, long least, long greatest) {
        long number = value instanceof Long || value instanceof Integer
                ? ((Number) value).longValue()
                : decimal(value).toBigInteger().longValueExact();
        if (number < least || number > greatest) {
            throw new ArithmeticException();
        }
        return number;
    }

    private static BigDecimal decimal(Object value) {
        if (value instanceof Boolean truth) {
            return truth ? BigDecimal.ONE : BigDecimal.ZERO;
        }
        BigDecimal number = value instanceof BigDecimal exact
                ? exact
                : new BigDecimal(
                        value instanceof Number || value instanceof String
                                ? value.toString().strip()
                                : "");
        if (Math.abs((long) number.scale()) > LONGEST_NUMBER) {
            throw new ArithmeticException();
        }
        return number;
    }

    private static Number finite(Number number) {
        if (Double.isInfinite(number.doubleValue())) {
            throw new ArithmeticException();
        }
        return number;
    }

    private static UUID uuid(String text) {
        UUID uuid = UUID.fromString(text);
        if (!uuid.toString().equalsIgnoreCase(text)) {
            throw new IllegalArgumentException();
        }
        return uuid;
    }

    @SuppressWarnings("JavaUtilDate") // JDBC asks for these.
    private static Object time(Object given, Class<?> type, @Nullable Calendar calendar) throws SQLException {
        Object value = given instanceof String text ? parseTime(text.strip().replace(' ', 'T')) : given;
        TimeZone zone = WallClock.zoneOf(calendar);
        return switch (type.getName()) {
            case "java.time.LocalDate" -> day(value);
            case "java.time.LocalTime" -> local(value).toLocalTime();
            case "java.time.LocalDateTime" -> day(value).atTime(local(value).toLocalTime());
            case "java.time.OffsetDateTime" -> inUtc(value);
            case "java.time.ZonedDateTime" -> inUtc(value).toZonedDateTime();
            case "java.time.Instant" -> inUtc(value).toInstant();
            case "java.sql.Timestamp", "java.util.Date" ->
                value instanceof OffsetDateTime exact
                        ? WallClock.instantOf(exact)
                        : WallClock.instantOf(local(value), zone);
            case "java.sql.Date" ->
                new java.sql.Date(WallClock.instantOf(day(inZone(value, zone)).atStartOfDay(), zone)
                        .getTime());
            case "java.sql.Time" ->
                new java.sql.Time(WallClock.instantOf(local(inZone(value, zone)).with(LocalDate.EPOCH), zone)
                        .getTime());
            default -> throw new ClassCastException();
        };
    }

    private static Object parseTime(String text) {
        return text.matches(".*T.*(Z|[-+][0-9:]+)")
                ? OffsetDateTime.parse(text.replaceFirst("([-+]\\d\\d)$", "$1:00"))
                : text.contains("T")
                        ? LocalDateTime.parse(text)
                        : text.contains(":") ? LocalTime.parse(text) : LocalDate.parse(text);
    }

    private static Object inZone(Object value, TimeZone zone) {
        return value instanceof OffsetDateTime exact
                ? exact.atZoneSameInstant(zone.toZoneId()).toLocalDateTime()
                : value;
    }

    private static LocalDate day(Object value) {
        if (value instanceof LocalTime) {
            throw new ClassCastException();
        }
        return local(value).toLocalDate();
    }

    private static LocalDateTime local(Object value) {
        if (value instanceof WallClock.Reading reading) {
            return reading.local();
        } else if (value instanceof OffsetDateTime exact) {
            return exact.withOffsetSameInstant(ZoneOffset.UTC).toLocalDateTime();
        }
        return value instanceof LocalDate day
                ? day.atStartOfDay()
                : value instanceof LocalTime time ? time.atDate(LocalDate.EPOCH) : (LocalDateTime) value;
    }

    private static OffsetDateTime inUtc(Object value) {
        return (value instanceof WallClock.Reading reading
                        ? reading.inUtc()
                        : day(value).atTime(local(value).toLocalTime()))
                .atOffset(ZoneOffset.UTC);
    }
}
