package dev.hornbeam.storage.csv;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import dev.hornbeam.storage.FileProblems;
import dev.hornbeam.storage.schema.TableDefinition;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits a file into records with FastCSV. */
final class Records implements AutoCloseable {
    /** How fields are separated. {@code padded} says that spaces follow each delimiter, and belong to no value. */
    record Syntax(char delimiter, boolean quotes, boolean padded) {}

    /** FastCSV takes an open quote to run to the end without a word. It has, if it swallows this last line. */
    private static final String END_MARK = "\uFFFF\uFFFEend";

    private static final int MAX_FIELDS = 16 * TableDefinition.MAX_COLUMNS;

    private final Input input;
    private final Encoding encoding;
    private final Reader reader;
    private final Collector collector;
    private final Iterator<CsvRecord> parsed;

    Records(Input input, Encoding encoding, Syntax syntax) {
        this.input = input;
        this.encoding = encoding;
        try {
            this.reader = encoding.open(input);
        } catch (IOException failure) {
            throw encoding.explain(input, failure);
        }
        this.collector = new Collector(syntax.padded());
        this.parsed = CsvReader.builder()
                .fieldSeparator(syntax.delimiter())
                .quoteCharacter(syntax.quotes() ? '"' : '\uFFFD' + 1)
                .trimWhitespacesAroundQuotes(syntax.padded())
                .skipEmptyLines(false)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .build(collector, new Marked(reader))
                .iterator();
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
        private final boolean padded;
        private List<@Nullable String> fields = new ArrayList<>();

        private boolean hasQuotes;

        Collector(boolean padded) {
            this.padded = padded;
        }

        long line() {
            return getStartingLineNumber();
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
            field = padded && !quoted ? field.strip() : field;
            if (index < MAX_FIELDS || !field.isEmpty()) {
                fields.add(field.isEmpty() && !quoted ? null : field);
            }
        }

        @Override
        protected CsvRecord buildRecord() {
            if (fields.isEmpty()) {
                fields.add(null);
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
