package dev.hornbeam.database.load;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.Definitions;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.FileProblems;
import dev.hornbeam.storage.csv.Encoding;
import dev.hornbeam.storage.csv.Input;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a script a statement at a time, so that its size does not matter. */
public final class ScriptReader implements AutoCloseable {
    private static final Pattern COPY_ESCAPE = Pattern.compile("\\\\(.)");

    private final Input input;
    private final Encoding encoding;
    private final Reader reader;
    private final char[] buffer = new char[1 << 16];
    private int position;
    private int limit;
    private int linesRead;

    /** The text that has been read and not yet returned, and the line on which it begins. */
    private final StringBuilder pending = new StringBuilder();

    private int pendingLine = 1;
    private final Deque<Tokens> ready = new ArrayDeque<>();
    private Definitions.Origin dialect = Definitions.Origin.OWN;

    public ScriptReader(Input input) {
        this.input = input;
        try {
            this.encoding = Encoding.of(input, null);
            this.reader = encoding.open(input);
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }

    /** Whose dump this is, going by the lines so far. */
    Definitions.Origin dialect() {
        return dialect;
    }

    /** The next statement, or null at the end. */
    public @Nullable Tokens next() {
        // Tokenising again after every line would take quadratic time in a long quoted text.
        int nextAttempt = 0;
        while (ready.isEmpty()) {
            String line = readLine();
            if (line == null) {
                if (!pending.isEmpty()) {
                    ready.addAll(takePending(Tokens.statements(source())));
                }
                break;
            }
            noteDialect(line);
            if (line.startsWith("\\") && Tokens.isBlank(source())) {
                pending.append('\n');
                continue;
            }
            if (pending.append(line).length() > Parser.MAX_LENGTH) {
                throw Parser.tooLong("the statement at " + input.name() + ":" + pendingLine);
            }
            if (line.indexOf(';') >= 0 && pending.length() >= nextAttempt) {
                Tokens.completeStatements(source()).ifPresent(found -> ready.addAll(takePending(found)));
                nextAttempt = pending.length() < buffer.length ? 0 : pending.length() + pending.length() / 64;
            }
        }
        return ready.poll();
    }

    /** Passes on the rows of a COPY, up to its closing line. */
    void copyRows(Consumer<List<Value>> rows) {
        for (String line = readLine(); line != null; line = readLine()) {
            String row = line.replaceFirst("\r?\n$", "");
            pendingLine = linesRead + 1;
            if (row.equals("\\.")) {
                return;
            }
            try {
                rows.accept(Arrays.stream(row.split("\t", -1))
                        .map(ScriptReader::copyField)
                        .toList());
            } catch (InputException error) {
                throw error.at(new Span(new Source(input.name(), row, linesRead), 0, row.length()));
            }
        }
        throw new InputException(
                Code.BAD_DATA, "the rows of this COPY never end in \\.", "the dump was cut short; make it again");
    }

    private static Value copyField(String field) {
        if (field.equals("\\N")) {
            return Value.NULL;
        }
        return Value.of(
                field.indexOf('\\') < 0
                        ? field
                        : COPY_ESCAPE.matcher(field).replaceAll(escape -> {
                            int known = "bfnrtv".indexOf(escape.group(1));
                            return Matcher.quoteReplacement(
                                    known < 0 ? escape.group(1) : "\b\f\n\r\t\013".substring(known, known + 1));
                        }));
    }

    private void noteDialect(String line) {
        if (dialect == Definitions.Origin.OWN && line.startsWith("PRAGMA ")) {
            dialect = Definitions.Origin.SQLITE;
        } else if (dialect == Definitions.Origin.OWN
                && (line.startsWith("-- PostgreSQL database dump")
                        || line.startsWith("SET standard_conforming_strings"))) {
            dialect = Definitions.Origin.POSTGRESQL;
        }
    }

    private Source source() {
        return new Source(input.name(), pending.toString(), pendingLine);
    }

    private List<Tokens> takePending(List<Tokens> statements) {
        pending.setLength(0);
        pendingLine = linesRead + 1;
        return statements;
    }

    /** A line with its own ending, which may be part of a quoted value. */
    private @Nullable String readLine() {
        StringBuilder line = new StringBuilder();
        while (line.isEmpty() || (line.charAt(line.length() - 1) != '\n' && line.length() <= Parser.MAX_LENGTH)) {
            if (position == limit && !fill()) {
                break;
            }
            line.append(buffer[position++]);
        }
        linesRead++;
        return line.isEmpty() ? null : line.toString();
    }

    private boolean fill() {
        try {
            position = 0;
            limit = Math.max(0, reader.read(buffer));
            return limit > 0;
        } catch (IOException failure) {
            throw encoding.explain(input, failure);
        }
    }

    @Override
    public void close() {
        try {
            reader.close();
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }
}
