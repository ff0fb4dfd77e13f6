package dev.hornbeam.language.logic;

import dev.hornbeam.language.diagnostic.Span;
import java.io.Serializable;
import java.util.Map;

/** Where the user wrote a rule and its parts. Every rule that a pass makes keeps the origin of the one it came from. */
public final class Origin implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Span span;
    private final Map<Object, Span> parts;

    /** The keys of {@code parts} are the rule's literals, variables and calls. */
    public Origin(Span span, Map<Object, Span> parts) {
        this.span = span;
        this.parts = parts;
    }

    public Span span() {
        return span;
    }

    /** The place of a literal, variable or call, or else of the whole rule. */
    public Span of(Object part) {
        return parts.getOrDefault(part, span);
    }
}
