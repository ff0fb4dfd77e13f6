package dev.hornbeam.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.SQLException;
import java.sql.SQLType;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Collection;
import java.util.List;
import java.util.StringJoiner;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.remote.TypedValue;
import org.jspecify.annotations.Nullable;

/**
 * A parameter's value as it travels: its text, and the name of its type. An empty name leaves the type to the value's place,
 * as for a quoted constant.
 */
public record Argument(String type, @Nullable String text) {
    /** The type of a {@link WallClock.Reading}, whose text is the local time, a slash, and the time in UTC. */
    public static final String LOCAL_OR_UTC = "local or utc";

    /** The texts, and then the names of their types, one on a line. Avatica's own driver never sends that last value. */
    static List<TypedValue> onWire(@Nullable Argument[] arguments) throws SQLException {
        List<TypedValue> values = new ArrayList<>();
        StringJoiner types = new StringJoiner("\n");
        for (Argument argument : arguments) {
            if (argument == null) {
                throw SqlStates.exception(
                        "parameter " + (values.size() + 1) + " has no value; set it before executing", "07001", null);
            }
            values.add(
                    argument.text == null
                            ? TypedValue.EXPLICIT_NULL
                            : TypedValue.ofLocal(ColumnMetaData.Rep.STRING, argument.text));
            types.add(argument.type);
        }
        if (!values.isEmpty()) {
            values.add(TypedValue.ofLocal(ColumnMetaData.Rep.STRING, types.toString()));
        }
        return values;
    }

    /** What one of PreparedStatement's setters was given. The first of its arguments is the parameter's number. */
    static Argument given(String setter, @Nullable Object[] arguments) throws SQLException {
        Object value = setter.equals("setNull") ? null : arguments[1];
        boolean hasTarget = setter.equals("setObject") && arguments.length > 2;
        Object last = arguments.length > (hasTarget ? 3 : 2) ? arguments[arguments.length - 1] : null;
        if (value instanceof Reader || value instanceof InputStream) {
            value = readAll(value, setter, last == null ? -1 : Handler.amount(last, "a stream's length"));
        }
        value = plain(value, setter.equals("setObject") ? null : Handler.calendarIn(arguments));
        if (value == null || !hasTarget) {
            return of(value);
        }
        int target = arguments[2] instanceof SQLType named
                ? named.getVendorTypeNumber()
                : (Integer) requireNonNull(arguments[2]);
        Object converted = JdbcConversions.convert(value, classOf(target), null);
        if (converted instanceof BigDecimal number && last instanceof Integer scale) {
            return of(number.setScale(scale, RoundingMode.HALF_UP));
        } else if ((converted instanceof Long || converted instanceof Integer || converted instanceof Short)
                && ((BigDecimal) JdbcConversions.convert(value, BigDecimal.class, null))
                                .stripTrailingZeros()
                                .scale()
                        > 0) {
            throw SqlStates.exception(value + " is not a whole number; round it, or give another type", "22003", null);
        }
        return of(converted);
    }

    private static Class<?> classOf(int target) throws SQLException {
        return switch (target) {
            case Types.BIT, Types.BOOLEAN -> Boolean.class;
            case Types.TINYINT, Types.SMALLINT -> Short.class;
            case Types.INTEGER -> Integer.class;
            case Types.BIGINT -> Long.class;
            case Types.REAL, Types.FLOAT, Types.DOUBLE -> Double.class;
            case Types.NUMERIC, Types.DECIMAL -> BigDecimal.class;
            case Types.CHAR,
                    Types.VARCHAR,
                    Types.LONGVARCHAR,
                    Types.NCHAR,
                    Types.NVARCHAR,
                    Types.LONGNVARCHAR,
                    Types.CLOB,
                    Types.NCLOB -> String.class;
            case Types.DATE -> LocalDate.class;
            case Types.TIME -> LocalTime.class;
            case Types.TIMESTAMP_WITH_TIMEZONE -> OffsetDateTime.class;
            case Types.TIMESTAMP -> LocalDateTime.class;
            case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB -> byte[].class;
            case Types.ARRAY, Types.OTHER, Types.JAVA_OBJECT, Types.NULL -> Object.class;
            default -> throw SqlStates.unsupported("the JDBC type " + target);
        };
    }

