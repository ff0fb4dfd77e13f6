package dev.hornbeam.language.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.re2j.PatternSyntaxException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Patterns;
import org.jspecify.annotations.Nullable;

/** Texts as C and C++ treat them. */
public final class CTexts {
    private static final java.util.regex.Pattern INTEGER =
            java.util.regex.Pattern.compile("\\s*([-+]?)(?:0x([0-9a-fA-F]+)|0b([01]+)|([0-9]+))");

    /** What ECMAScript has, and no matcher in linear time can. */
    private static final java.util.regex.Pattern BACKTRACKING = java.util.regex.Pattern.compile("\\(\\?[=!]|\\\\[1-9]");

    /** An escape, a class, a count, or else a brace alone. */
    private static final java.util.regex.Pattern BRACES =
            java.util.regex.Pattern.compile("\\\\.|\\[[^\\]]*+]|\\{\\d++(?:,\\d*+)?}|\\{");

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
        byte[] bytes = text.getBytes(UTF_8);
        return start < 0 || start > bytes.length
                ? ""
                : new String(
                        bytes,
                        (int) start,
                        (int) (length < 0 ? bytes.length - start : Math.min(length, bytes.length - start)),
                        UTF_8);
    }

    static int match(String text, String regex, Meter meter) {
        try {
            return Patterns.matcher(Patterns.cached(regex, CTexts::compile), text, meter)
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

    /** RE2 would take a brace that begins no count for itself. */
    private static com.google.re2j.Pattern compile(String regex) {
        if (BRACES.matcher(regex).results().anyMatch(found -> found.group().equals("{"))) {
            throw new PatternSyntaxException("a brace begins no count");
        }
        return Patterns.compileAsWritten(regex);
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
