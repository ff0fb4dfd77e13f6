package dev.hornbeam.formats.csv;

import dev.hornbeam.engine.relation.Ids;
import java.util.Arrays;

/** Some whole lines of a regular file, read straight from bytes into columns of ids. */
final class LineBlock {
    /** A field that is no small integer and not empty is this, plus its number among its column's {@link RawFields}. */
    static final int FIRST_RAW = Ids.NULL + 1;

    /** A number of so many digits is its own id. */
    private static final int SMALL_DIGITS = 9;

    final int[][] columns;
    final RawFields[] raw;
    int rows;
    int emptyRows;

    private final byte delimiter;
    private final boolean quotes;
    private final boolean spaces;
    private final boolean verbatim;

    /** {@code scratch} has room for every row, and is free again after {@link #read}. */
    LineBlock(Syntax syntax, RawFields[] raw, int[][] scratch) {
        this.delimiter = (byte) syntax.separator().charAt(0);
        this.spaces = syntax.isSpaces();
        this.quotes = syntax.quotes();
        this.verbatim = syntax.verbatim();
        this.raw = raw;
        this.columns = scratch.clone();
    }

    /**
     * Reads lines that each end in a line feed. Returns false at anything that takes the general reader: a comment, a row of another width, a stray quote, a line break in a field.
     */
    boolean read(byte[] bytes, int start, int end) {
        for (int position = start; position < end; ) {
            boolean isUnusual = verbatim
                    ? bytes[position] == '\n' || bytes[position] == '\r'
                    : bytes[position] == '#' || bytes[position] == '%';
            position = isUnusual ? -1 : readRow(bytes, position);
            if (position < 0) {
                return false;
            }
        }
        Arrays.setAll(columns, column -> Arrays.copyOf(columns[column], rows));
        return true;
    }

    private int readRow(byte[] bytes, int start) {
        int position = start;
        int nulls = 0;
        for (int column = 0; column < columns.length; column++) {
            int first = position;
            int number = 0;
            for (int digit = bytes[position] - '0'; digit >= 0 && digit <= 9; digit = bytes[++position] - '0') {
                number = number * 10 + digit;
            }
            int digits = position - first;
            if (!endsField(bytes[position])
                    || digits == 0
                    || digits > SMALL_DIGITS
                    || (digits > 1 && bytes[first] == '0')) {
                position = endOfField(bytes, first);
                if (position < 0 || (spaces && position == first)) {
                    return -1;
                }
                boolean isNull = position == first && !verbatim;
                nulls += isNull ? 1 : 0;
                number = isNull ? Ids.NULL : FIRST_RAW + raw[column].intern(bytes, first, position);
            }
            columns[column][rows] = number;
            if (bytes[position] != delimiter) {
                boolean empty = nulls == column + 1;
                position += bytes[position] == '\r' ? 1 : 0;
                rows += empty ? 0 : 1;
                emptyRows += empty ? 1 : 0;
                return bytes[position] == '\n' && (empty || column == columns.length - 1) ? position + 1 : -1;
            }
            position++;
        }
        return -1;
    }

    private boolean endsField(byte next) {
        return next == delimiter || next == '\n' || next == '\r';
    }

    private int endOfField(byte[] bytes, int first) {
        int position = first;
        if (!quotes || bytes[position] != '"') {
            for (; !endsField(bytes[position]); position++) {
                if ((quotes && bytes[position] == '"') || (spaces && bytes[position] == '\t')) {
                    return -1;
                }
            }
            return position;
        }
        while (bytes[position] == '"') {
            for (position++; bytes[position] != '"'; position++) {
                if (bytes[position] == '\n' || bytes[position] == '\r') {
                    return -1;
                }
            }
            position++;
        }
        return endsField(bytes[position]) ? position : -1;
    }
}