    /** A negative {@code length} reads to the end. */
    private static Object readAll(Object stream, String setter, long length) throws SQLException {
        int most = length < 0 ? Integer.MAX_VALUE : Math.toIntExact(length);
        try {
            if (stream instanceof InputStream in) {
                byte[] bytes = in.readNBytes(most);
                requireLength(bytes.length, length);
                return setter.matches("set(Ascii|Unicode)Stream") ? new String(bytes, UTF_8) : bytes;
            }
            StringBuilder text = new StringBuilder();
            char[] buffer = new char[1 << 13];
            for (int read = 0; read >= 0 && text.length() < most; text.append(buffer, 0, Math.max(0, read))) {
                read = ((Reader) stream).read(buffer, 0, Math.min(buffer.length, most - text.length()));
            }
            requireLength(text.length(), length);
            return text.toString();
        } catch (IOException failure) {
            throw SqlStates.exception(
                    "the parameter's stream could not be read: " + failure.getMessage(), "22000", failure);
        }
    }

    private static void requireLength(int found, long promised) throws SQLException {
        if (found < promised) {
            throw SqlStates.exception(
                    "the stream ended after " + found + " of its " + promised + " units", "22026", null);
        }
    }

    /** The value without JDBC's wrappers, in the form that {@link JdbcConversions} starts from. */
    static @Nullable Object plain(@Nullable Object value, @Nullable Calendar calendar) throws SQLException {
        if (value instanceof Calendar fields) {
            return WallClock.read(new java.sql.Timestamp(fields.getTimeInMillis()), fields);
        } else if (value instanceof java.util.Date instant) {
            WallClock.Reading reading = WallClock.read(instant, calendar);
            return value instanceof java.sql.Date
                    ? reading.local().toLocalDate()
                    : value instanceof java.sql.Time ? reading.local().toLocalTime() : reading;
        } else if (value instanceof Instant || value instanceof ZonedDateTime) {
            return Instant.from((TemporalAccessor) value).atOffset(ZoneOffset.UTC);
        } else if (value instanceof Clob text) {
            return readAll(text.getCharacterStream(), "", -1);
        } else if (value instanceof Blob bytes) {
            return readAll(bytes.getBinaryStream(), "", -1);
        } else if (value instanceof java.sql.Array array && !(value instanceof SqlArray)) {
            return SqlArray.of(null, array.getArray());
        } else if (value instanceof Collection
                || (value != null && value.getClass().isArray() && !(value instanceof byte[]))) {
            return SqlArray.of(null, value);
        }
        return value instanceof Character || value instanceof CharSequence || value instanceof java.net.URL
                ? value.toString()
                : value;
    }

    static Argument of(@Nullable Object value) throws SQLException {
        if (value == null) {
            return new Argument("", null);
        } else if (value instanceof SqlArray array) {
            StringJoiner elements = new StringJoiner(",", "{", "}");
            for (Object element : array.elements) {
                String text = element instanceof WallClock.Reading ? JdbcConversions.text(element) : of(element).text;
                elements.add(
                        text == null ? "NULL" : '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"');
            }
            return new Argument(
                    array.baseName.isEmpty()
                            ? ""
                            : array.baseName.replace(LOCAL_OR_UTC, "timestamp").replace('\n', ' ') + "[]",
                    elements.toString());
        } else if (value instanceof WallClock.Reading reading) {
            return reading.local().equals(reading.inUtc())
                    ? of(reading.local())
                    : new Argument(
                            LOCAL_OR_UTC,
                            JdbcConversions.text(reading.local()) + "/" + JdbcConversions.text(reading.inUtc()));
        }
        String type = switch (value.getClass().getName()) {
            case "java.lang.String" -> "";
            case "java.lang.Boolean" -> "boolean";
            case "java.lang.Byte", "java.lang.Short", "java.lang.Integer" -> "integer";
            case "java.lang.Long" -> "bigint";
            case "java.lang.Float", "java.lang.Double" -> "double";
            case "java.math.BigDecimal", "java.math.BigInteger" -> "numeric";
            case "java.time.LocalDate" -> "date";
            case "java.time.LocalTime" -> "time";
            case "java.time.LocalDateTime" -> "timestamp";
            case "java.time.OffsetDateTime" -> "timestamptz";
            case "java.time.Duration", "java.time.Period" -> "interval";
            case "java.util.UUID" -> "uuid";
            case "[B" -> "bytea";
            default ->
                throw SqlStates.exception(
                        "a " + value.getClass().getName() + " has no SQL type; pass it as text", "07006", null);
        };
        return new Argument(
                type,
                value instanceof BigDecimal
                        ? value.toString()
                        : (value instanceof byte[] ? "\\x" : "") + JdbcConversions.text(value));
    }
}
