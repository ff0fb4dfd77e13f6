package dev.hornbeam.language.value;

import dev.hornbeam.language.function.Decimals;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import org.jspecify.annotations.Nullable;

/** A constant. {@code toString} gives its plain text, as in a CSV field. */
public sealed interface Value extends Serializable
        permits Value.Null, Value.Text, Value.Numeric, Value.Bool, Value.Date, Value.Timestamp, RecordValue {
    // Only this line makes a Null, so that class is never initialised first.
    @SuppressWarnings("ClassInitializationDeadlock")
    Value NULL = new Null();

    /** The most digits that a decimal may have, before and after the point together. */
    int MAX_DIGITS = Decimals.MAX_DIGITS;

    Type type();

    /** The one representative of all values equal to this: 1.0 and 1.00 become 1. Relations hold only these. */
    default Value canonical() {
        return this;
    }

    default boolean isNull() {
        return this instanceof Null;
    }

    static Value of(String text) {
        return new Text(text);
    }

    static Value of(long number) {
        return new Int(number);
    }

    /** Whether a decimal has at most {@link #MAX_DIGITS} digits when written out. */
    static boolean fits(BigDecimal number) {
        return Decimals.fits(number);
    }

    record Null() implements Value {
        @Override
        public Type type() {
            return Type.ANY;
        }

        @Override
        public String toString() {
            return "null";
        }
    }

    record Text(String text) implements Value {
        // Spelled out, since the generated ones are slow until they have been compiled, and loading is over by then.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Text that && text.equals(that.text);
        }

        @Override
        public int hashCode() {
            return text.hashCode();
        }

        @Override
        public Type type() {
            return Type.TEXT;
        }

        @Override
        public String toString() {
            return text;
        }
    }

    /** An integer or a decimal. */
    sealed interface Numeric extends Value {
        BigDecimal decimal();
    }

    record Int(long number) implements Numeric {
        @Override
        public Type type() {
            return Type.INTEGER;
        }

        @Override
        public BigDecimal decimal() {
            return BigDecimal.valueOf(number);
        }

        @Override
        public String toString() {
            return Long.toString(number);
        }
    }

    record Decimal(BigDecimal decimal) implements Numeric {
        @Override
        public Type type() {
            return Type.DECIMAL;
        }

        @Override
        public Value canonical() {
            BigDecimal shortest = decimal.stripTrailingZeros();
            boolean isLong = shortest.scale() <= 0 && shortest.toBigInteger().bitLength() < Long.SIZE;
            return isLong ? new Int(shortest.longValue()) : new Decimal(shortest);
        }

        @Override
        public String toString() {
            return decimal.toPlainString();
        }
    }

    record Bool(boolean truth) implements Value {
        @Override
        public Type type() {
            return Type.BOOLEAN;
        }

        @Override
        public String toString() {
            return Boolean.toString(truth);
        }
    }

    record Date(LocalDate day) implements Value {
        @Override
        public Type type() {
            return Type.DATE;
        }

        @Override
        public String toString() {
            return day.toString();
        }
    }

    /** A date and a time of day, with no time zone. */
    record Timestamp(LocalDateTime time) implements Value {
        @Override
        public Type type() {
            return Type.TIMESTAMP;
        }

        @Override
        public String toString() {
            return time.toLocalDate() + " " + DateTimeFormatter.ISO_LOCAL_TIME.format(time);
        }
    }
}
