package dev.hornbeam.sql.type;

import dev.hornbeam.language.function.Dates;
import dev.hornbeam.language.function.Decimals;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Interval;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.type.DataType.Kind;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Which types convert to which, and how. */
public final class Casts {
    /** The cast that changes nothing. */
    public static final UnaryOperator<Object> SAME = value -> value;

    private Casts() {}

    /** Whether a value is converted without being asked to: to a wider number or time, or from a constant. */
    public static boolean isImplicit(DataType from, DataType to) {
        if (from.kind() == to.kind()) {
            return from.parts().size() == to.parts().size()
                    && IntStream.range(0, from.parts().size())
                            .allMatch(i ->
                                    isImplicit(from.parts().get(i), to.parts().get(i)));
        }
        return from.is(Kind.UNKNOWN)
                || (from.isObjectRef() && to.is(Kind.BIGINT))
                || (from.isInteger() && to.isObjectRef())
                || (((from.isNumber() && to.isNumber()) || (from.hasDate() && to.hasDate()))
                        && from.kind().compareTo(to.kind()) < 0);
    }

    /** The type that both convert to implicitly. It keeps its sizes if they agree. */
    public static Optional<DataType> common(DataType left, DataType right) {
        if (left.equals(right)) {
            return Optional.of(left);
        } else if ((left.isObjectRef() && right.isInteger()) || (left.isInteger() && right.isObjectRef())) {
            return Optional.of(DataType.BIGINT);
        } else if (left.kind() == right.kind()
                && left.parts().size() == right.parts().size()) {
            List<DataType> parts = IntStream.range(0, left.parts().size())
                    .boxed()
                    .flatMap(i -> common(left.parts().get(i), right.parts().get(i)).stream())
                    .toList();
            return parts.size() == left.parts().size()
                    ? Optional.of(new DataType(left.kind(), 0, 0, parts))
                    : Optional.empty();
        }
        return isImplicit(left, right)
                ? Optional.of(right.unsized())
                : isImplicit(right, left) ? Optional.of(left.unsized()) : Optional.empty();
    }

    /** The cast of values that are not null, if there is one. */
    public static Optional<UnaryOperator<Object>> find(DataType from, DataType to, Dialect dialect) {
        if (from.equals(to)) {
            return Optional.of(SAME);
        } else if (from.kind() == to.kind() && !to.parts().isEmpty()) {
            return ofParts(from, to, dialect);
        }
        Optional<UnaryOperator<Object>> convert = Optional.ofNullable(between(from.known(), to.known(), dialect));
        return (to.is(Kind.ARRAY) ? to.element() : to).precision() == 0
                ? convert
                : convert.map(first -> value -> fit(first.apply(value), to));
    }

    private static Optional<UnaryOperator<Object>> ofParts(DataType from, DataType to, Dialect dialect) {
        List<UnaryOperator<Object>> casts = IntStream.range(
                        0, Math.min(from.parts().size(), to.parts().size()))
                .boxed()
                .flatMap(i -> find(from.parts().get(i), to.parts().get(i), dialect).stream())
                .toList();
        if (casts.size() < Math.max(from.parts().size(), to.parts().size())) {
            return Optional.empty();
        }
        return Optional.of(
                casts.stream().allMatch(SAME::equals)
                        ? SAME
                        : value -> {
                            Object[] items = ((List<?>) value).toArray();
                            Arrays.setAll(
                                    items,
                                    i -> items[i] == null
                                            ? null
                                            : casts.get(i % casts.size()).apply(items[i]));
                            return Arrays.asList(items);
                        });
    }

