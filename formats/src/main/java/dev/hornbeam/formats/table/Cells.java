package dev.hornbeam.formats.table;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes values of what files hold. */
public final class Cells {
    private Cells() {}

    /** The same value as another type; null if it would not be the same. A text must be in the standard form of that type. */
    public static @Nullable Value convert(Value value, Type type) {
        if (value.isNull() || value.type() == type) {
            return value;
        }
        String text = value.toString();
        return switch (type) {
            case TEXT, RECORD, ANY -> Value.of(text);
            case INTEGER ->
                number(value)
                        .map(Value::canonical)
                        .filter(Value.Int.class::isInstance)
                        .orElse(null);
            case DECIMAL -> number(value).map(Value::canonical).orElse(null);
            case BOOLEAN -> text.matches("(?i)true|false|0|1") ? new Value.Bool(text.matches("(?i)true|1")) : null;
            case DATE ->
                Times.date(text.replaceFirst("[ T]00:00:00(\\.0+)?$", "")).orElse(null);
            case TIMESTAMP -> Times.timestamp(text.replaceFirst("Z$", "")).orElse(null);
        };
    }

    private static Optional<Value> number(Value value) {
        String text = value.toString();
        return value instanceof Value.Numeric
                ? Optional.of(value)
                : Optional.of(text)
                        .filter(digits -> digits.length() <= Value.MAX_DIGITS
                                && digits.matches("[-+]?[0-9]*\\.?[0-9]+([eE][-+]?[0-9]{1,3})?"))
                        .map(digits -> ofNumber(new BigDecimal(digits)));
    }

    /** A number with more digits than a decimal can have stays text. */
    public static Value ofNumber(BigDecimal number) {
        return Value.fits(number) ? new Value.Decimal(number).canonical() : Value.of(number.toString());
    }

    /** As PostgreSQL writes them. */
    public static Value ofBytes(byte[] bytes) {
        return Value.of("\\x" + HexFormat.of().formatHex(bytes));
    }

    public static Value require(Value value, Column column) {
        Value converted = convert(value, column.type());
        if (converted == null) {
            throw new InputException(
                    Code.BAD_DATA,
                    "column " + column.name() + " is " + column.type().id() + ", and cannot hold "
                            + Printer.value(value),
                    "mend the value, or give the column another type");
        }
        return converted;
    }
}
