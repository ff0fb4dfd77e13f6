package dev.hornbeam.database.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.formats.csv.Encoding;
import dev.hornbeam.formats.table.BadRow;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.Definitions;
import dev.hornbeam.sql.text.Tokens;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a script a statement at a time, so that its size does not matter. */
final class ScriptReader implements AutoCloseable {
    /** Bytes given by their numbers come in runs, since one character may take several. */
    private static final Pattern COPY_ESCAPE = Pattern.compile("((?:\\\\[0-7]{1,3}|\\\\x\\p{XDigit}{1,2})++)|\\\\(.)");

    private final Input input;
    private final Encoding encoding;
    private final Reader reader;

    /** If so, the reader gives bytes, and each line is decoded here. */
    private final boolean mayHoldBlobs;

    private final char[] buffer = new char[1 << 16];
    private int position;
    private int limit;
    private int linesRead;

    /** The text that has been read and not yet returned, and the line on which it begins. */
    private final StringBuilder pending = new StringBuilder();

    private int pendingLine = 1;
    private final Deque<Tokens> ready = new ArrayDeque<>();
    private final @Nullable MySqlText mySql;
    private final Consumer<String> notes;

    /** Pays for the tokens of the statements in hand. */
    private final Budget memory;

    ScriptReader(Input input, ScriptSurvey survey, Consumer<String> notes, Budget budget) {
        this.memory = budget.part();
        this.notes = notes;
        this.mySql = survey.origin() == Definitions.Origin.MYSQL ? new MySqlText(notes) : null;
        this.input = input;
        try {
            this.encoding = Encoding.of(
                    survey.charset() == null || input.declaredCharset() != null
                            ? input
                            : input.called(input.name(), survey.charset()),
                    null);
            if (encoding.guessed()) {
                notes.accept("encoding " + encoding.charset().name() + ", a guess since the script is not UTF-8");
            }
            this.mayHoldBlobs = mySql != null && encoding.charset().equals(UTF_8);
            this.reader = mayHoldBlobs ? new InputStreamReader(input.open(), ISO_8859_1) : encoding.open(input);
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }

    static String notRead(String command) {
        return "did not follow " + command + ": a script opens no other file, so load that one too";
    }

    /** The next statement, or null at the end. */
    public @Nullable Tokens next() {
        // Tokenising again after every line would take quadratic time in a long quoted text.
        int nextAttempt = 0;
        while (ready.isEmpty()) {
            memory.release();
            memory.check();
            String line = readLine();
            if (line == null) {
                pending.append(mySql == null ? "" : mySql.release());
                if (!pending.isEmpty()) {
                    ready.addAll(takePending(Tokens.statements(source(), memory)));
                }
                break;
            }
            line = mySql == null ? line : mySql.translate(line);
            if (mayHoldBlobs && StrayBytes.areIn(line)) {
                throw BadRow.at(
                        input, linesRead, "this line is not valid UTF-8", "make the dump again with --hex-blob");
            }
            if (line.startsWith("\\") && Tokens.isBlank(source())) {
                notes.accept(
                        line.matches("(?s)\\\\(ir?|include\\w*|copy)\\s.*")
                                ? notRead(line.strip())
                                : "skipped psql's " + line.strip().replaceFirst("\\s.*", ""));
                pending.append('\n');
                continue;
            }
            if (pending.append(line).length() > Parser.MAX_LENGTH) {
                throw Parser.tooLong("the statement at " + input.name() + ":" + pendingLine);
            }
            if (line.indexOf(';') >= 0 && pending.length() >= nextAttempt) {
                Tokens.completeStatements(source(), memory).ifPresent(found -> ready.addAll(takePending(found)));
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
                rows.accept(
                        Arrays.stream(row.split("\t", -1)).map(this::copyField).toList());
            } catch (InputException error) {
                throw error.at(new Span(new Source(input.name(), row, linesRead), 0, row.length()));
            }
        }
        throw new InputException(
                Code.BAD_DATA, "the rows of this COPY never end in \\.", "the dump was cut short; make it again");
    }

    private Value copyField(String field) {
        if (field.equals("\\N")) {
            return Value.NULL;
        }
        return Value.of(
                field.indexOf('\\') < 0
                        ? field
                        : COPY_ESCAPE.matcher(field).replaceAll(escape -> Matcher.quoteReplacement(unescaped(escape))));
    }

    private String unescaped(MatchResult escape) {
        if (escape.group(1) == null) {
            int known = "bfnrtv".indexOf(escape.group(2));
            return known < 0 ? escape.group(2) : "\b\f\n\r\t\013".substring(known, known + 1);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (String number : Texts.split(escape.group(1).substring(1), "\\")) {
            bytes.write(
                    number.startsWith("x") ? Integer.parseInt(number.substring(1), 16) : Integer.parseInt(number, 8));
        }
        try {
            return encoding.charset()
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes.toByteArray()))
                    .toString();
        } catch (CharacterCodingException malformed) {
            throw new InputException(
                    Code.BAD_DATA,
                    escape.group() + " is not text in " + encoding.charset().name(),
                    "write the characters themselves");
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
        if (line.isEmpty() || !mayHoldBlobs) {
            return line.isEmpty() ? null : line.toString();
        }
        String text = StrayBytes.decode(line.toString().getBytes(ISO_8859_1));
        return linesRead == 1 ? text.replaceFirst("^\uFEFF", "") : text;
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
        memory.release();
        try {
            reader.close();
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }
}
