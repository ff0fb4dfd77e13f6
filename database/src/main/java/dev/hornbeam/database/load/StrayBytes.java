package dev.hornbeam.database.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * UTF-8 with bytes in it that are no text, as mysqldump writes a blob. Each such byte stands for itself as half a surrogate pair,
 * which sound text never has, so the bytes can be had back.
 */
final class StrayBytes {
    private static final int FIRST = 0xDC00;

    private StrayBytes() {}

    static String decode(byte[] bytes) {
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        for (CoderResult result = decoder.decode(in, out, true);
                result.isError();
                result = decoder.decode(in, out, true)) {
            out.put((char) (FIRST + (in.get() & 0xFF)));
        }
        return out.flip().toString();
    }

    static boolean areIn(CharSequence text) {
        return text.codePoints().anyMatch(StrayBytes::isOne);
    }

    static byte[] encode(CharSequence text) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        text.codePoints()
                .forEach(point -> bytes.writeBytes(
                        isOne(point)
                                ? new byte[] {(byte) point}
                                : Character.toString(point).getBytes(UTF_8)));
        return bytes.toByteArray();
    }

    private static boolean isOne(int point) {
        return point >= FIRST && point <= FIRST + 0xFF;
    }
}
