package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.language.function.Dates;
import dev.hornbeam.language.function.Decimals;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Interval;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.type.Bytes;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.PgType;
import dev.hornbeam.sql.type.TextForms;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Values in PostgreSQL's binary format. */
final class BinaryForms {
    private static final LocalDateTime EPOCH = LocalDateTime.of(2000, 1, 1, 0, 0);
    /** A numeric is a row of digits in base 10,000. */
    private static final int DECIMALS_PER_DIGIT = 4;

    private static final BigInteger BASE = BigInteger.TEN.pow(DECIMALS_PER_DIGIT);
    private static final int NEGATIVE = 0x4000;
    private static final int JSONB_VERSION = 1;
    private static final int NANOS_PER_MICRO = 1000;

    private BinaryForms() {}

    /** With its length before it. */
    static void put(@Nullable Object datum, DataType type, MessageWriter out) {
        if (datum == null) {
            out.int32(-1);
            return;
        }
        int start = out.beginValue();
        switch (type.kind()) {
            case BOOLEAN -> out.int8((Boolean) datum ? 1 : 0);
            case SMALLINT -> out.int16(((Long) datum).intValue());
            case INTEGER -> out.int32(((Long) datum).intValue());
            case BIGINT -> putWide((Long) datum, type, out);
            case REAL -> out.int32(Float.floatToIntBits(((Double) datum).floatValue()));
            case DOUBLE -> out.int64(Double.doubleToLongBits((Double) datum));
            case NUMERIC -> putNumeric((BigDecimal) datum, out);
            case DATE -> out.int32((int) ChronoUnit.DAYS.between(EPOCH.toLocalDate(), (LocalDate) datum));
            case TIMESTAMP, TIMESTAMPTZ -> out.int64(ChronoUnit.MICROS.between(EPOCH, (LocalDateTime) datum));
            case TIME -> out.int64(((LocalTime) datum).toNanoOfDay() / NANOS_PER_MICRO);
            case INTERVAL ->
                out.int64(((Interval) datum).micros())
                        .int32(((Interval) datum).days())
                        .int32(((Interval) datum).months());
            case UUID -> out.bytes(HexFormat.of().parseHex(datum.toString().replace("-", "")));
            case BYTEA -> out.bytes(Bytes.parse((String) datum));
            case JSONB -> out.int8(JSONB_VERSION).bytes(datum.toString().getBytes(UTF_8));
            case ARRAY -> putArray((List<?>) datum, type, out);
            case ROW -> putRow((List<?>) datum, type.parts(), out);
            default ->
                out.bytes((type.alias() == DataType.Alias.CHAR ? (datum + "\0").substring(0, 1) : datum.toString())
                        .getBytes(UTF_8));
        }
        out.endValue(start);
    }

    private static void putWide(long number, DataType type, MessageWriter out) {
        if (type.alias() != DataType.Alias.OID) {
            out.int64(number);
        } else if (number >>> Integer.SIZE == 0) {
            out.int32((int) number);
        } else {
            throw Failures.overflow("oid");
        }
    }

    private static void putNumeric(BigDecimal number, MessageWriter out) {
        int scale = Math.max(0, number.scale());
        int afterPoint = (scale + DECIMALS_PER_DIGIT - 1) / DECIMALS_PER_DIGIT;
        Deque<Integer> digits = new ArrayDeque<>();
        for (BigInteger rest = number.abs()
                        .movePointRight(afterPoint * DECIMALS_PER_DIGIT)
                        .toBigInteger();
                rest.signum() > 0;
                rest = rest.divide(BASE)) {
            digits.push(rest.mod(BASE).intValue());
        }
        int weight = digits.isEmpty() ? 0 : digits.size() - afterPoint - 1;
        while (!digits.isEmpty() && digits.getLast() == 0) {
            digits.removeLast();
        }
        out.int16(digits.size())
                .int16(weight)
                .int16(number.signum() < 0 ? NEGATIVE : 0)
                .int16(scale);
        digits.forEach(out::int16);
    }

    private static void putArray(List<?> items, DataType type, MessageWriter out) {
        out.int32(items.isEmpty() ? 0 : 1)
                .int32(items.stream().anyMatch(Objects::isNull) ? 1 : 0)
                .int32(PgType.oidOf(WireValues.carried(type.element())));
        if (!items.isEmpty()) {
            out.int32(items.size()).int32(type.alias() == DataType.Alias.VECTOR ? 0 : 1);
        }
        items.forEach(item -> put(item, type.element(), out));
    }

