package dev.hornbeam.language.function;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Functions on text. They count characters, not UTF-16 units, from 1. */
public final class Texts {
    public static final int LONGEST = 1 << 24;

    private Texts() {}

    public static void requireLength(double length) {
        if (length > LONGEST) {
            throw new LimitException(
                    Code.MEMORY_LIMIT,
                    null,
                    "a text would have more than " + LONGEST + " characters",
                    "add a test that ends the recursion, such as one on the text's length");
        }
    }

    public static long length(String text) {
        return text.codePointCount(0, text.length());
    }

    /** By code points, as PostgreSQL's C collation. */
    public static int compare(String left, String right) {
        for (int i = 0, common = Math.min(left.length(), right.length()); i < common; i++) {
            if (left.charAt(i) != right.charAt(i)) {
                return Integer.compare(left.codePointAt(i), right.codePointAt(i));
            }
        }
        return left.length() - right.length();
    }

    public static String concat(String left, String right) {
        requireLength((double) left.length() + right.length());
        return left + right;
    }

    public static String substring(String text, long start) {
        return between(text, start, Long.MAX_VALUE);
    }

    /** What lies outside the text is left out. */
    public static String substring(String text, long start, long count) {
        if (count < 0) {
            throw new InputException(
                    Code.BAD_DATA,
                    "substr was given the length " + count,
                    "add a test that keeps the length at 0 or more");
        }
        return between(text, start, start > 0 && start + count < 0 ? Long.MAX_VALUE : start + count);
    }

    private static String between(String text, long start, long end) {
        long characters = length(text);
        long from = Math.min(Math.max(start, 1) - 1, characters);
        long to = Math.max(from, Math.min(Math.max(end, 1) - 1, characters));
        return text.substring(text.offsetByCodePoints(0, (int) from), text.offsetByCodePoints(0, (int) to));
    }

    /** A negative count leaves out so many from the other end. */
    public static String left(String text, long count) {
        return substring(text, 1, count >= 0 ? count : Math.max(0, length(text) + count));
    }

    public static String right(String text, long count) {
        return substring(text, count >= 0 ? length(text) - count + 1 : 1 - Math.max(count, -LONGEST));
    }

    /** 0 if the part is not there. */
    public static long position(String text, String part) {
        int found = text.indexOf(part);
        return found < 0 ? 0 : text.codePointCount(0, found) + 1L;
    }

    public static String overlay(String text, String placed, long start, long count) {
        if (start <= 0 || start > Integer.MAX_VALUE || Math.abs((double) start + count) > Integer.MAX_VALUE) {
            throw Failures.badValue("overlay cannot put " + count + " characters at position " + start);
        }
        return concat(substring(text, 1, start - 1) + placed, substring(text, start + count));
    }

    public static String trimStart(String text, String characters) {
        int start = 0;
        while (start < text.length() && characters.indexOf(text.codePointAt(start)) >= 0) {
            start = text.offsetByCodePoints(start, 1);
        }
        return text.substring(start);
    }

    public static String trimEnd(String text, String characters) {
        int end = text.length();
        while (end > 0 && characters.indexOf(text.codePointBefore(end)) >= 0) {
            end = text.offsetByCodePoints(end, -1);
        }
        return text.substring(0, end);
    }

    /** A text that is too long is cut. */
    public static String pad(String text, long width, String fill, boolean atStart) {
        long missing = width - length(text);
        if (missing <= 0 || fill.isEmpty()) {
            return left(text, Math.max(0, width));
        }
        requireLength((double) width);
        String padding = left(repeat(fill, missing / length(fill) + 1), missing);
        return atStart ? padding + text : text + padding;
    }

    public static String repeat(String text, long times) {
        requireLength((double) text.length() * times);
        return times <= 0 || text.isEmpty() ? "" : text.repeat((int) times);
    }

    public static String replace(String text, String old, String replacement) {
        return old.isEmpty() ? text : join(split(text, old), replacement);
    }

    public static String join(List<String> parts, String separator) {
        requireLength(parts.stream()
                        .mapToDouble(part -> (double) part.length() + separator.length())
                        .sum()
                - separator.length());
        return String.join(separator, parts);
    }

    public static List<String> split(String text, String separator) {
        List<String> parts = new ArrayList<>();
        int start = 0;
        for (int end;
                !separator.isEmpty() && (end = text.indexOf(separator, start)) >= 0;
                start = end + separator.length()) {
            parts.add(text.substring(start, end));
        }
        parts.add(text.substring(start));
        return parts;
    }

    /** A negative position counts from the end. */
    public static String splitPart(String text, String separator, long position) {
        if (position == 0) {
            throw Failures.badValue("the parts of a text are counted from 1, or from -1");
        }
        if (position > 0 && !separator.isEmpty()) {
            int start = 0;
            for (long part = 1; part < position; part++) {
                int end = text.indexOf(separator, start);
                if (end < 0) {
                    return "";
                }
                start = end + separator.length();
            }
            int end = text.indexOf(separator, start);
            return text.substring(start, end < 0 ? text.length() : end);
        }
        List<String> parts = split(text, separator);
        long index = position > 0 ? position - 1 : parts.size() + position;
        return index >= 0 && index < parts.size() ? parts.get((int) index) : "";
    }

    public static String translate(String text, String from, String to) {
        int[] replacements = to.codePoints().toArray();
        return map(text, character -> {
            int found = from.indexOf(character);
            int index = found < 0 ? -1 : from.codePointCount(0, found);
            return index < 0 ? character : index < replacements.length ? replacements[index] : -1;
        });
    }

    public static String capitalise(String text) {
        boolean[] inWord = {false};
        return map(text, character -> {
            int changed = inWord[0] ? Character.toLowerCase(character) : Character.toUpperCase(character);
            inWord[0] = Character.isLetterOrDigit(character);
            return changed;
        });
    }

    /** A character that maps to -1 is left out. */
    public static String map(String text, IntUnaryOperator change) {
        StringBuilder changed = new StringBuilder(text.length());
        text.codePoints().map(change).filter(character -> character >= 0).forEachOrdered(changed::appendCodePoint);
        return changed.toString();
    }
}
