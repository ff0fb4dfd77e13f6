package dev.hornbeam.sql.text;

import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.sql.text.SqlToken.Kind;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits SQL into tokens. */
final class SqlLexer {
    private static final Pattern NUMBER = Pattern.compile("(?:[0-9]++(?:\\.[0-9]*+)?|\\.[0-9]++)(?:[eE][-+]?[0-9]++)?");
    private static final Pattern DOLLAR_QUOTE = Pattern.compile("\\$(?:[A-Za-z_][A-Za-z_0-9]*+)?\\$");

    private static final Pattern NUMBERED_PARAMETER = Pattern.compile("\\$[1-9][0-9]{0,4}");
    private static final Pattern ESCAPED_TEXT = Pattern.compile("(?s)[eE]'(?:[^'\\\\]++|\\\\.|'')*+'");

    /** Each stands before those that it begins with. */
    private static final List<String> LONG_SYMBOLS = List.of(
            "!~~*", "!~~", "~~*", "~~", "!~*", "->>", "<=", ">=", "<>", "!=", "==", "||", "::", "~*", "!~", "@>", "<@",
            "&&", "<<", ">>", "->");

    private final Source source;
    private final String text;
    private int position;

    SqlLexer(Source source) {
        this.source = source;
        this.text = source.text();
    }

    /** {@code parameter} is the number that the token gets if it is a {@code ?}. */
    SqlToken next(int parameter) {
        skipLayout();
        int start = position;
        Kind kind = position == text.length() ? Kind.END : scan(text.charAt(position));
        String written = text.substring(start, position);
        int number = kind != Kind.SYMBOL
                ? -1
                : written.equals("?")
                        ? parameter
                        : written.length() > 1 && written.startsWith("$")
                                ? Integer.parseInt(written.substring(1)) - 1
                                : -1;
        return new SqlToken(kind, written, new Span(source, start, position), number);
    }

    private Kind scan(char first) {
        if (text.startsWith("/*", position)) {
            return unclosed();
        } else if ((first == 'e' || first == 'E') && text.startsWith("'", position + 1)) {
            return skip(ESCAPED_TEXT) ? Kind.TEXT : unclosed();
        } else if (((first == 'n' || first == 'N') && text.startsWith("'", position + 1))
                || text.regionMatches(true, position, "u&'", 0, 3)) {
            position = text.indexOf('\'', position);
            return scan('\'');
        } else if (first == '$' && skip(NUMBERED_PARAMETER)) {
            return Kind.SYMBOL;
        } else if (first == '\'' || first == '"' || first == '`') {
            do {
                position = text.indexOf(first, position + 1) + 1;
            } while (position > 0 && position < text.length() && text.charAt(position) == first);
            return position == 0 ? unclosed() : first == '\'' ? Kind.TEXT : Kind.QUOTED_NAME;
        } else if (Character.isLetter(first) || first == '_') {
            while (position < text.length()
                    && (Character.isLetterOrDigit(text.charAt(position)) || "_$".indexOf(text.charAt(position)) >= 0)) {
                position++;
            }
            return Kind.WORD;
        }
        Pattern pattern = first == '$' ? DOLLAR_QUOTE : first == '.' || Character.isDigit(first) ? NUMBER : null;
        Matcher match = pattern == null ? null : pattern.matcher(text).region(position, text.length());
        if (match == null || !match.lookingAt()) {
            position += symbolLength(first);
            return Kind.SYMBOL;
        } else if (first != '$') {
            position = match.end();
            return Kind.NUMBER;
        }
        int close = text.indexOf(match.group(), match.end());
        position = close + match.group().length();
        return close < 0 ? unclosed() : Kind.TEXT;
    }

    private int symbolLength(char first) {
        if ("(),".indexOf(first) < 0) {
            for (String symbol : LONG_SYMBOLS) {
                if (text.startsWith(symbol, position)) {
                    return symbol.length();
                }
            }
        }
        return 1;
    }

    private boolean skip(Pattern pattern) {
        Matcher match = pattern.matcher(text).region(position, text.length());
        boolean found = match.lookingAt();
        position = found ? match.end() : position;
        return found;
    }

    private Kind unclosed() {
        position = text.length();
        return Kind.UNCLOSED;
    }

    private void skipLayout() {
        while (position < text.length()) {
            int commentEnd = text.startsWith("/*", position) ? text.indexOf("*/", position + 2) : -1;
            if (commentEnd >= 0) {
                position = commentEnd + 2;
            } else if (text.startsWith("--", position)) {
                while (position < text.length() && text.charAt(position) != '\n' && text.charAt(position) != '\r') {
                    position++;
                }
            } else if (Character.isWhitespace(text.charAt(position))) {
                position++;
            } else {
                return;
            }
        }
    }
}
