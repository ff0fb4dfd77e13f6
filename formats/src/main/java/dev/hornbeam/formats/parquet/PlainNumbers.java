package dev.hornbeam.formats.parquet;

import java.nio.ByteBuffer;
import org.apache.parquet.column.values.ValuesReader;

/** A page of numbers of four or eight bytes each. The library would read them a byte at a time. */
final class PlainNumbers extends ValuesReader {
    private final ByteBuffer bytes;
    private final boolean isWide;

    PlainNumbers(ByteBuffer bytes, boolean isWide) {
        this.bytes = bytes;
        this.isWide = isWide;
    }

    /** The bits of the next, as a signed integer. */
    long peek() {
        return isWide ? bytes.getLong(bytes.position()) : bytes.getInt(bytes.position());
    }

    @Override
    public int readInteger() {
        return bytes.getInt();
    }

    @Override
    public long readLong() {
        return bytes.getLong();
    }

    @Override
    public float readFloat() {
        return bytes.getFloat();
    }

    @Override
    public double readDouble() {
        return bytes.getDouble();
    }

    @Override
    public void skip() {
        bytes.position(bytes.position() + (isWide ? Long.BYTES : Integer.BYTES));
    }
}
