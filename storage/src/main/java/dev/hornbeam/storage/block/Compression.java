package dev.hornbeam.storage.block;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;

/** Deflates bytes, unless a sample of them shows that it would gain little for its time. */
final class Compression {
    private static final int SAMPLE_BYTES = 2048;
    private static final double WORTHWHILE_SHARE = 0.85;

    private Compression() {}

    static void write(byte[] bytes, WriteBuffer out) {
        byte[] deflated = bytes.length <= SAMPLE_BYTES || deflate(bytes, SAMPLE_BYTES).length < SAMPLE_BYTES
                ? deflate(bytes, bytes.length)
                : bytes;
        out.putVarInt(bytes.length);
        ValueBytes.writeBytes(deflated, out);
    }

    static byte[] read(ByteBuffer in) {
        int length = DataUtils.readVarInt(in);
        byte[] stored = ValueBytes.readBytes(in);
        if (stored.length == length) {
            return stored;
        }
        Inflater inflater = new Inflater();
        try {
            byte[] bytes = new byte[length];
            inflater.setInput(stored);
            if (inflater.inflate(bytes) != length) {
                throw new DataFormatException("it is too short");
            }
            return bytes;
        } catch (DataFormatException failure) {
            throw new IllegalArgumentException(failure);
        } finally {
            inflater.end();
        }
    }

    /** Returns the bytes themselves unless the first {@code length} of them become clearly shorter. */
    private static byte[] deflate(byte[] bytes, int length) {
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        try {
            byte[] deflated = new byte[(int) (WORTHWHILE_SHARE * length)];
            deflater.setInput(bytes, 0, length);
            deflater.finish();
            int written = deflater.deflate(deflated);
            return deflater.finished() ? Arrays.copyOf(deflated, written) : bytes;
        } finally {
            deflater.end();
        }
    }
}
