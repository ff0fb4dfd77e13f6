package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.storage.schema.TableDefinition;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the rows of COPY's three formats. Its CSV is not RFC 4180: quotes may stand anywhere in a field, and tell a text from null. */
final class CopyParser {
    private static final String LETTERS = "bfnrtv";
    private static final String CONTROLS = "\b\f\n\r\t\013";

    private final InputStream in;
    private final CopyOptions options;
    private final Heading columns;
    private final long mostRowBytes;
    private final byte[] nullText;
    private final boolean[] neverNull;
    private final boolean[] nullThoughQuoted;

    private final byte[] buffer = new byte[1 << 16];
    private int position;
    private int limit;
    private long rowBytes;
    private long line;
    /** The field that is being read, and in the text format also as it was written, which is what null is known by. */
    private final ByteArrayOutputStream field = new ByteArrayOutputStream();

    private final ByteArrayOutputStream written = new ByteArrayOutputStream();
    private boolean quoted;

    CopyParser(InputStream in, CopyOptions options, Heading columns, long mostRowBytes) {
        this.in = in;
        this.options = options;
        this.columns = columns;
        this.mostRowBytes = mostRowBytes;
        this.nullText = options.nullText().getBytes(UTF_8);
        this.neverNull = options.forces("force_not_null", columns.names());
        this.nullThoughQuoted = options.forces("force_null", columns.names());
    }

    /** An error, the consumer's too, says on which line of {@code what} it arose. */
    void forEach(Consumer<List<Value>> rows, String what) throws IOException {
        boolean isBinary = options.format() == CopyOptions.Format.BINARY;
        try {
            if (isBinary) {
                skipBinaryHeader();
            } else if (options.header() != CopyOptions.Header.NONE) {
                checkHeader();
            }
            for (List<byte @Nullable []> fields = next(isBinary); fields != null; fields = next(isBinary)) {
                if (fields.size() != columns.width()) {
                    throw malformed(
                            "this row has " + fields.size() + " fields, but there are " + columns.width() + " columns");
                }
                List<Value> row = new ArrayList<>(fields.size());
                for (byte[] bytes : fields) {
                    row.add(WireValues.read(bytes, isBinary, columns.types().get(row.size())));
                }
                rows.accept(row);
            }
        } catch (Fault | InputException failure) {
            throw Fault.of(failure, "").with('W', what + ", line " + line);
        }
    }

    private void checkHeader() throws IOException {
        List<byte @Nullable []> names = next(false);
        if (options.header() == CopyOptions.Header.MATCH
                && (names == null
                        || !names.stream()
                                .map(name -> name == null ? "" : Texts.lower(Message.decode(name)))
                                .toList()
                                .equals(columns.names().stream()
                                        .map(TableDefinition::folded)
                                        .toList()))) {
            throw malformed("the header does not name the columns " + String.join(", ", columns.names()));
        }
    }

    /** Null at the end. */
    private @Nullable List<byte @Nullable []> next(boolean isBinary) throws IOException {
        line++;
        rowBytes = 0;
        if (peek() < 0) {
            return null;
        }
        return isBinary ? binaryRow() : textRow();
    }

    private @Nullable List<byte @Nullable []> textRow() throws IOException {
        List<byte @Nullable []> fields = new ArrayList<>();
        for (boolean more = true; more; ) {
            field.reset();
            written.reset();
            quoted = false;
            more = readField();
            byte[] bytes = field.toByteArray();
            byte[] spelling = options.format() == CopyOptions.Format.CSV ? bytes : written.toByteArray();
            int column = Math.min(fields.size(), columns.width() - 1);
            if (fields.isEmpty()
                    && !more
                    && !quoted
                    && spelling.length == 2
                    && spelling[0] == '\\'
                    && spelling[1] == '.') {
                if (peek() >= 0) {
                    throw malformed("there is more data after \\., which marks its end");
                }
                return null;
            }
            fields.add(
                    Arrays.equals(spelling, nullText) && (quoted ? nullThoughQuoted[column] : !neverNull[column])
                            ? null
                            : bytes);
        }
        return fields;
    }

