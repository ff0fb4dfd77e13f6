package dev.hornbeam.language.syntax;

import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.DatalogToken.Kind;
import java.util.List;
import java.util.Locale;

/** Splits a source into tokens. It never throws: what it cannot read becomes a fault token. */
final class Lexer {
    /** Longest first, so that a symbol is never taken for its own prefix. */
    private static final List<String> SYMBOLS = List.of(
            "=:=", "=\\=", "\\==", ":-", "?-", "->", "\\+", "\\=", "!=", "<>", "<=", "=<", ">=", "==", "(", ")", "[",
            "]", "|", ",", ";", ":", ".", "=", "<", ">", "+", "-", "*", "/");

    private static final char BYTE_ORDER_MARK = 0xFEFF;
    private static final char NO_BREAK_SPACE = 0xA0;

    private final Source source;
    private final String text;
    private int position;

    Lexer(Source source) {
        this(source, 0);
    }

    Lexer(Source source, int position) {
        this.position = position;
        this.source = source;
        this.text = source.text();
    }

    DatalogToken next() {
        skipLayout();
        int start = position;
        if (position == text.length()) {
            return token(Kind.END, "", start);
        } else if (text.startsWith("/*", position)) {
            position = text.length();
            return new DatalogToken(
                    Kind.FAULT, "this comment is never closed by */", new Span(source, start, start + 2));
        }
        int first = text.codePointAt(position);
        if (isDigit(position)) {
            return number();
        } else if (first == '\'' || first == '"') {
            return quoted((char) first);
        } else if (first == '_' || Character.isLetter(first)) {
            return token(first == '_' || Character.isUpperCase(first) ? Kind.VARIABLE : Kind.NAME, word(), start);
        } else if (first == '$') {
            position++;
            String name = word();
            return name.isEmpty()
                    ? token(Kind.FAULT, "a parameter needs a name after the $", start)
                    : token(Kind.PARAMETER, name, start);
        }
        for (String symbol : SYMBOLS) {
            if (text.startsWith(symbol, position)) {
                position += symbol.length();
                return token(Kind.SYMBOL, symbol, start);
            }
        }
        position += Character.charCount(first);
        if (first == '!') {
            return token(Kind.FAULT, "there is no cut, and negation is written not", start);
        }
        String shown = Character.isISOControl(first) ? "" : Character.toString(first) + " ";
        return token(
                Kind.FAULT,
                String.format(Locale.ROOT, "the character %s(U+%04X) has no meaning here", shown, first),
                start);
    }

    private void skipLayout() {
        while (position < text.length()) {
            char c = text.charAt(position);
            int commentEnd = text.startsWith("/*", position) ? text.indexOf("*/", position + 2) : -1;
            if (commentEnd >= 0) {
                position = commentEnd + 2;
            } else if (c == '%' || (c == '#' && source.hasLineMarkAt(position))) {
                while (!atLineEnd()) {
                    position++;
                }
            } else if (Character.isWhitespace(c) || c == BYTE_ORDER_MARK || c == NO_BREAK_SPACE) {
                position++;
            } else {
                return;
            }
        }
    }

    private String word() {
        int start = position;
        while (position < text.length() && isWordPart(text.codePointAt(position))) {
            position += Character.charCount(text.codePointAt(position));
        }
        return text.substring(start, position);
    }

    private static boolean isWordPart(int c) {
        return Character.isUnicodeIdentifierPart(c) && !Character.isIdentifierIgnorable(c);
    }

    private DatalogToken number() {
        int start = position;
        if (text.startsWith("0x", position) && word().matches("0x\\p{XDigit}+")) {
            return token(Kind.NUMBER, text.substring(start, position), start);
        }
        position = start;
        skipDigits();
        if (text.startsWith(".", position) && isDigit(position + 1)) {
            position++;
            skipDigits();
        }
        if (text.regionMatches(true, position, "e", 0, 1)) {
            int sign = text.startsWith("-", position + 1) || text.startsWith("+", position + 1) ? 1 : 0;
            if (isDigit(position + 1 + sign)) {
                position += 1 + sign;
                skipDigits();
            }
        }
        if (!word().isEmpty()) {
            return token(Kind.FAULT, "a text that begins with a digit needs quotes", start);
        }
        return token(Kind.NUMBER, text.substring(start, position), start);
    }

    private void skipDigits() {
        while (isDigit(position)) {
            position++;
        }
    }

    private boolean isDigit(int offset) {
        return offset < text.length() && text.charAt(offset) >= '0' && text.charAt(offset) <= '9';
    }

    private boolean atLineEnd() {
        return position == text.length() || text.charAt(position) == '\n' || text.charAt(position) == '\r';
    }

    private DatalogToken quoted(char quote) {
        int start = position++;
        StringBuilder value = new StringBuilder();
        DatalogToken badEscape = null;
        while (!atLineEnd()) {
            char c = text.charAt(position++);
            if (c == quote && !text.startsWith(String.valueOf(quote), position)) {
                return badEscape != null ? badEscape : token(Kind.QUOTED, value.toString(), start);
            } else if (c == quote) {
                value.append(text.charAt(position++));
            } else if (c == '\\' && !atLineEnd()) {
                int escape = "\\'\"ntr".indexOf(text.charAt(position++));
                if (escape >= 0) {
                    value.append("\\'\"\n\t\r".charAt(escape));
                } else if (badEscape == null) {
                    badEscape =
                            token(Kind.FAULT, "this is no escape; a backslash itself is written \\\\", position - 2);
                }
            } else {
                value.append(c);
            }
        }
        return token(Kind.FAULT, "this text has no closing " + quote + " on its line", start);
    }

    private DatalogToken token(Kind kind, String value, int start) {
        return new DatalogToken(kind, value, new Span(source, start, position));
    }
}
