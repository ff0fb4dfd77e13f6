package dev.hornbeam.language.diagnostic;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A named text that places point into. Two sources are equal only if they are the same object. In a text that was put together from
 * several files, a line such as {@code #line 7 "rules.dl"} says where the next one came from.
 */
public final class Source implements Serializable {
    private static final long serialVersionUID = 1L;

    private static final Pattern LINE_MARK = Pattern.compile("(?m)^#line (\\d{1,9}) \"(.*)\"$");

    private final String name;
    private final String text;
    private final int firstLine;
    private int @Nullable [] lineStarts;
    private transient @Nullable NavigableMap<Integer, MatchResult> marks;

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

    public static String lineMark(int line, String file) {
        return "#line " + line + " \"" + file.replaceAll("\\R", " ") + "\"\n";
    }

    public boolean hasLineMarkAt(int offset) {
        return startsLine(offset)
                && LINE_MARK.matcher(text).region(offset, text.length()).lookingAt();
    }

    String fileOf(int offset) {
        return markBefore(offset).map(mark -> mark.group(2)).orElse(name);
    }

    int lineOf(int offset) {
        return lineIndex(offset)
                + markBefore(offset)
                        .map(mark -> Integer.parseInt(mark.group(1)) - lineIndex(mark.start()) - 1)
                        .orElse(firstLine);
    }

    private synchronized Optional<MatchResult> markBefore(int offset) {
        if (marks == null) {
            marks = new TreeMap<>();
            for (Matcher found = LINE_MARK.matcher(text); found.find(); ) {
                marks.put(found.end(), found.toMatchResult());
            }
        }
        return Optional.ofNullable(marks.lowerEntry(offset)).map(Map.Entry::getValue);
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
