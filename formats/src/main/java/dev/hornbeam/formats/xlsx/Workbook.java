package dev.hornbeam.formats.xlsx;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.formats.table.Cells;
import dev.hornbeam.formats.table.Decompression;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.formats.table.ZipArchive;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;

/** Writes the sheets of an xlsx file as CSV, so that titles, headers and typed-in numbers are read as they are in any other file. */
public final class Workbook {
    /** The texts of a workbook are held in memory, so they may take one part in so many of the heap. */
    private static final int SHARE_OF_HEAP = 8;

    /** A spreadsheet shows no more, and the digits beyond are the noise of binary fractions. */
    private static final MathContext SHOWN_DIGITS = new MathContext(15);

    private static final Pattern NOT_A_CODE = Pattern.compile("\"[^\"]*\"|\\\\.|[_*].|\\[[^]]*]");

    private Workbook() {}

    public static boolean isIn(ZipArchive zip) {
        return zip.files().contains("xl/workbook.xml");
    }

    /** The sheets that have any cell. */
    public static List<String> sheetsIn(Input input) throws IOException {
        requireRoom(input);
        List<String> names = new ArrayList<>();
        read(input, book -> {
            for (Sheet sheet : book.getSheets().toList()) {
                try (Stream<Row> rows = sheet.openStream()) {
                    if (rows.iterator().hasNext()) {
                        names.add(sheet.getName());
                    }
                }
            }
        });
        return names;
    }

    /** The sheet must be one that {@link #sheetsIn} has listed. */
    public static Input asCsv(Input input, String name) throws IOException {
        boolean isUncalculated = asksForCalculation(input);
        return input.derive(
                input.name() + ", sheet " + name,
                bytes -> read(input, book -> {
                    Writer out = new OutputStreamWriter(bytes, UTF_8);
                    Sheet sheet = book.findSheet(name).orElseThrow();
                    // Columns that are empty from top to bottom are margins, if they stand at the edge.
                    int[] edges = {Integer.MAX_VALUE, 0};
                    forEachRow(
                            sheet,
                            row -> row.stream()
                                    .filter(cell -> cell != null && cell.getType() != CellType.EMPTY)
                                    .forEach(cell -> {
                                        edges[0] = Math.min(edges[0], cell.getColumnIndex());
                                        edges[1] = Math.max(edges[1], cell.getColumnIndex() + 1);
                                    }));
                    TableFile.requireFewColumns(edges[1] - edges[0], input);
                    long[] written = {0, 0};
                    forEachRow(sheet, row -> {
                        String line = IntStream.range(edges[0], edges[1])
                                .mapToObj(column -> row.getOptionalCell(column)
                                        .map(cell -> field(cell, isUncalculated))
                                        .orElse(""))
                                .collect(joining(","));
                        written[1] += line.length();
                        Decompression.check(input.name(), input.size(), written[1]);
                        out.write("\n".repeat((int) Math.min(1 << 20, Math.max(0, row.getRowNum() - 1 - written[0])))
                                + line + "\n");
                        written[0] = row.getRowNum();
                    });
                    out.flush();
                }));
    }

    /** A program that writes formulas without working them out asks the next spreadsheet to do so. */
    private static boolean asksForCalculation(Input input) throws IOException {
        try (ZipArchive zip = new ZipArchive(input);
                InputStream in = zip.open("xl/workbook.xml")) {
            return new String(in.readAllBytes(), UTF_8).matches("(?s).*fullCalcOnLoad=.(1|true).*");
        }
    }

    private static String field(Cell cell, boolean isUncalculated) {
        Object value = cell.getValue();
        if (isUncalculated
                && cell.getFormula() != null
                && (value == null || value.toString().equals("0"))) {
            // The null or zero only holds the place of a value.
            value = "=" + cell.getFormula();
        } else if (value instanceof BigDecimal number) {
            String format = Texts.lower(NOT_A_CODE
                    .matcher(Objects.toString(cell.getDataFormatString(), ""))
                    .replaceAll(""));
            int builtIn = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
            boolean hasDay = format.matches(".*[dy].*") || (builtIn >= 14 && builtIn <= 17) || builtIn == 22;
            boolean hasTime = format.matches(".*(h|ss).*");
            if (!hasDay && hasTime && number.compareTo(BigDecimal.ONE) >= 0) {
                Duration span = Duration.ofSeconds(
                        Math.round(number.doubleValue() * Duration.ofDays(1).toSeconds()));
                return String.format(
                        Locale.ROOT, "%d:%02d:%02d", span.toHours(), span.toMinutesPart(), span.toSecondsPart());
            } else if (hasDay || hasTime) {
                LocalDateTime time = cell.asDate();
                return !hasDay
                        ? time.toLocalTime().toString()
                        : (time.toLocalTime().equals(LocalTime.MIDNIGHT)
                                        ? new Value.Date(time.toLocalDate())
                                        : new Value.Timestamp(time))
                                .toString();
            }
            String digits = Cells.ofNumber(number.scale() > 0 ? number.round(SHOWN_DIGITS) : number)
                    .toString();
            // A code such as 00501 is often a number that its format pads.
            return format.matches("00+") && digits.matches("[0-9]+")
                    ? "0".repeat(Math.max(0, format.length() - digits.length())) + digits
                    : digits;
        }
        String text = value != null ? value.toString() : cell.getType() == CellType.ERROR ? cell.getRawValue() : "";
        return text == null || text.isEmpty() ? "" : '"' + text.replace("\"", "\"\"") + '"';
    }

    /** Unpacks every part once, which finds a file that expands without end before the library holds any of it. */
    private static void requireRoom(Input input) throws IOException {
        long held = 0;
        try (ZipArchive zip = new ZipArchive(input)) {
            for (String part : zip.files()) {
                try (InputStream in = zip.open(part)) {
                    long size = in.transferTo(OutputStream.nullOutputStream());
                    held += part.endsWith(".xml") && part.indexOf('/', "xl/".length()) < 0 ? size : 0;
                }
            }
        }
        if (held > Runtime.getRuntime().maxMemory() / SHARE_OF_HEAP) {
            throw new LimitException(
                    Code.INPUT_LIMIT,
                    null,
                    "the texts of " + input.name() + " take " + (held >> 20)
                            + " MB, which is too much for the Java heap",
                    "save the sheet as CSV, or give the heap more with HORNBEAM_JAVA_OPTS=-Xmx8g");
        }
    }

    private interface Use<T> {
        void accept(T thing) throws IOException;
    }

    private static void forEachRow(Sheet sheet, Use<Row> action) throws IOException {
        try (Stream<Row> rows = sheet.openStream()) {
            for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
                action.accept(each.next());
            }
        }
    }

    private static void read(Input input, Use<ReadableWorkbook> reading) throws IOException {
        try (ReadableWorkbook book = new ReadableWorkbook(input.file().toFile(), new ReadingOptions(true, true))) {
            reading.accept(book);
        } catch (HornbeamException known) {
            throw known;
        } catch (RuntimeException damaged) {
            throw new IOException("it is not a sound workbook: " + damaged.getMessage(), damaged);
        }
    }
}
