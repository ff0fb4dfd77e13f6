package dev.hornbeam.language.diagnostic;

import java.io.Serializable;

/** A stretch of a source, from {@code start} up to but not including {@code end}. */
public record Span(Source source, int start, int end) implements Serializable {
    /** The name of the file that it was written in. */
    public String file() {
        return source.fileOf(start);
    }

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
        return file() + ":" + line() + ":" + column();
    }
}
