package dev.hornbeam.language.value;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.re2j.PatternSyntaxException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Patterns;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import org.jspecify.annotations.Nullable;

/** Texts as C and C++ treat them. */
public final class CTexts {
    private static final java.util.regex.Pattern INTEGER =
            java.util.regex.Pattern.compile("\\s*([-+]?)(?:0x([0-9a-fA-F]+)|0b([01]+)|([0-9]+))");

    /** What ECMAScript has, and no matcher in linear time can. */
    private static final java.util.regex.Pattern BACKTRACKING = java.util.regex.Pattern.compile("\\(\\?[=!]|\\\\[1-9]");

    /** An escape, a class, a count, or else a brace alone or a dot. */
    private static final java.util.regex.Pattern PIECES = java.util.regex.Pattern.compile(
            "\\\\u\\p{XDigit}{4}|\\\\.|\\[(?:\\[:\\w+:]|\\\\.|[^\\]])*+]|\\{\\d++(?:,\\d*+)?}|[{.]");

    private static final int CUT_BYTE = 0xDC00;

    private CTexts() {}

    /** The integer of 64 bits that a text begins with, in decimal, 0x or 0b; or null. With {@code whole}, nothing may follow. */
    public static @Nullable Value integer(String text, boolean isUnsigned, boolean whole) {
        java.util.regex.Matcher found = INTEGER.matcher(text);
        if (!(whole ? found.matches() : found.lookingAt())) {
            return null;
        }
        int group = found.group(2) != null ? 2 : found.group(3) != null ? 3 : 4;
        String digits = found.group(1) + found.group(group);
        int radix = group == 2 ? 16 : group == 3 ? 2 : 10;
        try {
            return isUnsigned
                    ? MachineOperation.unsigned(Long.parseUnsignedLong(digits, radix))
                    : Value.of(Long.parseLong(digits, radix));
        } catch (NumberFormatException outOfRange) {
            return null;
        }
    }

    static String substring(String text, long start, long length) {
        String bytes = bytes(text);
        return start < 0 || start > bytes.length()
                ? ""
                : ofBytes(bytes.substring((int) start, (int)
                        (length < 0 || length > bytes.length() - start ? bytes.length() : start + length)));
    }

    static String rejoined(String text) {
        return ofBytes(bytes(text));
    }

    /** A text's UTF-8, with a character for each byte. A byte that was cut out of a character is held as a lone surrogate. */
    static String bytes(String text) {
        if (isAscii(text)) {
            return text;
        }
        StringBuilder bytes = new StringBuilder();
        text.codePoints()
                .forEach(character -> bytes.append(
                        character >>> Byte.SIZE == CUT_BYTE >>> Byte.SIZE
                                ? Character.toString(character - CUT_BYTE)
                                : new String(Character.toString(character).getBytes(UTF_8), ISO_8859_1)));
        return bytes.toString();
    }

    private static String ofBytes(String bytes) {
        if (isAscii(bytes)) {
            return bytes;
        }
        ByteBuffer in = ByteBuffer.wrap(bytes.getBytes(ISO_8859_1));
        CharBuffer text = CharBuffer.allocate(bytes.length());
        for (CharsetDecoder decoder = UTF_8.newDecoder();
                decoder.decode(in, text, true).isError(); ) {
            text.put((char) (CUT_BYTE + Byte.toUnsignedInt(in.get())));
        }
        return text.flip().toString();
    }

    private static boolean isAscii(String text) {
        int all = 0;
        for (int i = 0; i < text.length(); i++) {
            all |= text.charAt(i);
        }
        return all < 0x80;
    }

    static int match(String text, String regex, Meter meter) {
        try {
            return Patterns.matcher(Patterns.cached(regex, CTexts::compile), bytes(text), meter)
                            .matches()
                    ? 1
                    : 0;
        } catch (PatternSyntaxException refused) {
            if (BACKTRACKING.matcher(regex).find()) {
                throw Failures.unsupported("a back reference or a look-ahead in a regular expression");
            }
            return -1;
        }
    }

    /** Where RE2 would read it otherwise than ECMAScript does. */
    private static com.google.re2j.Pattern compile(String regex) {
        return Patterns.compileAsWritten(PIECES.matcher(bytes(regex))
                .replaceAll(found -> java.util.regex.Matcher.quoteReplacement(
                        switch (found.group()) {
                            case "{" -> throw new PatternSyntaxException("a brace begins no count");
                            case "[^]" -> "[\\s\\S]";
                            case "[]" -> "[^\\s\\S]";
                            case "." -> "[^\\n\\r]";
                            default ->
                                found.group()
                                        .replaceFirst("^\\\\u(....)$", "\\\\x{$1}")
                                        .replaceFirst("^\\\\([AQEzpPC])$", "$1");
                        })));
    }

    static long fingerprint(String text, Meter meter) {
        meter.spendOnBytes(text.length());
        long hash = text.length();
        for (int i = 0; i < text.length(); i++) {
            hash = (hash ^ text.charAt(i)) * 0x9E3779B97F4A7C15L;
            hash ^= hash >>> 29;
        }
        return (hash * 0xBF58476D1CE4E5B9L) >>> 2;
    }
}
