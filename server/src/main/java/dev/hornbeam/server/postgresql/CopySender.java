package dev.hornbeam.server.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.engine.RowStream;
import dev.hornbeam.sql.type.Heading;
import java.util.function.IntFunction;

/** Sends the rows of a COPY TO STDOUT, one in each message. */
final class CopySender {
    private static final String CONTROLS = "\b\f\n\r\t\013\\";
    private static final String LETTERS = "bfnrtv\\";

    private final CopyOptions options;
    private final Heading heading;
    private final MessageWriter out;
    private final boolean[] quoted;
    /** In the binary format, clients expect the header in the message of the first row. */
    private boolean hasBegun;

    CopySender(CopyOptions options, Heading heading, MessageWriter out) {
        this.options = options;
        this.heading = heading;
        this.out = out;
        this.quoted = options.forces("force_quote", heading.names());
        options.announce('H', heading.width(), out);
        if (options.header() != CopyOptions.Header.NONE) {
            line(column -> field(heading.names().get(column), false));
        }
    }

    void send(RowStream row) {
        if (options.format() == CopyOptions.Format.BINARY) {
            WireValues.putRow(row, heading, FormatCodes.BINARY, beginBinary());
            out.end();
        } else {
            line(column -> row.get(column).isNull()
                    ? options.nullText()
                    : field(WireValues.text(row.get(column), heading.types().get(column)), quoted[column]));
        }
    }

    void finish() {
        if (options.format() == CopyOptions.Format.BINARY) {
            beginBinary().int16(-1).end();
        }
        out.empty('c');
    }

    private MessageWriter beginBinary() {
        out.begin('d');
        if (!hasBegun) {
            out.bytes(CopyOptions.BINARY_SIGNATURE).int32(0).int32(0);
        }
        hasBegun = true;
        return out;
    }

    private void line(IntFunction<String> field) {
        out.begin('d');
        for (int column = 0; column < heading.width(); column++) {
            out.bytes(field.apply(column).getBytes(UTF_8))
                    .int8(column + 1 < heading.width() ? options.delimiter() : '\n');
        }
        out.end();
    }

    private String field(String text, boolean isForced) {
        boolean isCsv = options.format() == CopyOptions.Format.CSV;
        boolean needsQuotes =
                isForced || text.equals(options.nullText()) || (heading.width() == 1 && text.equals("\\."));
        StringBuilder escaped = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char letter = text.charAt(i);
            int control = isCsv ? -1 : CONTROLS.indexOf(letter);
            needsQuotes |=
                    letter == options.delimiter() || letter == options.quote() || letter == '\n' || letter == '\r';
            if (isCsv
                    ? letter == options.quote() || letter == options.escape()
                    : control >= 0 || letter == options.delimiter()) {
                escaped.append(isCsv ? options.escape() : '\\');
            }
            escaped.append(control >= 0 ? LETTERS.charAt(control) : letter);
        }
        return !isCsv
                ? escaped.toString()
                : needsQuotes ? options.quote() + escaped.toString() + options.quote() : text;
    }
}
