package dev.hornbeam.command.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.database.query.Result;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.RecordValue;
import dev.hornbeam.language.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** RFC 4180 with a header. Null is an empty field, and an empty text is {@code ""}. */
public final class CsvOutput implements ResultWriter {
    private static final int BUFFER = 1 << 12;
    private static final int LONGEST_NUMBER = 20;

    private static final int REMEMBERED = 1 << 12;
    private static final int TEXTS_BEFORE_REMEMBERING = 1 << 15;

    private final boolean forSpreadsheets;

    /** Long answers repeat their values, as the same objects, so the bytes of recent ones are kept. */
    private @Nullable Value[] recentValues = {};

    private byte[][] recentFields = {};
    private long textsWritten;

    /** With {@code forSpreadsheets}, a text that would be taken for a formula gets an apostrophe in front. */
    public CsvOutput(boolean forSpreadsheets) {
        this.forSpreadsheets = forSpreadsheets;
    }

    @Override
    public void write(Result result, OutputStream out) throws IOException {
        int width = result.columns().size();
        byte[] buffer = new byte[BUFFER];
        int used = 0;
        boolean any = result.next();
        out.write((header(result.columns()) + "\n").getBytes(UTF_8));
        for (; any; any = result.next()) {
            for (int column = 0; column < width; column++) {
                Value value = result.get(column);
                byte[] text = value instanceof Value.Int || value.isNull() ? null : bytes(value);
                if (used + (text == null ? LONGEST_NUMBER : text.length) >= BUFFER) {
                    out.write(buffer, 0, used);
                    used = 0;
                }
                if (value instanceof Value.Int integer) {
                    used = putNumber(integer.number(), buffer, used);
                } else if (text != null && text.length >= BUFFER) {
                    out.write(text);
                } else if (text != null) {
                    System.arraycopy(text, 0, buffer, used, text.length);
                    used += text.length;
                }
                buffer[used++] = (byte) (column + 1 < width ? ',' : '\n');
            }
        }
        out.write(buffer, 0, used);
    }

    /** Without a line end. */
    public String header(List<Column> columns) {
        return columns.stream().map(column -> field(column.name())).collect(joining(","));
    }

    /** One row without a line end, for a writer that adds its own. */
    public String line(List<Value> row) {
        return row.stream().map(value -> value.isNull() ? "" : field(value)).collect(joining(","));
    }

    private String field(Value value) {
        return isText(value) ? field(value.toString()) : value.toString();
    }

    private static boolean isText(Value value) {
        return value instanceof Value.Text || value instanceof RecordValue;
    }

    @SuppressWarnings("ReferenceEquality") // A miss only costs time.
    private byte[] bytes(Value value) {
        if (++textsWritten < TEXTS_BEFORE_REMEMBERING) {
            return field(value).getBytes(UTF_8);
        } else if (recentValues.length == 0) {
            recentValues = new Value[REMEMBERED];
            recentFields = new byte[REMEMBERED][];
        }
        int slot = value.toString().hashCode() & (REMEMBERED - 1);
        if (recentValues[slot] != value) {
            recentValues[slot] = value;
            recentFields[slot] = field(value).getBytes(UTF_8);
        }
        return recentFields[slot];
    }

    /** Returns where the digits end. It counts in negatives, which reach one further than positives. */
    public static int putNumber(long number, byte[] buffer, int start) {
        int end = start + 1;
        if (number < 0) {
            buffer[start] = '-';
            end++;
        }
        long negative = number < 0 ? number : -number;
        for (long rest = negative; rest <= -10; rest /= 10) {
            end++;
        }
        int position = end;
        do {
            buffer[--position] = (byte) ('0' - negative % 10);
            negative /= 10;
        } while (negative != 0);
        return end;
    }

    private String field(String value) {
        String text = forSpreadsheets && value.matches("(?s)(\\s*[=+\\-@]|[\t\r]).*") ? "'" + value : value;
        // A spreadsheet may split at a semicolon or a tab too, and find a formula after it.
        boolean plain = !text.isEmpty() && text.charAt(0) != ' ' && text.charAt(text.length() - 1) != ' ';
        for (int i = 0; plain && i < text.length(); i++) {
            char c = text.charAt(i);
            plain = c != ',' && c != '"' && c >= ' ' && (c != ';' || !forSpreadsheets);
        }
        return plain ? text : '"' + text.replace("\"", "\"\"") + '"';
    }
}
