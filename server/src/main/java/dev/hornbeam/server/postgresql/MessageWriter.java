package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.command.output.CsvOutput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** Builds the server's messages. They go out when it is flushed, or when many have gathered. A failed write is an {@link UncheckedIOException}. */
final class MessageWriter {
    private static final int USUAL_BYTES = 1 << 12;
    private static final int FULL_BYTES = 1 << 16;
    private static final int LONGEST_NUMBER = 20;

    /** Returns when all is written. */
    interface Sink {
        void write(ByteBuffer bytes) throws IOException;
    }

    private final Sink sink;
    private byte[] bytes = new byte[USUAL_BYTES];
    private int size;
    /** Where the whole messages end. */
    private int finished;

    MessageWriter(Sink sink) {
        this.sink = sink;
    }

    /** Any message that a failure left half written is dropped. */
    MessageWriter begin(char type) {
        size = finished;
        return int8(type).int32(0);
    }

    void end() {
        putInt(finished + 1, size - finished - 1);
        finished = size;
        if (size >= FULL_BYTES) {
            send();
        }
    }

    void empty(char type) {
        begin(type).end();
    }

    /** An answer that is one letter, and no message. */
    void answer(char letter) {
        finished = int8(letter).size;
        flush();
    }

    void flush() {
        send();
        bytes = bytes.length > 2 * FULL_BYTES ? new byte[USUAL_BYTES] : bytes;
    }

    private void send() {
        int length = finished;
        size = 0;
        finished = 0;
        try {
            if (length > 0) {
                sink.write(ByteBuffer.wrap(bytes, 0, length));
            }
        } catch (IOException gone) {
            throw new UncheckedIOException(gone);
        }
    }

    MessageWriter int8(int value) {
        room(1);
        bytes[size++] = (byte) value;
        return this;
    }

    MessageWriter int16(int value) {
        return int8(value >> Byte.SIZE).int8(value);
    }

    MessageWriter int32(int value) {
        room(Integer.BYTES);
        putInt(size, value);
        size += Integer.BYTES;
        return this;
    }

    MessageWriter int64(long value) {
        return int32((int) (value >> Integer.SIZE)).int32((int) value);
    }

    MessageWriter bytes(byte[] more) {
        room(more.length);
        System.arraycopy(more, 0, bytes, size, more.length);
        size += more.length;
        return this;
    }

    /** With a zero byte after it, which therefore cannot be in it. */
    MessageWriter text(String text) {
        return bytes(text.replace('\0', ' ').getBytes(UTF_8)).int8(0);
    }

    void digits(long number) {
        room(LONGEST_NUMBER);
        size = CsvOutput.putNumber(number, bytes, size);
    }

    /** Leaves room for the length of a value, which {@link #endValue} fills in. */
    int beginValue() {
        return int32(0).size;
    }

    void endValue(int start) {
        putInt(start - Integer.BYTES, size - start);
    }

    void error(Fault fault) {
        report('E', fault.fields);
        flush();
    }

    void warning(String state, String message) {
        report('N', new TreeMap<>(Map.of('S', "WARNING", 'V', "WARNING", 'C', state, 'M', message)));
    }

    private void report(char type, Map<Character, String> fields) {
        begin(type);
        fields.forEach((letter, value) -> int8(letter).text(value));
        int8(0).end();
    }

    private void putInt(int at, int value) {
        for (int i = 0; i < Integer.BYTES; i++) {
            bytes[at + i] = (byte) (value >> (Integer.SIZE - Byte.SIZE * (i + 1)));
        }
    }

    private void room(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, Math.addExact(size, more)));
        }
    }
}
