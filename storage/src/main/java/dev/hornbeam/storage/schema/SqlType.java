package dev.hornbeam.storage.schema;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.DateTexts;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.JavaValues;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.util.Optional;
import java.util.UUID;

/**
 * A column's type as SQL sees it.
 *
 * @param precision the most characters or digits, or 0 for no limit
 * @param scale the digits after the point, for a decimal with a precision
 * @param array whether a value is an array of that kind, held as its text
 */
public record SqlType(Kind kind, int precision, int scale, boolean array) {
    /** The names are stored in databases and backups. */
    public enum Kind {
        BOOLEAN,
        SMALLINT,
        INTEGER,
        BIGINT,
        DECIMAL,
        DOUBLE,
        VARCHAR,
        DATE,
        TIMESTAMP,
        /** A timestamp in UTC. */
        TIMESTAMPTZ,
        /** Its text, in lower case. */
        UUID,
        REAL,
        /** This and the rest are held as their text, which only SQL can read. */
        TIME,
        INTERVAL,
        JSON,
        JSONB,
        BYTEA
    }

    public SqlType(Kind kind) {
        this(kind, 0, 0);
    }

    public SqlType(Kind kind, int precision, int scale) {
        this(kind, precision, scale, false);
    }

    /** Whether a text must be checked and respelt by SQL before it is stored. */
    public boolean isOpaque() {
        return array || kind.compareTo(Kind.TIME) >= 0;
    }

    /** The widest SQL type for values of a type. A column that mixes kinds is text. */
    public static SqlType of(Type type) {
        return new SqlType(
                switch (type) {
                    case TEXT, RECORD, ANY -> Kind.VARCHAR;
                    case INTEGER -> Kind.BIGINT;
                    case DECIMAL -> Kind.DECIMAL;
                    case BOOLEAN -> Kind.BOOLEAN;
                    case DATE -> Kind.DATE;
                    case TIMESTAMP -> Kind.TIMESTAMP;
                });
    }

    public Type valueType() {
        return switch (array ? Kind.VARCHAR : kind) {
            case BOOLEAN -> Type.BOOLEAN;
            case SMALLINT, INTEGER, BIGINT -> Type.INTEGER;
            case DECIMAL, DOUBLE, REAL -> Type.DECIMAL;
            case VARCHAR, UUID, TIME, INTERVAL, JSON, JSONB, BYTEA -> Type.TEXT;
            case DATE -> Type.DATE;
            case TIMESTAMP, TIMESTAMPTZ -> Type.TIMESTAMP;
        };
    }

    /** The canonical value that a column of this type stores for {@code given}. Only a double or a declared scale rounds. */
    public Value coerce(Value given, String column) {
        if (given.isNull()) {
            return given;
        } else if (isOpaque()) {
            return Value.of(given.toString());
        }
        Value value = given.type() == valueType() && kind != Kind.UUID
                ? given
                : convert(given)
                        .orElseThrow(() -> new InputException(
                                Code.TYPE_MISMATCH,
                                "column " + column + " is " + this + ", and cannot hold " + Printer.value(given),
                                "change the value, or the type of the column"));
        if (kind == Kind.VARCHAR
                && precision > 0
                && value.toString().codePoints().count() > precision) {
            throw new InputException(
                    Code.TEXT_TOO_LONG,
                    "a text is too long for column " + column + ", which is " + this,
                    "shorten it, or widen the column");
        }
        if (kind == Kind.DECIMAL && precision > 0) {
            value = new Value.Decimal(((Value.Numeric) value).decimal().setScale(scale, RoundingMode.HALF_UP));
        }
        if (kind == Kind.DOUBLE) {
            value = JavaValues.fromJava(((Value.Numeric) value).decimal().doubleValue());
        } else if (kind == Kind.REAL) {
            value = JavaValues.fromJava(((Value.Numeric) value).decimal().floatValue());
        }
        if (!inRange(value)) {
            throw new InputException(
                    Code.OVERFLOW,
                    given + " is out of range for column " + column + ", which is " + this,
                    "change the value, or widen the column");
        }
        return value.canonical();
    }

    private boolean inRange(Value value) {
        if (value instanceof Value.Decimal number) {
            return valueType() == Type.DECIMAL
                    && Value.fits(number.decimal())
                    && (precision == 0 || number.decimal().precision() <= precision);
        }
        long number = value instanceof Value.Int integer ? integer.number() : 0;
        return (kind != Kind.SMALLINT || number == (short) number) && (kind != Kind.INTEGER || number == (int) number);
    }

    private Optional<Value> convert(Value value) {
        return switch (valueType()) {
            case TEXT, RECORD, ANY ->
                (kind == Kind.UUID ? uuid(value.toString()) : Optional.of(value.toString())).map(Value::of);
            case INTEGER ->
                number(value)
                        .filter(number -> ((Value.Numeric) number).decimal().scale() <= 0);
            case DECIMAL -> number(value);
            case BOOLEAN ->
                switch (Texts.lower(value.toString().strip())) {
                    case "true", "t", "1" -> Optional.of(new Value.Bool(true));
                    case "false", "f", "0" -> Optional.of(new Value.Bool(false));
                    default -> Optional.empty();
                };
            case DATE -> Times.date(value.toString().strip().replaceFirst(" 00:00:00(\\.0+)?$", ""));
            case TIMESTAMP ->
                kind == Kind.TIMESTAMP ? Times.timestamp(value.toString().strip()) : inUtc(value.toString());
        };
    }

    private static Optional<Value> inUtc(String text) {
        try {
            return Optional.of(new Value.Timestamp(DateTexts.timestamp(text, true)));
        } catch (DateTimeException notATimestamp) {
            return Optional.empty();
        }
    }

    /** The usual spelling of a UUID that is written in any of PostgreSQL's. */
    public static Optional<String> uuid(String text) {
        String digits = text.matches("\\{.*}") ? text.substring(1, text.length() - 1) : text;
        return Optional.of(digits)
                .filter(each -> each.matches("(\\p{XDigit}{4}-?){7}\\p{XDigit}{4}"))
                .map(each ->
                        Texts.lower(each.replace("-", "")).replaceFirst("(.{8})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-"));
    }

    private static Optional<Value> number(Value value) {
        if (value instanceof Value.Numeric) {
            return Optional.of(value.canonical());
        }
        try {
            String text = value.toString().strip();
            return Optional.of(text)
                    .filter(digits -> digits.length() <= 2 * Value.MAX_DIGITS)
                    .map(BigDecimal::new)
                    .filter(Value::fits)
                    .map(number -> new Value.Decimal(number).canonical());
        } catch (NumberFormatException notANumber) {
            return Optional.empty();
        }
    }

    @Override
    public String toString() {
        return kind
                + (precision == 0 ? "" : "(" + precision + (kind == Kind.DECIMAL ? ", " + scale : "") + ")")
                + (array ? "[]" : "");
    }
}
