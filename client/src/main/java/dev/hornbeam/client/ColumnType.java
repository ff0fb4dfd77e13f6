package dev.hornbeam.client;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.UUID;

/** A column's type, by the name that the server gives it. Avatica's protocol carries most of the later ones as text. */
public enum ColumnType {
    BOOLEAN(Types.BOOLEAN, Boolean.class),
    SMALLINT(Types.SMALLINT, Integer.class),
    INTEGER(Types.INTEGER, Integer.class),
    BIGINT(Types.BIGINT, Long.class),
    DECIMAL(Types.DECIMAL, BigDecimal.class),
    DOUBLE(Types.DOUBLE, Double.class),
    REAL(Types.REAL, Float.class),
    VARCHAR(Types.VARCHAR, String.class),
    DATE(Types.DATE, java.sql.Date.class),
    TIMESTAMP(Types.TIMESTAMP, java.sql.Timestamp.class),
    TIMESTAMPTZ(Types.TIMESTAMP, java.sql.Timestamp.class),
    UUID(Types.OTHER, java.util.UUID.class),
    TIME(Types.TIME, java.sql.Time.class),
    INTERVAL(Types.VARCHAR, String.class),
    JSON(Types.VARCHAR, String.class),
    JSONB(Types.VARCHAR, String.class),
    BYTEA(Types.VARBINARY, byte[].class),
    ARRAY(Types.ARRAY, java.sql.Array.class);

    /** After the name of an element's type, makes that of an array's. */
    public static final String ARRAY_SUFFIX = " ARRAY";

    public final int code;
    /** What getObject gives. */
    public final Class<?> shown;

    ColumnType(int code, Class<?> shown) {
        this.code = code;
        this.shown = shown;
    }

    public static ColumnType named(String name) {
        return name.endsWith(ARRAY_SUFFIX) ? ARRAY : valueOf(name);
    }

    /** A value as it came from the server, or an element's text, in the form that {@link JdbcConversions} starts from. */
    Object decode(Object wire, String name) throws SQLException {
        return switch (this) {
            case BOOLEAN, SMALLINT, INTEGER, BIGINT, DECIMAL, DOUBLE, REAL, UUID ->
                JdbcConversions.convert(wire, shown, null);
            case DATE ->
                wire instanceof Number day ? LocalDate.ofEpochDay(day.longValue()) : LocalDate.parse(wire.toString());
            case TIMESTAMP -> timestamp(wire);
            case TIMESTAMPTZ -> timestamp(wire).atOffset(ZoneOffset.UTC);
            case TIME -> LocalTime.parse(wire.toString());
            case BYTEA -> HexFormat.of().parseHex(wire.toString().replace("\\x", ""));
            case ARRAY -> SqlArray.read(wire.toString(), name.substring(0, name.length() - ARRAY_SUFFIX.length()));
            case VARCHAR, INTERVAL, JSON, JSONB -> wire.toString();
        };
    }

    /** It travels as milliseconds, perhaps with a fraction. */
    private static LocalDateTime timestamp(Object wire) {
        if (wire instanceof String text) {
            return LocalDateTime.parse(text.replace("+00", "").replace(' ', 'T'));
        }
        BigDecimal seconds = new BigDecimal(wire.toString()).movePointLeft(3);
        BigDecimal whole = seconds.setScale(0, RoundingMode.FLOOR);
        return LocalDateTime.ofEpochSecond(
                whole.longValue(), seconds.subtract(whole).movePointRight(9).intValue(), ZoneOffset.UTC);
    }
}
