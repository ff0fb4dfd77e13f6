package dev.hornbeam.storage.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/**
 * H2 writes a commit as one chunk, and takes that for whole if its header and footer are there. A power cut can leave both without
 * what lies between. So each chunk gets a seal: a CRC-32C of all of it and of its place, in the padding of its footer. H2 reads a
 * byte with its top bit set there as padding, so the seal takes five bytes of seven bits.
 */
final class Seals {
    static final int BLOCK = 4096;

    private static final int FOOTER_BYTES = 128;

    /** The seal, and the line feed that ends the footer. */
    private static final int TAIL_BYTES = 6;

    private static final int BITS_PER_BYTE = 7;
    private static final Pattern FOOTER = Pattern.compile("chunk:\\w+,len:([0-9a-f]{1,6}),version:([0-9a-f]{1,15}),");

    /** A whole chunk of the file, and the version of H2's store that it completes. */
    record Chunk(long start, long end, long version) {}

    private Seals() {}

    /** The chunk is what remains of the buffer. */
    static void seal(ByteBuffer chunk, long start) {
        CRC32C crc = begin(start);
        crc.update(chunk.duplicate().limit(chunk.limit() - TAIL_BYTES));
        chunk.put(chunk.limit() - TAIL_BYTES, tail(crc));
    }

    /** Empty unless a whole chunk ends there, and begins at {@code first} or later. */
    static Optional<Chunk> endingAt(long end, long first, FileChannel file) throws IOException {
        byte[] footer = read(file, end - FOOTER_BYTES, FOOTER_BYTES).array();
        Matcher fields = FOOTER.matcher(new String(footer, ISO_8859_1));
        long start = fields.lookingAt() ? end - BLOCK * Long.parseLong(fields.group(1), 16) : -1;
        if (start < first || start == end) {
            return Optional.empty();
        }
        CRC32C crc = begin(start);
        for (long at = start; at < end - TAIL_BYTES; at += 256 * BLOCK) {
            crc.update(read(file, at, (int) Math.min(256 * BLOCK, end - TAIL_BYTES - at)));
        }
        return Arrays.equals(tail(crc), 0, TAIL_BYTES, footer, FOOTER_BYTES - TAIL_BYTES, FOOTER_BYTES)
                ? Optional.of(new Chunk(start, end, Long.parseLong(fields.group(2), 16)))
                : Optional.empty();
    }

    /** What lies past the end of the file reads as zeros. */
    static ByteBuffer read(FileChannel file, long position, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        for (int count = 0; bytes.hasRemaining() && count >= 0; ) {
            count = file.read(bytes, position + bytes.position());
        }
        return bytes.clear();
    }

    private static CRC32C begin(long start) {
        CRC32C crc = new CRC32C();
        crc.update(ByteBuffer.allocate(Long.BYTES).putLong(start).flip());
        return crc;
    }

    private static byte[] tail(CRC32C crc) {
        byte[] tail = new byte[TAIL_BYTES];
        for (int i = 0; i < TAIL_BYTES - 1; i++) {
            tail[i] = (byte) (0x80 | (crc.getValue() >>> (BITS_PER_BYTE * i)));
        }
        tail[TAIL_BYTES - 1] = '\n';
        return tail;
    }
}