    /** Returns whether the row has another. */
    private boolean readField() throws IOException {
        boolean isCsv = options.format() == CopyOptions.Format.CSV;
        for (int next = read(); next >= 0 && next != '\n'; next = read()) {
            if (next == options.delimiter()) {
                return true;
            } else if (next == '\r') {
                if (peek() == '\n') {
                    read();
                }
                break;
            } else if (isCsv && next == options.quote()) {
                readQuoted();
            } else if (isCsv) {
                field.write(next);
            } else {
                written.write(next);
                field.write(next == '\\' ? readEscape() : next);
            }
        }
        return false;
    }

    private void readQuoted() throws IOException {
        quoted = true;
        while (true) {
            int next = read();
            if (next < 0) {
                throw malformed("a quoted field is never closed");
            } else if (next == options.escape() && (peek() == options.quote() || peek() == options.escape())) {
                field.write(read());
            } else if (next == options.quote()) {
                return;
            } else {
                field.write(next);
            }
        }
    }

    private int readEscape() throws IOException {
        int first = read();
        if (first < 0) {
            throw malformed("the data ends in a backslash");
        }
        written.write(first);
        boolean isHex = first == 'x' && Character.digit(peek(), 16) >= 0;
        if (!isHex && Character.digit(first, 8) < 0) {
            return LETTERS.indexOf(first) < 0 ? first : CONTROLS.charAt(LETTERS.indexOf(first));
        }
        int radix = isHex ? 16 : 8;
        int code = isHex ? 0 : first - '0';
        for (int more = 0; more < 2 && Character.digit(peek(), radix) >= 0; more++) {
            written.write(peek());
            code = code * radix + Character.digit(read(), radix);
        }
        return code;
    }

    private void skipBinaryHeader() throws IOException {
        if (!Arrays.equals(bytes(CopyOptions.BINARY_SIGNATURE.length), CopyOptions.BINARY_SIGNATURE)
                || number(Integer.BYTES) >>> Short.SIZE != 0) {
            throw malformed("the data does not begin as the binary format does");
        }
        bytes(number(Integer.BYTES));
    }

    private @Nullable List<byte @Nullable []> binaryRow() throws IOException {
        int count = (short) number(Short.BYTES);
        if (count == -1 && peek() < 0) {
            return null;
        }
        List<byte @Nullable []> fields = new ArrayList<>();
        while (fields.size() < count) {
            int length = number(Integer.BYTES);
            fields.add(length == -1 ? null : bytes(length));
        }
        return fields;
    }

    private int number(int width) throws IOException {
        int number = 0;
        for (byte next : bytes(width)) {
            number = (number << Byte.SIZE) | (next & 0xFF);
        }
        return number;
    }

    private byte[] bytes(int count) throws IOException {
        field.reset();
        while (field.size() != count) {
            if (peek() < 0) {
                throw malformed("the data ends in the middle of a row");
            }
            field.write(read());
        }
        return field.toByteArray();
    }

    private int peek() throws IOException {
        if (position == limit) {
            position = 0;
            limit = Math.max(0, in.read(buffer));
        }
        return position < limit ? buffer[position] & 0xFF : -1;
    }

    private int read() throws IOException {
        if (++rowBytes > mostRowBytes) {
            throw Fault.error(
                    "54000",
                    "a row is over the limit of " + mostRowBytes + " bytes",
                    "look for a quote that is not closed, or raise --max-body");
        }
        int next = peek();
        position += next < 0 ? 0 : 1;
        return next;
    }

    private static Fault malformed(String problem) {
        return Fault.error(
                "22P04", problem, "check the data against the format, the delimiter and the columns of the COPY");
    }
}