    private static @Nullable UnaryOperator<Object> between(DataType from, DataType to, Dialect dialect) {
        if (from.kind() == to.kind()) {
            return SAME;
        } else if (from.is(Kind.BOOLEAN) && to.is(Kind.TEXT)) {
            return value -> dialect == Dialect.HORNBEAM ? Texts.upper(value.toString()) : value.toString();
        } else if (to.is(Kind.TEXT)) {
            return value -> TextForms.print(value, from);
        } else if (from.isObjectRef() && to.isInteger()) {
            return value -> ((ObjectRef) value).oid();
        } else if (from.is(Kind.TEXT)
                || (from.is(Kind.JSON) && to.is(Kind.JSONB))
                || (from.is(Kind.JSONB) && to.is(Kind.JSON))) {
            return value -> TextForms.parse((String) value, to);
        } else if (from.isNumber() && to.isNumber()) {
            return betweenNumbers(from, to);
        } else if (from.is(Kind.BOOLEAN) && to.isInteger()) {
            return value -> (Boolean) value ? 1L : 0L;
        } else if (from.isInteger() && to.is(Kind.BOOLEAN)) {
            return value -> (Long) value != 0;
        } else if (from.hasDate() && to.hasDate()) {
            return from.is(Kind.DATE)
                    ? value -> ((LocalDate) value).atStartOfDay()
                    : to.is(Kind.DATE) ? value -> ((LocalDateTime) value).toLocalDate() : SAME;
        } else if (from.isTimestamp() && to.is(Kind.TIME)) {
            return value -> ((LocalDateTime) value).toLocalTime();
        } else if (dialect == Dialect.HORNBEAM && from.isTimestamp() && to.is(Kind.BIGINT)) {
            return value -> ((LocalDateTime) value).toInstant(ZoneOffset.UTC).toEpochMilli();
        } else if (dialect == Dialect.HORNBEAM && from.is(Kind.BIGINT) && to.is(Kind.TIMESTAMP)) {
            return value -> Dates.checked(LocalDateTime.ofInstant(Instant.ofEpochMilli((Long) value), ZoneOffset.UTC));
        } else if (from.is(Kind.TIME) && to.is(Kind.INTERVAL)) {
            return value -> new Interval(0, 0, ((LocalTime) value).toNanoOfDay() / 1000);
        }
        return null;
    }

    private static UnaryOperator<Object> betweenNumbers(DataType from, DataType to) {
        if (from.isInteger()) {
            return to.isInteger()
                    ? (isImplicit(from, to) ? SAME : value -> inRange((Long) value, to))
                    : to.is(Kind.REAL)
                            ? value -> (double) ((Long) value).floatValue()
                            : to.is(Kind.DOUBLE)
                                    ? value -> ((Long) value).doubleValue()
                                    : value -> BigDecimal.valueOf((Long) value);
        } else if (from.is(Kind.NUMERIC)) {
            return to.isInteger()
                    ? value -> toInteger((BigDecimal) value, to)
                    : value -> toFloat((BigDecimal) value, to);
        } else if (to.is(Kind.NUMERIC)) {
            MathContext reliable = new MathContext(from.is(Kind.REAL) ? 6 : 15, RoundingMode.HALF_EVEN);
            return value -> Decimals.checked(new BigDecimal((Double) value, reliable).stripTrailingZeros());
        }
        return to.isInteger()
                ? value -> toInteger(new BigDecimal(Math.rint((Double) value)), to)
                : to.is(Kind.DOUBLE) ? SAME : value -> toFloat((Double) value, to);
    }

    public static long inRange(long number, DataType type) {
        if (type.is(Kind.SMALLINT) ? number != (short) number : type.is(Kind.INTEGER) && number != (int) number) {
            throw Failures.overflow(type.toString());
        }
        return number;
    }

    static Long toInteger(BigDecimal number, DataType type) {
        BigInteger whole = number.setScale(0, RoundingMode.HALF_UP).toBigInteger();
        if (whole.bitLength() >= Long.SIZE) {
            throw Failures.overflow(type.toString());
        }
        return inRange(whole.longValue(), type);
    }

    public static Double toFloat(Number number, DataType type) {
        double rounded = type.is(Kind.REAL) ? number.floatValue() : number.doubleValue();
        boolean wasZero = number instanceof BigDecimal exact ? exact.signum() == 0 : number.doubleValue() == 0;
        if (Double.isNaN(rounded)) {
            throw Failures.badValue("an argument is outside its function's domain");
        } else if (Double.isInfinite(rounded) || (rounded == 0 && !wasZero)) {
            throw Failures.overflow(type.toString());
        }
        return rounded;
    }

    private static Object fit(Object value, DataType type) {
        if (value instanceof List<?> items) {
            return items.stream()
                    .map(item -> item == null ? null : fit(item, type.element()))
                    .toList();
        } else if (value instanceof BigDecimal number) {
            BigDecimal rounded = number.setScale(type.scale(), RoundingMode.HALF_UP);
            if (rounded.precision() > type.precision()) {
                throw Failures.overflow("numeric(" + type.precision() + ", " + type.scale() + ")");
            }
            return rounded;
        }
        return Texts.left((String) value, type.precision());
    }
}
