package dev.hornbeam.souffle.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.engine.relation.EncodingBuilder;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.souffle.lower.Sort;
import dev.hornbeam.souffle.syntax.Element;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the rows of one {@code .input}. */
final class FactReader {
    private final Element.Transfer input;
    private final FileLayout layout;
    private final List<Sort> sorts;
    private final String name;
    private final Reader characters;
    private final char[] buffer = new char[1 << 14];
    private int buffered;
    private int taken;
    private int lineNumber;
    private String line = "";
    private String lineEnd = "\n";

    /** Where the next field of the line begins. */
    private int offset;

    FactReader(Element.Transfer input, List<Sort> sorts, String name, InputStream bytes) {
        this.input = input;
        this.layout = FileLayout.of(input);
        this.sorts = sorts;
        this.name = name;
        this.characters = new InputStreamReader(bytes, UTF_8.newDecoder());
    }

    void readInto(EncodingBuilder rows) throws IOException {
        int[] columns = columns();
        boolean emptyLineIsARow = sorts.isEmpty() || (columns.length == 1 && sorts.get(0).kind == Sort.Kind.SYMBOL);
        if (layout.hasHeaders()) {
            nextLine();
        }
        while (nextLine()) {
            if (line.isEmpty() && !emptyLineIsARow) {
                continue;
            }
            rows.startRow();
            for (int field = 0; field < columns.length; field++) {
                String text = nextField(field);
                if (columns[field] >= 0) {
                    Value value = FieldReader.read(text, sorts.get(columns[field]));
                    if (value == null) {
                        throw bad(
                                "field " + (field + 1) + " is " + Printer.text(Texts.left(text, 80)) + ", which is no "
                                        + sorts.get(columns[field]).kind.id(),
                                "mend it, or declare the attribute otherwise");
                    }
                    rows.set(columns[field], value);
                }
            }
        }
    }

    /** For each field that must be read, its column, or -1. Any further fields are passed over, as Soufflé does. */
    private int[] columns() {
        String written = input.parameters().getOrDefault("columns", "");
        if (written.isEmpty()) {
            return TupleSet.firstSlots(sorts.size());
        }
        List<Integer> fields = Stream.of(written.split(":", -1))
                .filter(field -> field.matches("\\d{1,4}"))
                .map(Integer::valueOf)
                .distinct()
                .limit(sorts.size())
                .toList();
        if (fields.size() < sorts.size()) {
            throw new InputException(
                    Code.BAD_DECLARATION,
                    input.span(),
                    "columns must name a field for each attribute",
                    "write, for instance, columns=\"2:0\"");
        }
        return IntStream.rangeClosed(0, fields.stream().max(Integer::compare).orElse(-1))
                .map(fields::indexOf)
                .toArray();
    }

    private String nextField(int field) throws IOException {
        if (offset > line.length()) {
            throw bad(
                    "this line has " + field + (field == 1 ? " field" : " fields") + ", but " + input.relation()
                            + " needs more",
                    "part its fields with " + (layout.delimiter().equals("\t") ? "tabs" : layout.delimiter())
                            + ", or give .input a delimiter");
        } else if (layout.isRfc4180() && line.startsWith("\"", offset)) {
            return quotedField();
        }
        int start = offset;
        int end = line.indexOf(layout.delimiter(), start);
        // The commas of a record do not part fields.
        while (end >= 0 && !layout.isRfc4180() && layout.delimiter().contains(",") && isInBrackets(start, end)) {
            end = line.indexOf(layout.delimiter(), end + 1);
        }
        end = end < 0 ? line.length() : end;
        offset = end + layout.delimiter().length();
        return line.substring(start, end);
    }

    private boolean isInBrackets(int start, int end) {
        int depth = 0;
        for (int at = start; at < end; at++) {
            depth += line.charAt(at) == '[' ? 1 : line.charAt(at) == ']' ? -1 : 0;
        }
        return depth > 0;
    }

    private String quotedField() throws IOException {
        StringBuilder text = new StringBuilder();
        offset++;
        for (int quote = line.indexOf('"', offset);
                quote < 0 || line.startsWith("\"\"", quote);
                quote = line.indexOf('"', offset)) {
            text.append(line, offset, quote < 0 ? line.length() : quote).append(quote < 0 ? lineEnd : "\"");
            offset = quote + 2;
            if (quote < 0 && !nextLine()) {
                throw bad("a quote is never closed", "close it, and write a quote inside a field twice");
            }
        }
        int end = line.indexOf('"', offset) + 1;
        if (end < line.length() && !line.startsWith(layout.delimiter(), end)) {
            throw bad("a field goes on after its closing quote", "write a quote inside a field twice");
        }
        text.append(line, offset, end - 1);
        offset = end + layout.delimiter().length();
        return text.toString();
    }

    /** A carriage return ends no line by itself: a symbol may hold one. */
    private boolean nextLine() throws IOException {
        StringBuilder earlier = null;
        int end = taken;
        while (true) {
            while (end < buffered && buffer[end] != '\n') {
                end++;
            }
            if (end < buffered) {
                break;
            }
            earlier = (earlier == null ? new StringBuilder() : earlier).append(buffer, taken, end - taken);
            taken = 0;
            end = 0;
            buffered = Math.max(0, read());
            if (buffered == 0) {
                if (earlier.isEmpty()) {
                    return false;
                }
                buffer[buffered++] = '\n';
            }
        }
        line = earlier == null
                ? new String(buffer, taken, end - taken)
                : earlier.append(buffer, taken, end - taken).toString();
        taken = end + 1;
        lineEnd = line.endsWith("\r") ? "\r\n" : "\n";
        line = line.substring(
                ++lineNumber == 1 && line.startsWith("\uFEFF") ? 1 : 0, line.length() + 1 - lineEnd.length());
        offset = 0;
        return true;
    }

    private int read() throws IOException {
        try {
            return characters.read(buffer);
        } catch (CharacterCodingException notUtf8) {
            throw new InputException(
                    Code.BAD_DATA,
                    name + " is not valid UTF-8, somewhere after line " + lineNumber,
                    "save it as UTF-8");
        }
    }

    private InputException bad(String message, String remedy) {
        return new InputException(
                Code.BAD_DATA, new Span(new Source(name, line, lineNumber), 0, line.length()), message, remedy);
    }
}
