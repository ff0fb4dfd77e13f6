package dev.hornbeam.formats.csv;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.formats.table.BadRow;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where the table lies in a file, worked out from its first records.
 *
 * @param first the header, or the first row if there is none; the lines before it are titles or comments
 * @param linesBefore how many of those need not be parsed
 * @param numbered whether each row begins with a number or a date, so that none can begin as a comment does
 */
record CsvLayout(
        Syntax syntax, CsvRecord first, boolean hasHeader, long linesBefore, boolean numbered, List<String> remarks) {
    private static final Pattern SEPARATOR_LINE = Pattern.compile("\"?sep=(.)\"?");
    private static final Pattern COMMENT = Pattern.compile("(?s)[#%]([\\s#%!].*)?");
    private static final String MATRIX_MARKET = "%%matrixmarket";

    /** Empty if the file has no rows. {@code knownColumns} are those of the table that the rows are for, if there is one. */
    static Optional<CsvLayout> of(Input input, Encoding encoding, ReadOptions options, List<String> knownColumns) {
        if (input.plainName().endsWith(".facts")) {
            return ofFacts(input, encoding, options);
        }
        long skipped = Objects.requireNonNullElse(options.skip(), 0);
        List<CsvRecord> lines =
                FirstRecords.of(input, encoding, Syntax.LINES, skipped).records();
        String firstLine =
                lines.isEmpty() ? "" : Objects.requireNonNullElse(lines.get(0).field(0), "");
        Matcher announced = SEPARATOR_LINE.matcher(firstLine);
        String delimiter = options.delimiter();
        if (announced.matches()) {
            skipped = lines.get(0).line();
            delimiter = delimiter != null ? delimiter : announced.group(1).replace('"', ',');
        }
        boolean isMatrix = Texts.lower(firstLine).startsWith(MATRIX_MARKET);
        long comments = options.skip() != null ? skipped : lastComment(input, encoding, skipped, isMatrix);
        List<String> remarks = new ArrayList<>(isMatrix ? describeMatrix(Texts.lower(firstLine), input) : List.of());
        if (isMatrix && options.skip() == null) {
            requireAllEntries(input, encoding, comments);
        }
        boolean findTitles = options.skip() == null && !isMatrix && !Boolean.FALSE.equals(options.header());
        Delimiters delimiters = new Delimiters(
                input,
                (comments == Objects.requireNonNullElse(options.skip(), 0)
                                ? lines
                                : FirstRecords.of(input, encoding, Syntax.LINES, comments)
                                        .records())
                        .stream()
                                .filter(line -> !line.isEmpty())
                                .map(line -> requireNonNull(line.field(0)))
                                .toList(),
                syntax -> FirstRecords.of(input, encoding, syntax, comments).table(findTitles));
        FirstRecords table = delimiter != null
                ? delimiters.with(delimiter)
                : isMatrix ? delimiters.with(ReadOptions.SPACES) : delimiters.guess();
        if (table.records().isEmpty()) {
            requireReadable(input, encoding, table.syntax(), comments);
            return Optional.empty();
        } else if (delimiter == null && !input.plainName().endsWith(".csv")) {
            delimiters.doubt(table).ifPresent(remarks::add);
        }
        CsvRecord first = table.records().get(0);
        boolean header = options.header() != null ? options.header() : !isMatrix && isHeader(table, knownColumns);
        Optional<CsvRecord> commented = comments == skipped
                        || table.syntax().isSpaces()
                        || table.beginsWithContrast()
                        || Boolean.FALSE.equals(options.header())
                ? Optional.empty()
                : FirstRecords.of(input, encoding, table.syntax(), comments - 1).records().stream()
                        .findFirst()
                        .filter(last -> last.line() == first.line() - 1
                                && last.width() == first.width()
                                && last.width() > 1
                                && last.isAllWords());
        if (commented.isPresent()) {
            return Optional.of(
                    new CsvLayout(table.syntax(), commented.get(), true, comments - 1, table.isTyped(0), remarks));
        } else if (header && hasRowNames(table)) {
            remarks.add("the header is one short, so the first column is taken for the names of the rows");
            List<@Nullable String> headings = new ArrayList<>(first.fields());
            headings.add(0, "row_name");
            return Optional.of(new CsvLayout(
                    table.syntax(), new CsvRecord(first.line(), headings, true), true, comments, false, remarks));
        }
        return Optional.of(new CsvLayout(table.syntax(), first, header, comments, table.isTyped(0), remarks));
    }

    /** Nothing is guessed. The first line that is not empty says how many columns there are, and with one, an empty line is a row. */
    private static Optional<CsvLayout> ofFacts(Input input, Encoding encoding, ReadOptions options) {
        Syntax syntax = Syntax.verbatim(Objects.requireNonNullElse(options.delimiter(), "\t"));
        long skipped = Objects.requireNonNullElse(options.skip(), 0);
        try (Records records = new Records(input, encoding, syntax, skipped)) {
            CsvRecord first = records.next();
            CsvRecord filled = first;
            while (filled != null && filled.isEmptyLine()) {
                filled = records.next();
            }
            return Optional.ofNullable(filled != null && filled.width() > 1 ? filled : first)
                    .map(record -> new CsvLayout(
                            syntax, record, Boolean.TRUE.equals(options.header()), skipped, false, List.of()));
        }
    }

    static boolean looksLikeComment(String line) {
        return COMMENT.matcher(line).matches();
    }

    /** A line that begins with # or % is a comment only where it could not be a row. */
    boolean isComment(CsvRecord record) {
        return record.isMarked()
                && syntax.quotes()
                && !record.hasQuotes()
                && (record.width() < first.usedWidth()
                        || record.usedWidth() > first.width()
                        || (numbered && looksLikeComment(record.text(0))));
    }

    /** Whether its first record is one line, and one byte is the delimiter and can be nothing else. */
    boolean isRegular() {
        return !syntax.padded()
                && (syntax.isSpaces()
                        || (syntax.delimiter().length() == 1 && Delimiters.SINGLE.contains(syntax.delimiter())))
                && first.fields().stream()
                        .noneMatch(field -> field != null && (field.contains("\n") || field.contains("\r")));
    }

    /** The line on which the comments at the top end. In Matrix Market, the line after them gives the size. */
    private static long lastComment(Input input, Encoding encoding, long skipped, boolean isMatrix) {
        long last = skipped;
        try (Records lines = new Records(input, encoding, Syntax.LINES, skipped)) {
            for (CsvRecord line = lines.next(); line != null; line = lines.next()) {
                // One that runs on from its mark may be a header, as in #id,name; but not if it has no delimiter.
                boolean isComment = looksLikeComment(line.text(0))
                        || (line.isMarked()
                                && (isMatrix || last > skipped || line.text(0).matches("[^,;|\t]* [^,;|\t]*")));
                if (!line.isEmpty() && !isComment) {
                    return isMatrix ? line.line() : last;
                }
                last = isComment ? line.line() : last;
            }
        } catch (InputException reportedWhenTheRowsAreRead) {
            return last;
        }
        // A file of nothing else is a header, or a column of such values.
        return skipped;
    }

    private static List<String> describeMatrix(String banner, Input input) {
        if (!banner.contains("coordinate")) {
            throw BadRow.at(
                    input,
                    1,
                    "this Matrix Market file is a dense array, which has no rows and columns to load",
                    "save it in the coordinate form");
        }
        return List.of(
                banner.contains("general")
                        ? "Matrix Market"
                        : "Matrix Market, symmetric: the file lists each pair one way only, and so does the table");
    }

    private static void requireAllEntries(Input input, Encoding encoding, long sizeLine) {
        try (Records lines = new Records(input, encoding, Syntax.LINES, Math.max(0, sizeLine - 1))) {
            CsvRecord size = lines.next();
            long entries = 0;
            for (CsvRecord line = lines.next(); line != null; line = lines.next()) {
                entries += line.isEmpty() || line.isMarked() ? 0 : 1;
            }
            if (size != null && !size.text(0).strip().matches(".*\\s" + entries)) {
                throw BadRow.at(
                        input,
                        sizeLine,
                        "this line gives another size than the " + entries + " entries that follow",
                        "get the whole file, or load it as it is with --skip-lines " + sizeLine);
            }
        }
    }

    private static void requireReadable(Input input, Encoding encoding, Syntax syntax, long skipped) {
        try (Records records = new Records(input, encoding, syntax, skipped)) {
            while (records.next() != null) {
                // Only an error is of interest.
            }
        }
    }

    /** As R writes a table: quoted headings for all columns but the first, whose values are all different. */
    private static boolean hasRowNames(FirstRecords table) {
        List<CsvRecord> rows = table.body();
        return table.records().size() > 1
                && table.records().get(0).hasQuotes()
                && rows.stream()
                        .allMatch(row ->
                                row.width() == table.width() + 1 && !row.text(0).isEmpty())
                && rows.stream().anyMatch(row -> row.usedWidth() == row.width())
                && rows.stream().map(row -> row.text(0)).distinct().count() == rows.size();
    }

    /** The first record is a header unless it has numbers or dates, and differs in kind from no column below it. */
    private static boolean isHeader(FirstRecords table, List<String> knownColumns) {
        CsvRecord first = table.records().get(0);
        List<String> texts =
                IntStream.range(0, first.width()).mapToObj(first::text).toList();
        if (Names.ofColumns(texts).containsAll(knownColumns) && !knownColumns.isEmpty()) {
            return true;
        }
        List<String> typed = texts.stream().filter(Spellings::isTyped).toList();
        boolean years = typed.size() > 1
                && !Spellings.isTyped(texts.get(0))
                && typed.stream().allMatch(text -> text.matches("(19|20)[0-9][0-9]"))
                && IntStream.range(1, typed.size())
                        .allMatch(i -> Integer.parseInt(typed.get(i)) == Integer.parseInt(typed.get(i - 1)) + 1);
        return typed.isEmpty() || years || table.beginsWithContrast();
    }
}
