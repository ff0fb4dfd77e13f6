package dev.hornbeam.storage.file;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** A record as the file holds it: a marker, its key, its length, a CRC-32C of those and the contents, and the contents. */
final class Frames {
    static final int HEADER_BYTES = 20;
    static final int MARKER = 0xF7486202;

    private static final int KEY_AT = 4;
    private static final int LENGTH_AT = 12;
    private static final int CHECKSUM_AT = 16;

    private Frames() {}

    static byte[] of(long key, byte[] contents) {
        ByteBuffer frame = ByteBuffer.allocate(HEADER_BYTES + contents.length)
                .putInt(MARKER)
                .putLong(key)
                .putInt(contents.length)
                .putInt(0)
                .put(contents);
        return frame.putInt(CHECKSUM_AT, checksum(frame.array())).array();
    }

    static long key(byte[] header) {
        return ByteBuffer.wrap(header).getLong(KEY_AT);
    }

    static int contentLength(byte[] header) {
        return ByteBuffer.wrap(header).getInt(LENGTH_AT);
    }

    static boolean isWhole(byte[] frame) {
        return frame.length >= HEADER_BYTES && ByteBuffer.wrap(frame).getInt(CHECKSUM_AT) == checksum(frame);
    }

    static ByteBuffer contents(byte[] frame) {
        return ByteBuffer.wrap(frame, HEADER_BYTES, frame.length - HEADER_BYTES).slice();
    }

    private static int checksum(byte[] frame) {
        CRC32C crc = new CRC32C();
        crc.update(frame, 0, CHECKSUM_AT);
        crc.update(frame, HEADER_BYTES, frame.length - HEADER_BYTES);
        return (int) crc.getValue();
    }
}
