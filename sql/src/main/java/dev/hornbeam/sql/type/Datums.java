package dev.hornbeam.sql.type;

import dev.hornbeam.language.function.DateTexts;
import dev.hornbeam.language.function.Interval;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.JavaValues;
import dev.hornbeam.storage.schema.SqlType;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Compares, measures and converts the Java objects that hold SQL's values. Two that are compared have the same type. */
public final class Datums {
    private static final int BYTES_PER_OBJECT = 32;

    private Datums() {}

    /** Null is the same as null, and greater than all else. */
    @SuppressWarnings("unchecked") // Every other kind of value is comparable to its own kind.
    public static int compare(@Nullable Object left, @Nullable Object right) {
        if (left instanceof Long a && right instanceof Long b) {
            return Long.compare(a, b);
        } else if (left == null || right == null) {
            return Boolean.compare(left == null, right == null);
        } else if (left instanceof String text) {
            return Texts.compare(text, (String) right);
        } else if (left instanceof Double number) {
            return Double.compare(number + 0.0, (Double) right + 0.0);
        } else if (left instanceof List<?> items) {
            List<?> others = (List<?>) right;
            int order = 0;
            for (int i = 0; order == 0 && i < Math.min(items.size(), others.size()); i++) {
                order = compare(items.get(i), others.get(i));
            }
            return order != 0 ? order : items.size() - others.size();
        }
        return ((Comparable<Object>) left).compareTo(right);
    }

    /** An object that equals another's just when the values are not distinct. */
    public static @Nullable Object key(@Nullable Object value) {
        if (value instanceof BigDecimal number) {
            return number.stripTrailingZeros();
        } else if (value instanceof Double number) {
            return number + 0.0;
        } else if (value instanceof List<?> items) {
            return new CompositeKey(items.toArray());
        }
        return value instanceof Interval interval ? interval.span() : value;
    }

    /** The {@link #key} of several values. */
    public static @Nullable Object keyOfAll(@Nullable Object[] values) {
        return values.length == 1 ? key(values[0]) : new CompositeKey(values.clone());
    }

    /** Lists of small integers collide too often under the hash of a List. */
    private static final class CompositeKey {
        private final @Nullable Object[] parts;
        private final int hash;

        CompositeKey(@Nullable Object[] values) {
            long mixed = 0;
            for (int i = 0; i < values.length; i++) {
                values[i] = key(values[i]);
                mixed = (mixed + Objects.hashCode(values[i])) * 0x9E3779B97F4A7C15L;
            }
            this.parts = values;
            this.hash = (int) (mixed >>> Integer.SIZE);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof CompositeKey key && hash == key.hash && Arrays.equals(parts, key.parts);
        }

        @Override
        public int hashCode() {
            return hash;
        }
    }

    /** Roughly the memory that keeping a row takes. */
    public static long bytes(@Nullable Object[] row) {
        long bytes = BYTES_PER_OBJECT;
        for (Object value : row) {
            bytes += value instanceof List<?> items
                    ? bytes(items.toArray())
                    : BYTES_PER_OBJECT + (value instanceof String text ? text.length() : 0);
        }
        return bytes;
    }

    /** Roughly the memory that a value takes beyond that of any object. */
    public static long weight(@Nullable Object value) {
        if (value instanceof String text) {
            return text.length();
        }
        long bytes = 0;
        if (!(value instanceof Long || value instanceof Boolean) && value instanceof List<?> items) {
            for (Object item : items) {
                bytes += BYTES_PER_OBJECT + weight(item);
            }
        }
        return bytes;
    }

    /** Roughly the work that a function does on a value, counted as the bytes of a text that would take as long. */
    public static long effort(@Nullable Object value) {
        if (value instanceof String text) {
            return text.length();
        } else if (value instanceof BigDecimal number) {
            return (long) number.precision() * number.precision() / 4;
        }
        return !(value instanceof Long) && value instanceof List<?> items ? (long) BYTES_PER_OBJECT * items.size() : 0;
    }

    /** Roughly the memory that reading a text as an array, a row or JSON takes: an object for each of its marks of structure. */
    public static long bytesToParse(String text) {
        long marks = 0;
        long escapes = 0;
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            marks += next == ',' || next == ':' || next == '[' || next == '{' ? 1 : 0;
            escapes += next < ' ' ? "\\u0000".length() : next == '"' || next == '\\' ? 1 : 0;
        }
        return 2L * text.length() + 4 * escapes + 3 * BYTES_PER_OBJECT * marks;
    }

    /** The same for a value of a type, or nothing if that has no structure. */
    public static long bytesToParse(String text, DataType type) {
        return switch (type.kind()) {
            case ARRAY, ROW, JSON, JSONB -> bytesToParse(text);
            default -> 0;
        };
    }

    /** The type of a parameter with this value. A text is like a quoted constant. */
    public static DataType typeOf(Value value) {
        if (value instanceof Value.Int integer) {
            return integer.number() == (int) integer.number() ? DataType.INTEGER : DataType.BIGINT;
        }
        return value.isNull() || value instanceof Value.Text ? DataType.UNKNOWN : DataType.of(SqlType.of(value.type()));
    }

    public static @Nullable Object fromValue(Value value, DataType type) {
        if (value.isNull()) {
            return null;
        }
        return switch (type.kind()) {
            case SMALLINT, INTEGER, BIGINT ->
                (Object)
                        (value instanceof Value.Int integer
                                ? integer.number()
                                : ((Value.Numeric) value).decimal().longValueExact());
            case NUMERIC -> {
                BigDecimal number = ((Value.Numeric) value).decimal();
                yield number.setScale(Math.max(number.scale(), type.scale()));
            }
            case REAL -> (Object) (double) ((Value.Numeric) value).decimal().floatValue();
            case DOUBLE -> (Object) ((Value.Numeric) value).decimal().doubleValue();
            case TIME, INTERVAL, ARRAY, ROW -> TextForms.parse(value.toString(), type);
            case BOOLEAN, DATE -> JavaValues.toJava(value);
            case TIMESTAMP, TIMESTAMPTZ ->
                value instanceof Value.Date date ? date.day().atStartOfDay() : JavaValues.toJava(value);
            default -> value.toString();
        };
    }

    public static Value toValue(@Nullable Object datum, DataType type) {
        if (datum instanceof Long number) {
            return Value.of(number);
        } else if (datum instanceof String text) {
            return Value.of(text);
        } else if (datum instanceof Double number && type.is(DataType.Kind.REAL)) {
            return new Value.Decimal(new BigDecimal(TextForms.print(number, type)));
        }
        return datum == null || type.isStorable() ? JavaValues.fromJava(datum) : Value.of(TextForms.print(datum, type));
    }

    /** A timestamp that is written in SQL has at most six decimal places, whether it is stored or compared. Other values stay. */
    public static Value toMicroseconds(Value written) {
        String text = written.toString().strip();
        return text.length() > "2026-01-31 10:00:00.123456".length()
                        && Times.timestamp(text).isPresent()
                ? new Value.Timestamp(DateTexts.timestamp(text, false))
                : written;
    }
}
