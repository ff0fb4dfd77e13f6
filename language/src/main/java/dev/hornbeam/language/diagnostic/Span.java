package dev.hornbeam.language.diagnostic;

import java.io.Serializable;

/** A stretch of a source, from {@code start} up to but not including {@code end}. */
public record Span(Source source, int start, int end) implements Serializable {
    public int line() {
        return source.lineOf(start);
    }

    public int column() {
        return source.text().codePointCount(source.lineStart(start), start) + 1;
    }

    public String text() {
        return source.text().substring(start, end);
    }

    public Span through(Span last) {
        return new Span(source, start, last.end);
    }

    @Override
    public String toString() {
        return source.name() + ":" + line() + ":" + column();
    }
}
