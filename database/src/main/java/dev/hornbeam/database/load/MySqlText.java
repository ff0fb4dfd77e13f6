package dev.hornbeam.database.load;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.syntax.Parser;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Respells the lines of a MySQL script in standard SQL, as its own client would split them. Each line stays one line. Of a trigger
 * or a routine only the kind is left, so that nothing in its body can be taken for a statement.
 */
final class MySqlText {
    private static final Pattern DELIMITER = Pattern.compile("(?i)\\s*delimiter\\s+(\\S+)\\s*");
    private static final Pattern VERSIONED = Pattern.compile("/\\*M?!([0-9]{0,6})");
    private static final Pattern ROUTINE =
            Pattern.compile("(?is)\\s*create\\b[^(]{0,300}?\\b(trigger|procedure|function|event)\\b");
    private static final Pattern BITS = Pattern.compile("(?i)b'([01]{1,64})'");
    private static final Pattern HEX = Pattern.compile("0x(\\p{XDigit}++)\\b");
    private static final Pattern INTRODUCER = Pattern.compile("(?i)(_(binary|utf8\\w*|latin1|ascii)\\s*|n)(?=')");

    /** Under a delimiter of the script's own, the statement so far. */
    private final StringBuilder held = new StringBuilder();

    private String delimiter = ";";
    private char quote;

    /** The value of the literal that is open, as far as it has been read. */
    private final StringBuilder literal = new StringBuilder();

    private final Consumer<String> notes;

    /** Where that literal begins in what is being written, or -1 if it began on an earlier line. */
    private int literalStart;

    private boolean isBinary;
    private boolean inComment;
    private boolean inVersionedComment;

    MySqlText(Consumer<String> notes) {
        this.notes = notes;
    }

    String translate(String line) {
        literalStart = -1;
        Matcher change = DELIMITER.matcher(line);
        if (quote == 0 && !inComment && change.matches()) {
            delimiter = change.group(1);
            return release() + "\n";
        }
        StringBuilder out = new StringBuilder();
        for (int i = 0; i < line.length(); ) {
            if (quote == 0 && !inComment && !delimiter.equals(";") && line.startsWith(delimiter, i)) {
                out.append(release());
                i += delimiter.length();
            } else {
                StringBuilder to = delimiter.equals(";") ? out : held;
                i = quote != 0 ? quoted(line, i, to) : inComment ? comment(line, i, to) : plain(line, i, to);
            }
        }
        if (held.length() > Parser.MAX_LENGTH) {
            throw Parser.tooLong("a statement under DELIMITER " + delimiter);
        }
        return out.toString();
    }

    /** What is still held at the end of the script. */
    String release() {
        Matcher routine = ROUTINE.matcher(held);
        String statement = routine.lookingAt()
                ? "CREATE " + routine.group(1)
                        + "\n".repeat((int) held.chars().filter(c -> c == '\n').count())
                : held.toString();
        held.setLength(0);
        return statement.isBlank() ? statement : statement + ";";
    }

    private int comment(String line, int at, StringBuilder to) {
        inComment = !line.startsWith("*/", at);
        to.append(line.charAt(at) == '\n' ? '\n' : ' ');
        return at + (inComment ? 1 : 2);
    }

    private int plain(String line, int at, StringBuilder to) {
        char next = line.charAt(at);
        boolean startsWord = at == 0 || !Character.isJavaIdentifierPart(line.charAt(at - 1));
        Matcher match = next == '/'
                ? match(VERSIONED, line, at)
                : !startsWord
                        ? null
                        : match(next == '0' ? HEX : next == 'b' || next == 'B' ? BITS : INTRODUCER, line, at);
        if (next == '#' || (line.startsWith("--", at) && (at + 2 == line.length() || line.charAt(at + 2) <= ' '))) {
            to.append('\n');
            return line.length();
        } else if (next == '/' && match != null && !match.group(1).equals("999999")) {
            // MySQL runs what stands in such a comment.
            inVersionedComment = true;
            to.append(' ');
            return match.end();
        } else if (line.startsWith("/*", at) || (inVersionedComment && line.startsWith("*/", at))) {
            inComment = next == '/';
            inVersionedComment &= inComment;
            to.append(' ');
            return at + 2;
        } else if (match != null && match.pattern().equals(BITS)) {
            String digits = Long.toHexString(Long.parseUnsignedLong(match.group(1), 2));
            to.append(" x'")
                    .append(digits.length() % 2 == 0 ? "" : "0")
                    .append(digits)
                    .append('\'');
            return match.end();
        } else if (match != null) {
            isBinary = "binary".equalsIgnoreCase(next == '0' ? "" : match.group(2));
            to.append(next == '0' ? "x'" + Texts.lower(match.group(1)) + "'" : "");
            return match.end();
        } else if (next == '\'' || next == '"' || next == '`') {
            quote = next;
            literal.setLength(0);
            literalStart = to.length();
            // After a letter, as in x'41', it has no escapes.
            to.append(
                    next == '`'
                            ? "`"
                            : to.length() > 0 && Character.toLowerCase(to.charAt(to.length() - 1)) == 'x'
                                    ? "'"
                                    : " E'");
        } else {
            to.append(next);
        }
        return at + 1;
    }

    private static @Nullable Matcher match(Pattern pattern, String line, int at) {
        Matcher matcher = "/0_nNbB".indexOf(line.charAt(at)) < 0
                ? null
                : pattern.matcher(line).region(at, line.length());
        return matcher != null && matcher.lookingAt() ? matcher : null;
    }

    private int quoted(String line, int at, StringBuilder to) {
        char next = line.charAt(at);
        char after = at + 1 < line.length() ? line.charAt(at + 1) : '\0';
        if (next == quote && after == quote) {
            literal.append(quote);
            to.append(quote == '"' ? "\"" : quote + "" + quote);
            return at + 2;
        } else if (next == quote) {
            to.append(quote == '`' ? '`' : '\'');
            if (quote != '`' && literalStart >= 0 && (isBinary || StrayBytes.areIn(literal))) {
                notes.accept("binary values are kept as text, in hexadecimal");
                to.replace(
                        literalStart, to.length(), " x'" + HexFormat.of().formatHex(StrayBytes.encode(literal)) + "'");
            }
            quote = 0;
            isBinary = false;
        } else if (next == '\\' && quote != '`') {
            int control = "0Zbnrt".indexOf(after);
            literal.append(after == '%' || after == '_' ? "\\" : "")
                    .append(control < 0 ? after : "\0\032\b\n\r\t".charAt(control));
            to.append(
                    switch (after) {
                        case '0' -> "\\000";
                        case 'Z' -> "\\032";
                        case '%', '_' -> "\\\\" + after;
                        case 'b', 'n', 'r', 't', '\\', '\'' -> "\\" + after;
                        default -> String.valueOf(after);
                    });
            return at + 2;
        } else {
            literal.append(next);
            to.append(next == '\'' && quote == '"' ? "''" : next);
        }
        return at + 1;
    }
}
