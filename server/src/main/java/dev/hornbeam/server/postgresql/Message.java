package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A client's message, with a cursor for reading its body. Reading past its end is a {@link Fault}. */
final class Message {
    /** The type of those that come first, which have none. */
    static final char STARTUP = '\0';

    final char type;
    private final ByteBuffer body;

    Message(char type, byte[] body) {
        this.type = type;
        this.body = ByteBuffer.wrap(body);
    }

    int size() {
        return body.capacity();
    }

    char letter() {
        return (char) (need(1).get() & 0xFF);
    }

    int int16() {
        return need(Short.BYTES).getShort() & 0xFFFF;
    }

    int int32() {
        return need(Integer.BYTES).getInt();
    }

    long int64() {
        return need(Long.BYTES).getLong();
    }

    byte[] bytes(int count) {
        need(count);
        byte[] bytes = new byte[count];
        body.get(bytes);
        return bytes;
    }

    byte[] rest() {
        return bytes(body.remaining());
    }

    /** After its length, which is -1 for null. */
    byte @Nullable [] value() {
        int length = int32();
        return length == -1 ? null : bytes(length);
    }

    /** Up to a zero byte. */
    String text() {
        int end = body.position();
        while (end < body.limit() && body.get(end) != 0) {
            end++;
        }
        String text = decode(bytes(end - body.position()));
        letter();
        return text;
    }

    void expectEnd() {
        if (body.hasRemaining()) {
            throw Fault.malformed("a message or a value is longer than what it holds");
        }
    }

    static String decode(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        if (text.indexOf('\0') >= 0 || (text.indexOf('\uFFFD') >= 0 && !Arrays.equals(bytes, text.getBytes(UTF_8)))) {
            throw Fault.error(
                    "22021",
                    "a text is not valid UTF-8, or holds a zero byte",
                    "encode it as UTF-8; for other bytes use BYTEA");
        }
        return text;
    }

    private ByteBuffer need(int count) {
        if (count < 0 || body.remaining() < count) {
            throw Fault.malformed("a message or a value ends too early");
        }
        return body;
    }
}
