package dev.hornbeam.formats.csv;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads numbers and truth values as people write them. Each method gives null for a text that is not one. */
final class Spellings {
    private static final int SAFE_DIGITS = 18;
    private static final Pattern POINT = number("\\.", ",");
    private static final Pattern COMMA = number(",", ".");
    private static final Pattern NOT_DIGITS = Pattern.compile("[^0-9]");

    private static final Set<String> NULL_WORDS =
            Set.of("null", "\\n", "na", "n/a", "#n/a", "nan", "none", "nil", "-", "?");
    private static final Pattern LIST = Pattern.compile("[1-9][0-9]*+(,[1-9][0-9]*+)++");

    private Spellings() {}

    /** Whether it is what people and programs write for a missing number or date. */
    static boolean isNullWord(String text) {
        return text.length() <= "  #n/a  ".length()
                && !Character.isDigit(text.charAt(0))
                && NULL_WORDS.contains(Texts.lower(text.strip()));
    }

    static boolean isListOfIntegers(String text) {
        return LIST.matcher(text).matches();
    }

    /** What is left of a spelling without its sign and its first digits, with any other digit as 9. An integer leaves nothing. */
    static String shape(String text) {
        int start = text.startsWith("-") ? 1 : 0;
        int end = start;
        while (end < text.length() && Character.isDigit(text.charAt(end))) {
            end++;
        }
        // A missing or a leading zero is a way of writing, as in .5 and 01/02/2026.
        boolean isPadded = end == start
                || (end - start > 1 && text.charAt(start) == '0')
                || (text.startsWith("-0") && text.matches("-0[.,]0*"));
        char[] rest = text.substring(end).toCharArray();
        for (int i = 0; i < rest.length; i++) {
            rest[i] = Character.isDigit(rest[i]) ? '9' : rest[i];
        }
        return (isPadded ? "0" : "") + String.valueOf(rest);
    }

    private static Pattern number(String mark, String grouping) {
        return Pattern.compile("([-+\u2212]?)([0-9]*|[1-9][0-9]{0,2}([" + grouping
                + " '\u2019\u00A0\u202F])[0-9]{3}(?:\\3[0-9]{3}){0,20})(?:" + mark
                + "([0-9]+))?([eE][-+]?[0-9]{1,3})?");
    }

    /** A quick test that most words fail. */
    static boolean mayBeTyped(String text) {
        return !Character.isLetter(text.charAt(0)) || DateSpellings.beginsWithMonth(text) || truth(text, false) != null;
    }

    /** Whether the text looks like anything but a word. */
    static boolean isTyped(String text) {
        return Arrays.stream(Notation.values())
                        .anyMatch(notation -> notation != Notation.TEXT
                                && notation != Notation.BOOLEAN
                                && notation.read(text, true) != null)
                || truth(text, false) != null;
    }

    /** Only the plain spelling, which prints back the same. */
    static @Nullable Value integer(String text) {
        int start = text.startsWith("-") ? 1 : 0;
        int digits = text.length() - start;
        if (digits == 0 || digits > SAFE_DIGITS + 1 || (text.charAt(start) == '0' && text.length() > 1)) {
            return null;
        }
        long magnitude = 0;
        for (int i = start; i < text.length(); i++) {
            int digit = text.charAt(i) - '0';
            if (digit < 0 || digit > 9) {
                return null;
            }
            magnitude = magnitude * 10 + digit;
        }
        if (digits > SAFE_DIGITS) {
            return new Value.Decimal(new BigDecimal(text)).canonical() instanceof Value.Int fits ? fits : null;
        }
        return Value.of(start == 0 ? magnitude : -magnitude);
    }

    /** An integer unless it has a fraction or an exponent. Undeclared, what may be a code (007, +47…, 12E3, 25 digits) is none. */
    static @Nullable Value number(String text, char mark, boolean declared) {
        Value plain = integer(text);
        if (plain != null || text.length() > Value.MAX_DIGITS) {
            return plain;
        }
        Matcher parts = (mark == '.' ? POINT : COMMA).matcher(text);
        if (!parts.matches() || (parts.group(2).isEmpty() && parts.group(4) == null)) {
            return null;
        }
        String whole = NOT_DIGITS.matcher(parts.group(2)).replaceAll("");
        String fraction = parts.group(4) == null ? "" : "." + parts.group(4);
        String exponent = Objects.requireNonNullElse(parts.group(5), "");
        String sign = parts.group(1).isEmpty() || parts.group(1).equals("+") ? "" : "-";
        Value.Decimal number = new Value.Decimal(new BigDecimal(sign + "0" + whole + fraction + exponent));
        boolean isWhole = fraction.isEmpty() && exponent.isEmpty();
        boolean mayBeCode = (whole.length() > 1 && whole.startsWith("0"))
                || (fraction.isEmpty() && (parts.group(1).equals("+") || exponent.matches("[eE][0-9]+")))
                || (isWhole && (whole.equals("0") || number.canonical() instanceof Value.Decimal));
        if ((mayBeCode && !declared) || !Value.fits(number.decimal())) {
            return null;
        }
        return isWhole ? number.canonical() : number;
    }

    static @Nullable Value truth(String text, boolean declared) {
        String word = text.length() > "false".length() ? "" : Texts.lower(text);
        if (word.equals("true") || (declared && Set.of("t", "yes", "y", "1").contains(word))) {
            return new Value.Bool(true);
        }
        return word.equals("false") || (declared && Set.of("f", "no", "n", "0").contains(word))
                ? new Value.Bool(false)
                : null;
    }
}
