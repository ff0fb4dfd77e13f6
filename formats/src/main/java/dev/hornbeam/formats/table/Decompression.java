package dev.hornbeam.formats.table;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Undoes a compression, and refuses a file that expands far more than any table does. */
public final class Decompression extends InputStream {
    private static final long ALWAYS_ALLOWED = 64 << 20;
    private static final int MOST_TIMES = 500;

    /** Makes the stream that undoes a compression. */
    public interface Codec {
        InputStream unpack(InputStream packed) throws IOException;
    }

    private final String name;
    private final InputStream unpacked;
    private long packedBytes;
    private long unpackedBytes;

    public Decompression(String name, InputStream packed, Codec codec) throws IOException {
        this.name = name;
        this.unpacked = codec.unpack(new FilterInputStream(packed) {
            @Override
            public int read() throws IOException {
                packedBytes++;
                return super.read();
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int read = super.read(into, offset, length);
                packedBytes += Math.max(0, read);
                return read;
            }
        });
    }

    public static void check(String name, long packedBytes, long unpackedBytes) {
        if (unpackedBytes > ALWAYS_ALLOWED && unpackedBytes / MOST_TIMES > packedBytes) {
            throw new LimitException(
                    Code.INPUT_LIMIT,
                    null,
                    name + " expands to over " + MOST_TIMES + " times its size, which is the limit",
                    "if that is meant, unpack it or save it as CSV, and load that");
        }
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        int read;
        try {
            read = unpacked.read(into, offset, length);
        } catch (RuntimeException damaged) {
            throw new IOException(
                    "its compression is damaged, or of a kind that is not known here: " + damaged.getMessage(),
                    damaged);
        }
        unpackedBytes += Math.max(0, read);
        check(name, packedBytes, unpackedBytes);
        return read;
    }

    @Override
    public void close() throws IOException {
        unpacked.close();
    }
}
