package dev.hornbeam.language.value;

import dev.hornbeam.language.function.Decimals;
import dev.hornbeam.language.function.Failures;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDateTime;

/** Reads a value as one of another kind, as SQL's casts do. */
final class Conversions {
    private Conversions() {}

    static BigDecimal number(Value value) {
        if (value instanceof Value.Numeric number) {
            return number.decimal();
        }
        String text = value.toString().strip();
        try {
            if (text.length() <= 2 * Value.MAX_DIGITS) {
                return Decimals.checked(new BigDecimal(text));
            }
        } catch (NumberFormatException notANumber) {
            // Reported below, like a text that is too long to be one.
        }
        throw Failures.unreadable(text, "number");
    }

    /** A decimal is rounded, but a text must be a whole number. */
    static Value integer(Value value) {
        BigDecimal number = number(value);
        if (!(value instanceof Value.Numeric) && number.scale() != 0) {
            throw Failures.unreadable(value.toString(), "integer");
        }
        Value whole = new Value.Decimal(Decimals.round(number, 0, RoundingMode.HALF_UP)).canonical();
        if (whole instanceof Value.Decimal) {
            throw Failures.overflow("integer");
        }
        return whole;
    }

    static LocalDateTime time(Value value) {
        return ValueOrder.instant(
                value instanceof Value.Date || value instanceof Value.Timestamp
                        ? value
                        : Times.timestamp(value.toString().strip())
                                .orElseThrow(() -> Failures.unreadable(value.toString(), "date")));
    }
}
