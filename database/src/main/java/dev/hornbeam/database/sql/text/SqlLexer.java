package dev.hornbeam.database.sql.text;

import dev.hornbeam.database.sql.text.SqlToken.Kind;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits SQL into tokens. */
final class SqlLexer {
    private static final Pattern NUMBER = Pattern.compile("(?:[0-9]++(?:\\.[0-9]*+)?|\\.[0-9]++)(?:[eE][-+]?[0-9]++)?");
    private static final Pattern DOLLAR_QUOTE = Pattern.compile("\\$(?:[A-Za-z_][A-Za-z_0-9]*+)?\\$");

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
        return new SqlToken(kind, written, new Span(source, start, position), written.equals("?") ? parameter : -1);
    }

    private Kind scan(char first) {
        if (text.startsWith("/*", position)) {
            return unclosed();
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
            position++;
            return Kind.SYMBOL;
        } else if (first != '$') {
            position = match.end();
            return Kind.NUMBER;
        }
        int close = text.indexOf(match.group(), match.end());
        position = close + match.group().length();
        return close < 0 ? unclosed() : Kind.TEXT;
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
