package dev.hornbeam.command.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.database.query.Result;
import dev.hornbeam.language.value.Column;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Aligned columns for a terminal. The first rows set the widths, so that the rest can stream. */
public final class TableOutput implements ResultWriter {
    private static final int MEASURED_ROWS = 1000;

    @Override
    public void write(Result result, OutputStream stream) throws IOException {
        Writer out = new BufferedWriter(new OutputStreamWriter(stream, UTF_8));
        List<Column> columns = result.columns();
        List<List<String>> first = new ArrayList<>(
                List.of(columns.stream().map(column -> printable(column.name())).toList()));
        boolean more = result.next();
        for (; more && first.size() <= MEASURED_ROWS; more = result.next()) {
            first.add(cells(result));
        }
        int[] widths = IntStream.range(0, columns.size())
                .map(i ->
                        first.stream().mapToInt(row -> width(row.get(i))).max().orElse(0))
                .toArray();
        long count = first.size() - 1L;
        first.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
        for (List<String> row : first) {
            out.write(line(row, widths, columns));
        }
        for (; more; more = result.next(), count++) {
            out.write(line(cells(result), widths, columns));
        }
        out.write("(" + count + (count == 1 ? " row" : " rows") + (result.isTruncated() ? ", and there are more" : "")
                + ")\n");
        out.flush();
    }

    private static List<String> cells(Result result) {
        return result.row().stream()
                .map(value -> value.isNull() ? "" : value.toString().isEmpty() ? "\"\"" : printable(value.toString()))
                .toList();
    }

    /** A stored text must not be able to move the cursor or recolour the terminal. */
    public static String printable(String text) {
        StringBuilder shown = new StringBuilder();
        text.chars()
                .forEach(c -> shown.append(
                        c == '\n'
                                ? "\\n"
                                : Character.isISOControl(c)
                                        ? String.format(Locale.ROOT, "\\x%02x", c)
                                        : Character.toString(c)));
        return shown.toString();
    }

    private static String line(List<String> cells, int[] widths, List<Column> columns) {
        StringJoiner line = new StringJoiner("  ");
        for (int i = 0; i < widths.length; i++) {
            String padding = " ".repeat(Math.max(0, widths[i] - width(cells.get(i))));
            line.add(columns.get(i).type().isNumber() ? padding + cells.get(i) : cells.get(i) + padding);
        }
        return line.toString().stripTrailing() + "\n";
    }

    /** East Asian characters take two cells, and combining marks none. */
    private static int width(String text) {
        return text.codePoints()
                .map(c -> Character.getType(c) == Character.NON_SPACING_MARK
                        ? 0
                        : (c >= 0x2E80 && c < 0xD7A4) || (c >= 0xFF01 && c <= 0xFF60) || c >= 0x1F300 ? 2 : 1)
                .sum();
    }
}
