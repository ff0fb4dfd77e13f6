package dev.hornbeam.language.function;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Meter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;

/** Functions on text. They count characters, not UTF-16 units, from 1. Each takes time in proportion to its arguments and its result. */
public final class Texts {
    public static final int LONGEST = 1 << 24;

    /** Up to this length, a text is sought, or searched, by comparing characters. */
    private static final int SHORT = 32;

    private static final int BYTES_PER_PART = 64;

    private static final int PIECE = 64;

    private Texts() {}

    /** As {@link String#indexOf(String, int)}, whose time is the product of the two lengths. This is the method of Rabin and Karp. */
    public static int indexOf(String text, String part, int from) {
        int length = part.length();
        if (length <= SHORT || text.length() - from < length) {
            return text.indexOf(part, from);
        }
        long prime = Integer.MAX_VALUE;
        long base = ThreadLocalRandom.current().nextLong(1 << 16, prime);
        long wanted = 0;
        long window = 0;
        long leaving = 1;
        for (int i = 0; i < length; i++) {
            wanted = (wanted * base + part.charAt(i)) % prime;
            window = (window * base + text.charAt(from + i)) % prime;
            leaving = leaving * base % prime;
        }
        int at = from;
        for (; window != wanted || !text.startsWith(part, at); at++) {
            if (at + length == text.length()) {
                return -1;
            }
            window = (window * base + text.charAt(at + length) + (prime - leaving) * text.charAt(at)) % prime;
        }
        return at;
    }

    /** Gives the position from 0 at which a character first stands among some, or -1. */
    private static IntUnaryOperator positionsIn(String characters) {
        if (characters.length() <= SHORT) {
            return character -> {
                int found = characters.indexOf(character);
                return found < 0 ? -1 : characters.codePointCount(0, found);
            };
        }
        Map<Integer, Integer> positions = new HashMap<>();
        int[] next = {0};
        characters.codePoints().forEachOrdered(character -> positions.putIfAbsent(character, next[0]++));
        return character -> positions.getOrDefault(character, -1);
    }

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
        int found = indexOf(text, part, 0);
        return found < 0 ? 0 : text.codePointCount(0, found) + 1L;
    }

    public static String overlay(String text, String placed, long start, long count) {
        if (start <= 0 || start > Integer.MAX_VALUE || Math.abs((double) start + count) > Integer.MAX_VALUE) {
            throw Failures.badValue("overlay cannot put " + count + " characters at position " + start);
        }
        return concat(substring(text, 1, start - 1) + placed, substring(text, start + count));
    }

    public static String trimStart(String text, String characters) {
        IntUnaryOperator positions = positionsIn(characters);
        int start = 0;
        while (start < text.length() && positions.applyAsInt(text.codePointAt(start)) >= 0) {
            start = text.offsetByCodePoints(start, 1);
        }
        return text.substring(start);
    }

    public static String trimEnd(String text, String characters) {
        int end = text.length();
        IntUnaryOperator positions = positionsIn(characters);
        while (end > 0 && positions.applyAsInt(text.codePointBefore(end)) >= 0) {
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
        StringBuilder replaced = new StringBuilder();
        int start = 0;
        for (int end; !old.isEmpty() && (end = indexOf(text, old, start)) >= 0; start = end + old.length()) {
            requireLength((double) replaced.length() + end - start + replacement.length());
            replaced.append(text, start, end).append(replacement);
        }
        return start == 0 ? text : concat(replaced.toString(), text.substring(start));
    }

    public static String join(List<String> parts, String separator) {
        requireLength(parts.stream()
                        .mapToDouble(part -> (double) part.length() + separator.length())
                        .sum()
                - separator.length());
        return String.join(separator, parts);
    }

    /** For a text of Hornbeam's own. */
    public static List<String> split(String text, String separator) {
        return split(text, separator, Meter.NONE);
    }

    public static List<String> split(String text, String separator, Meter meter) {
        List<String> parts = new ArrayList<>();
        int start = 0;
        for (int end;
                !separator.isEmpty() && (end = indexOf(text, separator, start)) >= 0;
                start = end + separator.length()) {
            parts.add(part(text, start, end, meter));
        }
        parts.add(part(text, start, text.length(), meter));
        return parts;
    }

    /** One of many pieces of a text, once it has been paid for. */
    public static String part(String text, int start, int end, Meter meter) {
        meter.spend(1);
        meter.charge((long) BYTES_PER_PART + end - start);
        return text.substring(start, end);
    }

    /** A negative position counts from the end. */
    public static String splitPart(String text, String separator, long position) {
        if (position == 0) {
            throw Failures.badValue("the parts of a text are counted from 1, or from -1");
        } else if (separator.isEmpty()) {
            return position == 1 || position == -1 ? text : "";
        }
        long wanted = position;
        if (position < 0) {
            wanted += 2;
            for (int at = indexOf(text, separator, 0);
                    at >= 0;
                    at = indexOf(text, separator, at + separator.length())) {
                wanted++;
            }
        }
        int start = 0;
        for (long part = 1; part < wanted; part++) {
            int end = indexOf(text, separator, start);
            if (end < 0) {
                return "";
            }
            start = end + separator.length();
        }
        int end = indexOf(text, separator, start);
        return wanted < 1 ? "" : text.substring(start, end < 0 ? text.length() : end);
    }

    public static String translate(String text, String from, String to, Meter meter) {
        meter.charge((long) Integer.BYTES * to.length());
        int[] replacements = to.codePoints().toArray();
        IntUnaryOperator positions = positionsIn(from);
        return map(text, character -> {
            int index = positions.applyAsInt(character);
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

    public static String lower(String text) {
        return inPieces(text, piece -> piece.toLowerCase(Locale.ROOT));
    }

    public static String upper(String text) {
        return inPieces(text, piece -> piece.toUpperCase(Locale.ROOT));
    }

    /** Java changes the case of a run of Σ, İ or ß in quadratic time. A piece ends after a word if it can, since Σ depends on that. */
    private static String inPieces(String text, UnaryOperator<String> change) {
        if (text.length() <= PIECE) {
            return change.apply(text);
        }
        StringBuilder changed = new StringBuilder(text.length());
        for (int start = 0, end; start < text.length(); start = end) {
            end = Math.min(text.length(), start + PIECE);
            int space = end == text.length() ? -1 : text.substring(start, end).lastIndexOf(' ');
            end = space >= 0
                    ? start + space + 1
                    : end < text.length() && Character.isLowSurrogate(text.charAt(end)) ? end + 1 : end;
            changed.append(change.apply(text.substring(start, end)));
        }
        return changed.toString();
    }
}