    private static void putRow(List<?> fields, List<DataType> types, MessageWriter out) {
        out.int32(fields.size());
        for (int i = 0; i < fields.size(); i++) {
            put(fields.get(i), types.get(i), out.int32(PgType.oidOf(WireValues.carried(types.get(i)))));
        }
    }

    static Object read(byte[] bytes, DataType type) {
        Message in = new Message('\0', bytes);
        try {
            Object datum = read(in, type);
            in.expectEnd();
            return datum;
        } catch (Fault malformed) {
            throw malformed.fields.containsValue("08P01")
                    ? Fault.error(
                            "22P03",
                            "these bytes are not a binary " + type,
                            "send the value in the type that was described, or as text")
                    : malformed;
        } catch (DateTimeException | ArithmeticException outOfRange) {
            throw Failures.overflow(type.toString());
        }
    }

    private static Object read(Message in, DataType type) {
        return switch (type.kind()) {
            case BOOLEAN -> in.letter() != 0;
            case SMALLINT -> (long) (short) in.int16();
            case INTEGER -> (long) in.int32();
            case BIGINT -> type.alias() == DataType.Alias.OID ? Integer.toUnsignedLong(in.int32()) : in.int64();
            case REAL -> finite(Float.intBitsToFloat(in.int32()));
            case DOUBLE -> finite(Double.longBitsToDouble(in.int64()));
            case NUMERIC -> readNumeric(in);
            case DATE -> Dates.plusDays(EPOCH.toLocalDate(), in.int32());
            case TIMESTAMP, TIMESTAMPTZ -> Dates.checked(EPOCH.plus(in.int64(), ChronoUnit.MICROS));
            case TIME -> LocalTime.ofNanoOfDay(Math.multiplyExact(in.int64(), NANOS_PER_MICRO));
            case INTERVAL -> {
                long micros = in.int64();
                int days = in.int32();
                yield new Interval(in.int32(), days, micros);
            }
            case UUID -> new java.util.UUID(in.int64(), in.int64()).toString();
            case BYTEA -> Bytes.print(in.rest());
            case ARRAY -> readArray(in, type.element());
            default -> {
                if (type.is(DataType.Kind.JSONB) && in.letter() != JSONB_VERSION) {
                    throw Fault.malformed("another version");
                }
                yield TextForms.parse(Message.decode(in.rest()), type);
            }
        };
    }

    private static Double finite(double number) {
        if (!Double.isFinite(number)) {
            throw Failures.unsupported("the value " + number);
        }
        return number;
    }

    private static BigDecimal readNumeric(Message in) {
        int count = in.int16();
        int weight = (short) in.int16();
        int sign = in.int16();
        int scale = in.int16();
        if (sign != 0 && sign != NEGATIVE) {
            throw Failures.unsupported("a numeric that is not a finite number");
        } else if (Math.max(count, Math.abs(weight)) > Value.MAX_DIGITS || scale > Value.MAX_DIGITS) {
            throw Failures.overflow("numeric");
        }
        BigInteger digits = BigInteger.ZERO;
        for (int i = 0; i < count; i++) {
            int digit = in.int16();
            if (digit >= BASE.intValue()) {
                throw Fault.malformed("not a digit");
            }
            digits = digits.multiply(BASE).add(BigInteger.valueOf(digit));
        }
        return Decimals.checked(
                new BigDecimal(sign == 0 ? digits : digits.negate(), DECIMALS_PER_DIGIT * (count - weight - 1))
                        .setScale(scale, RoundingMode.DOWN));
    }

    private static List<@Nullable Object> readArray(Message in, DataType element) {
        int dimensions = in.int32();
        in.int32();
        // The elements say their own type, since a client may send small integers for a wider array.
        DataType sent = PgType.typeOf(in.int32())
                .filter(type -> type.kind() == element.kind() || (type.isInteger() && element.isInteger()))
                .orElseThrow(() -> Fault.malformed("other elements"));
        int count = dimensions == 0 ? 0 : in.int32();
        if (dimensions != 0 && (dimensions != 1 || in.int32() != 1)) {
            throw Failures.unsupported("an array of more than one dimension, or that does not count from 1,");
        }
        List<@Nullable Object> items = new ArrayList<>();
        while (items.size() < count) {
            byte[] bytes = in.value();
            items.add(bytes == null ? null : read(bytes, sent));
        }
        return items;
    }
}
