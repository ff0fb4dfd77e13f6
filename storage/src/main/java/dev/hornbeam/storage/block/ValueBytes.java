package dev.hornbeam.storage.block;

import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.time.temporal.ChronoField;
import java.util.Arrays;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;

/** Writes and reads canonical values. */
public final class ValueBytes {
    private static final byte NULL = 0;
    private static final byte INTEGER = 1;
    private static final byte TEXT = 2;
    private static final byte DECIMAL = 3;
    private static final byte FALSE = 4;
    private static final byte TRUE = 5;
    private static final byte DATE = 6;
    private static final byte TIMESTAMP = 7;

    private ValueBytes() {}

    /** H2's buffers start at a megabyte unless they are told otherwise. */
    public static WriteBuffer newBuffer(int bytes) {
        return new WriteBuffer(bytes);
    }

    public static byte[] toArray(WriteBuffer out) {
        return Arrays.copyOf(out.getBuffer().array(), out.position());
    }

    public static void write(Value value, WriteBuffer out) {
        if (value instanceof Value.Int integer) {
            writeSigned(integer.number(), out.put(INTEGER));
        } else if (value instanceof Value.Text text) {
            writeText(text.text(), out.put(TEXT));
        } else if (value instanceof Value.Decimal number) {
            writeSigned(number.decimal().scale(), out.put(DECIMAL));
            writeBytes(number.decimal().unscaledValue().toByteArray(), out);
        } else if (value instanceof Value.Bool flag) {
            out.put(flag.truth() ? TRUE : FALSE);
        } else if (value instanceof Value.Date date) {
            writeSigned(date.day().toEpochDay(), out.put(DATE));
        } else if (value instanceof Value.Timestamp moment) {
            writeSigned(moment.time().toLocalDate().toEpochDay(), out.put(TIMESTAMP));
            out.putVarInt(moment.time().toLocalTime().toSecondOfDay())
                    .putVarInt(moment.time().get(ChronoField.NANO_OF_SECOND));
        } else {
            out.put(NULL);
        }
    }

    public static Value read(ByteBuffer in) {
        byte kind = in.get();
        return switch (kind) {
            case NULL -> Value.NULL;
            case INTEGER -> Value.of(readSigned(in));
            case TEXT -> Value.of(readText(in));
            case DECIMAL -> {
                int scale = (int) readSigned(in);
                yield new Value.Decimal(new BigDecimal(new BigInteger(readBytes(in)), scale));
            }
            case FALSE, TRUE -> new Value.Bool(kind == TRUE);
            case DATE -> new Value.Date(LocalDate.ofEpochDay(readSigned(in)));
            case TIMESTAMP ->
                new Value.Timestamp(LocalDate.ofEpochDay(readSigned(in))
                        .atStartOfDay()
                        .plusSeconds(DataUtils.readVarInt(in))
                        .withNano(DataUtils.readVarInt(in)));
            default -> throw new IllegalArgumentException("no kind of value has the number " + kind);
        };
    }

    /** Unlike UTF-8, this keeps half of a surrogate pair. */
    public static void writeText(String text, WriteBuffer out) {
        out.putVarInt(text.length()).putStringData(text, text.length());
    }

    public static String readText(ByteBuffer in) {
        return DataUtils.readString(in);
    }

    public static void writeBytes(byte[] bytes, WriteBuffer out) {
        out.putVarInt(bytes.length).put(bytes);
    }

    public static byte[] readBytes(ByteBuffer in) {
        byte[] bytes = new byte[DataUtils.readVarInt(in)];
        in.get(bytes);
        return bytes;
    }

    static void writeSigned(long number, WriteBuffer out) {
        out.putVarLong(number << 1 ^ number >> 63);
    }

    static long readSigned(ByteBuffer in) {
        long zigzag = DataUtils.readVarLong(in);
        return zigzag >>> 1 ^ -(zigzag & 1);
    }
}
