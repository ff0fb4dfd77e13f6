package dev.hornbeam.sql.text;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The backslash escapes of E'…' and U&'…'. */
final class Escapes {
    private static final Pattern C =
            Pattern.compile("(?s)''|\\\\(?:([0-7]{1,3})|(x\\p{XDigit}{1,2}|u\\p{XDigit}{4}|U\\p{XDigit}{8})|(.))");
    private static final Pattern UNICODE = Pattern.compile("\\\\(?:\\\\|(\\p{XDigit}{4}|\\+\\p{XDigit}{6}))");

    private Escapes() {}

    static String ofC(String text) {
        return C.matcher(text).replaceAll(escape -> {
            String letter = escape.group(3);
            if (letter != null) {
                int known = "bfnrt".indexOf(letter);
                return Matcher.quoteReplacement(known < 0 ? letter : "\b\f\n\r\t".substring(known, known + 1));
            } else if (escape.group(1) != null) {
                return character(escape.group(1), 8, 0x7F);
            }
            String digits = escape.group(2);
            return digits == null
                    ? "'"
                    : character(digits.substring(1), 16, digits.startsWith("x") ? 0x7F : Character.MAX_CODE_POINT);
        });
    }

    static String ofUnicode(String text) {
        return UNICODE.matcher(text)
                .replaceAll(escape ->
                        escape.group(1) == null ? "\\\\" : character(escape.group(1), 16, Character.MAX_CODE_POINT));
    }

    private static String character(String digits, int radix, int greatest) {
        long code = Long.parseLong(digits, radix);
        if (code > greatest) {
            throw new InputException(
                    Code.SYNTAX, "the escape " + digits + " is not a character", "write a character as \\uXXXX");
        }
        return Matcher.quoteReplacement(Character.toString((int) code));
    }
}
