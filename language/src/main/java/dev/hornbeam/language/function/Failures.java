package dev.hornbeam.language.function;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;

/** The ways in which a value cannot be computed. The caller adds the place. */
public final class Failures {
    private Failures() {}

    public static InputException overflow(String type) {
        return new InputException(
                Code.OVERFLOW,
                "numeric overflow: a value is out of range for " + type,
                "cast an operand to a wider type, or bound the values");
    }

    public static InputException divisionByZero() {
        return new InputException(Code.DIVISION_BY_ZERO, "division by zero", "guard the divisor with NULLIF or CASE");
    }

    public static InputException badValue(String problem) {
        return new InputException(Code.BAD_DATA, problem, "check the casts, and the arguments of functions");
    }

    public static InputException unreadable(String text, String type) {
        return badValue("'" + Texts.left(text, 60) + "' is not a valid " + type)
                .inState(type.matches("date|time.*|interval") ? "22007" : "22P02");
    }

    public static InputException unsupported(String feature) {
        return new InputException(
                Code.NOT_SUPPORTED,
                feature + " is not supported",
                "write it another way; docs/sql.md lists what there is");
    }
}
