package dev.hornbeam.sql.text;

import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Texts;
import org.jspecify.annotations.Nullable;

/**
 * A word of SQL.
 *
 * @param text as written, with its quotes
 * @param span where it was written; null for a token that Hornbeam put in
 * @param parameter which {@code ?} or {@code $n} of its statement this is, from 0, or else -1
 */
public record SqlToken(Kind kind, String text, @Nullable Span span, int parameter) {
    public enum Kind {
        WORD,
        QUOTED_NAME,
        TEXT,
        NUMBER,
        SYMBOL,
        /** A quote or a comment that is never closed. */
        UNCLOSED,
        END
    }

    public static SqlToken quoting(String name, @Nullable Span span) {
        return new SqlToken(Kind.QUOTED_NAME, quote(name), span, -1);
    }

    public static String quote(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    /** Whether this is the given symbol, or the given word in any case. */
    public boolean is(String word) {
        return (kind == Kind.WORD || kind == Kind.SYMBOL) && text.equalsIgnoreCase(word);
    }

    public boolean isName() {
        return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
    }

    /** In lower case if this is a word, and else empty. */
    public String word() {
        return kind == Kind.WORD ? Texts.lower(text) : "";
    }

    public String name() {
        return Texts.lower(unquoted());
    }

    /** The name for something new: in lower case, unless it is in quotes. */
    public String spelling() {
        return kind == Kind.QUOTED_NAME ? unquoted() : name();
    }

    /** What stands between the quotes. */
    public String unquoted() {
        if (kind != Kind.QUOTED_NAME && kind != Kind.TEXT) {
            return text;
        } else if (text.startsWith("$")) {
            int tag = text.indexOf('$', 1) + 1;
            return text.substring(tag, text.length() - tag);
        }
        String quote = text.substring(text.length() - 1);
        String inside = text.substring(text.indexOf(quote) + 1, text.length() - 1);
        return switch (text.charAt(0)) {
            case 'e', 'E' -> Escapes.ofC(inside);
            case 'u', 'U' -> Escapes.ofUnicode(inside.replace("''", "'"));
            default -> inside.replace(quote + quote, quote);
        };
    }
}
