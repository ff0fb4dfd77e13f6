package dev.hornbeam.language.syntax;

import dev.hornbeam.language.diagnostic.Span;

/** A word of the source. For a quoted text, {@code text} is what it stands for; for a fault, what is wrong. */
record DatalogToken(Kind kind, String text, Span span) {
    enum Kind {
        NAME,
        QUOTED,
        VARIABLE,
        PARAMETER,
        NUMBER,
        SYMBOL,
        FAULT,
        END
    }

    /** Whether this is the given symbol or unquoted word. */
    boolean is(String word) {
        return (kind == Kind.SYMBOL || kind == Kind.NAME) && text.equals(word);
    }
}
