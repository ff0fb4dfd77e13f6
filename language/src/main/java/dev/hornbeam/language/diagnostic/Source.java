package dev.hornbeam.language.diagnostic;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A named text that places point into. Two sources are equal only if they are the same object. */
public final class Source implements Serializable {
    private static final long serialVersionUID = 1L;

    private final String name;
    private final String text;
    private final int firstLine;
    private int @Nullable [] lineStarts;

    public Source(String name, String text) {
        this(name, text, 1);
    }

    /** An excerpt of a longer file, which begins at {@code firstLine} there. */
    public Source(String name, String text, int firstLine) {
        this.name = name;
        this.text = text;
        this.firstLine = firstLine;
    }

    public String name() {
        return name;
    }

    public String text() {
        return text;
    }

    int lineOf(int offset) {
        return firstLine + lineIndex(offset);
    }

    int lineStart(int offset) {
        return lineStarts()[lineIndex(offset)];
    }

    private int lineIndex(int offset) {
        int found = Arrays.binarySearch(lineStarts(), offset);
        return found >= 0 ? found : -found - 2;
    }

    private synchronized int[] lineStarts() {
        if (lineStarts == null) {
            lineStarts = IntStream.rangeClosed(0, text.length())
                    .filter(this::startsLine)
                    .toArray();
        }
        return lineStarts;
    }

    private boolean startsLine(int offset) {
        return offset == 0
                || text.charAt(offset - 1) == '\n'
                || (text.charAt(offset - 1) == '\r' && !text.startsWith("\n", offset));
    }
}
