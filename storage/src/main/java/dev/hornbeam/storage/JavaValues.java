package dev.hornbeam.storage;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import org.jspecify.annotations.Nullable;

/** Converts between values and the Java objects that JDBC and the Java API use. */
public final class JavaValues {
    private JavaValues() {}

    public static @Nullable Object toJava(Value value) {
        return switch (value.type()) {
            case TEXT, RECORD -> value.toString();
            case INTEGER -> ((Value.Int) value).number();
            case DECIMAL -> plain(((Value.Decimal) value).decimal());
            case BOOLEAN -> ((Value.Bool) value).truth();
            case DATE -> ((Value.Date) value).day();
            case TIMESTAMP -> ((Value.Timestamp) value).time();
            case ANY -> null;
        };
    }

    private static BigDecimal plain(BigDecimal number) {
        return number.scale() < 0 ? number.setScale(0) : number;
    }

    public static Value fromJava(@Nullable Object object) {
        if (object == null) {
            return Value.NULL;
        } else if (object instanceof CharSequence || object instanceof Character) {
            return Value.of(object.toString());
        } else if (object instanceof Long
                || object instanceof Integer
                || object instanceof Short
                || object instanceof Byte) {
            return Value.of(((Number) object).longValue());
        } else if (object instanceof Number number) {
            return decimal(number);
        } else if (object instanceof Boolean truth) {
            return new Value.Bool(truth);
        } else if (object instanceof LocalDate day) {
            return new Value.Date(day);
        } else if (object instanceof LocalDateTime time) {
            return new Value.Timestamp(time);
        }
        throw new InputException(
                Code.TYPE_MISMATCH,
                "a " + object.getClass().getName() + " is not a value",
                "use a String, a Number, a Boolean, a LocalDate, a LocalDateTime or null");
    }

    private static Value decimal(Number number) {
        try {
            BigDecimal exact = number instanceof BigDecimal decimal ? decimal : new BigDecimal(number.toString());
            if (Value.fits(exact)) {
                return number instanceof BigInteger ? new Value.Decimal(exact).canonical() : new Value.Decimal(exact);
            }
        } catch (NumberFormatException notFinite) {
            // Reported below.
        }
        throw new InputException(
                Code.OVERFLOW,
                "a number is not finite, or has over " + Value.MAX_DIGITS + " digits",
                "pass it as text");
    }

    /** The canonical value in a column of the current row. */
    public static Value read(ResultSet rows, int column, Type type) throws SQLException {
        Object object = switch (type) {
            case TEXT, RECORD, ANY -> rows.getString(column);
            case INTEGER -> rows.getLong(column);
            case DECIMAL -> rows.getBigDecimal(column);
            case BOOLEAN -> rows.getBoolean(column);
            case DATE -> rows.getObject(column, LocalDate.class);
            case TIMESTAMP -> rows.getObject(column, LocalDateTime.class);
        };
        return object == null || rows.wasNull() ? Value.NULL : fromJava(object).canonical();
    }
}
