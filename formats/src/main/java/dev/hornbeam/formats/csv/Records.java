package dev.hornbeam.formats.csv;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import dev.hornbeam.formats.table.BadRow;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.TableFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Splits a file into records with FastCSV. */
final class Records implements AutoCloseable {

    /** FastCSV takes an open quote to run to the end without a word. It has, if it swallows this last line. */
    private static final String END_MARK = "\uFFFF\uFFFEend";

    private static final int MAX_FIELDS = 16 * TableFile.MOST_COLUMNS;

    private final Input input;
    private final Encoding encoding;
    private final BufferedReader reader;
    private final Collector collector;
    private final Iterator<CsvRecord> parsed;

    /** The first {@code skippedLines} are not looked at, so they may hold anything. */
    Records(Input input, Encoding encoding, Syntax syntax, long skippedLines) {
        this.input = input;
        this.encoding = encoding;
        try {
            this.reader = encoding.open(input);
            skipLines(reader, skippedLines);
        } catch (IOException failure) {
            throw encoding.explain(input, failure);
        }
        this.collector = new Collector(syntax, skippedLines);
        this.parsed = CsvReader.builder()
                .fieldSeparator(syntax.isSpaces() ? "\0" : syntax.delimiter())
                .quoteCharacter(syntax.quotes() && !syntax.isSpaces() ? '"' : '\uFFFD' + 1)
                .trimWhitespacesAroundQuotes(syntax.padded())
                .skipEmptyLines(false)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .build(collector, new Marked(reader))
                .iterator();
    }

    private static void skipLines(BufferedReader reader, long count) throws IOException {
        for (long skipped = 0; skipped < count; ) {
            int next = reader.read();
            reader.mark(1);
            if (next == '\r' && reader.read() != '\n') {
                reader.reset();
            }
            skipped += next < 0 ? count : next == '\n' || next == '\r' ? 1 : 0;
        }
    }

    /** The next record, or null at the end. */
    @Nullable
    CsvRecord next() {
        CsvRecord record;
        try {
            record = parsed.hasNext() ? parsed.next() : null;
        } catch (UncheckedIOException failure) {
            throw encoding.explain(input, requireNonNull(failure.getCause()));
        } catch (CsvParseException failure) {
            boolean stray = String.valueOf(failure.getCause()).contains("closing quote");
            throw BadRow.at(
                    input,
                    collector.line(),
                    stray
                            ? "a field of this row goes on after its closing quote, or has no closing quote"
                            : "a field of this row is over 16 MB long, or has no closing quote",
                    "close the quote, and write a quote inside quotes twice");
        }
        String last = record == null ? null : record.field(record.width() - 1);
        if (record == null || last == null || !last.endsWith(END_MARK)) {
            return record;
        } else if (last.length() > END_MARK.length()) {
            throw BadRow.at(
                    input,
                    record.line(),
                    "a quote in this row is never closed",
                    "close it, and write a quote inside quotes twice");
        }
        return null;
    }

    @Override
    public void close() {
        try {
            reader.close();
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }

    private static final class Collector extends AbstractBaseCsvCallbackHandler<CsvRecord> {
        private static final Pattern WORD = Pattern.compile("\"((?:[^\"]++|\"\")*+)\"(?![^ \t])|[^ \t]+");

        private final Syntax syntax;
        private final long skippedLines;
        private List<@Nullable String> fields = new ArrayList<>();

        private boolean hasQuotes;

        Collector(Syntax syntax, long skippedLines) {
            this.syntax = syntax;
            this.skippedLines = skippedLines;
        }

        long line() {
            return skippedLines + getStartingLineNumber();
        }

        @Override
        protected void handleBegin(long line) {
            fields = new ArrayList<>(fields.size());
            hasQuotes = false;
        }

        @Override
        protected void handleField(int index, char[] buffer, int offset, int length, boolean quoted) {
            hasQuotes |= quoted;
            String field = new String(buffer, offset, length);
            if (!syntax.isSpaces()) {
                add(syntax.padded() && !quoted ? field.strip() : field, quoted);
                return;
            }
            for (Matcher word = WORD.matcher(field); word.find() && fields.size() < MAX_FIELDS; ) {
                hasQuotes |= word.group(1) != null;
                add(word.group(1) == null ? word.group() : word.group(1).replace("\"\"", "\""), word.group(1) != null);
            }
        }

        private void add(String field, boolean quoted) {
            if (fields.size() < MAX_FIELDS || !field.isEmpty()) {
                fields.add(field.isEmpty() && !quoted && !syntax.verbatim() ? null : field);
            }
        }

        @Override
        protected CsvRecord buildRecord() {
            if (fields.isEmpty()) {
                add("", false);
            }
            String last = fields.get(fields.size() - 1);
            if (last != null && !syntax.lineEnd().isEmpty() && last.endsWith(syntax.lineEnd())) {
                fields.remove(fields.size() - 1);
                add(last.substring(0, last.length() - syntax.lineEnd().length()), false);
            }
            return new CsvRecord(line(), fields, hasQuotes);
        }
    }

    /** The file, and then the end mark on a line of its own. */
    private static final class Marked extends Reader {
        private final Reader file;
        private @Nullable Reader mark;
        private char lastRead = '\n';

        Marked(Reader file) {
            this.file = file;
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            int count = mark == null ? file.read(buffer, offset, length) : -1;
            if (count >= 0) {
                lastRead = count == 0 ? lastRead : buffer[offset + count - 1];
                return count;
            } else if (mark == null) {
                mark = new StringReader(lastRead == '\n' || lastRead == '\r' ? END_MARK : "\n" + END_MARK);
            }
            return mark.read(buffer, offset, length);
        }

        @Override
        public void close() throws IOException {
            file.close();
        }
    }
}
