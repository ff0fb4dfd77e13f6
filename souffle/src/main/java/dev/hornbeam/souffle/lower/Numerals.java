package dev.hornbeam.souffle.lower;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.CTexts;
import dev.hornbeam.language.value.Floats;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.souffle.lower.Sort.Kind;
import dev.hornbeam.souffle.syntax.Operand;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The values that a number in a program can stand for. */
final class Numerals {
    private Numerals() {}

    static Set<Kind> kindsOf(Operand.Numeral numeral) {
        Set<Kind> kinds = EnumSet.of(Kind.NUMBER, Kind.UNSIGNED, Kind.FLOAT);
        kinds.removeIf(kind -> valueOf(numeral, kind) == null);
        if (kinds.isEmpty()) {
            throw new InputException(
                    Code.OVERFLOW,
                    numeral.span(),
                    "this number does not fit in 64 bits",
                    "put it in quotes to keep it as a symbol");
        }
        return kinds;
    }

    /** Null if it cannot be of that kind. */
    static @Nullable Value valueOf(Operand.Numeral numeral, Kind kind) {
        String digits = numeral.digits();
        if (digits.endsWith("u")) {
            return kind == Kind.UNSIGNED ? CTexts.integer(digits, true, false) : null;
        } else if (digits.indexOf('.') != digits.lastIndexOf('.')) {
            return address(digits);
        }
        return kind == Kind.FLOAT ? Floats.parse(digits, true) : CTexts.integer(digits, kind == Kind.UNSIGNED, true);
    }

    /** An IPv4 address is the int of C that has its four bytes. */
    private static @Nullable Value address(String digits) {
        int address = 0;
        for (String part : digits.split("\\.", -1)) {
            if (!part.matches("\\d{1,3}") || Integer.parseInt(part) > 255) {
                return null;
            }
            address = (address << Byte.SIZE) | Integer.parseInt(part);
        }
        return Value.of(address);
    }
}
