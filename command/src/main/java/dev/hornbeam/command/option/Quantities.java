package dev.hornbeam.command.option;

import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of options. */
public final class Quantities {
    private Quantities() {}

    /** Bytes, or a number with k, m or g. */
    public static final class Size implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            Matcher size = Pattern.compile("([1-9][0-9]{0,17}(?=b?$)|[1-9][0-9]{0,8}(?=[kmg]))([kmg]?)b?")
                    .matcher(Texts.lower(text));
            if (!size.matches()) {
                throw new TypeConversionException("write a size such as 512m or 2g");
            }
            return Long.parseLong(size.group(1))
                    << (size.group(2).isEmpty() ? 0 : 10 * ("kmg".indexOf(size.group(2)) + 1));
        }
    }

    public static final class Seconds implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            if (!text.matches("[0-9]{1,9}(\\.[0-9]{1,9})?|\\.[0-9]{1,9}")) {
                throw new TypeConversionException("write a number of seconds, such as 30 or 0.5");
            }
            return Duration.ofNanos(new BigDecimal(text).movePointRight(9).longValueExact());
        }
    }

    public static final class Count implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            if (!text.matches("[0-9]{1,18}")) {
                throw new TypeConversionException("write a whole number, 0 or more");
            }
            return Long.valueOf(text);
        }
    }

    /** A number, true, false, null, a date or a quoted text is read as in a program. Anything else, 007 too, is text. */
    public static Value parameter(String text) {
        if (text.matches("-?(0|[1-9][0-9]{0,99})(\\.[0-9]{1,100})?")) {
            Value number = new Value.Decimal(new BigDecimal(text));
            return text.contains(".") ? number : number.canonical();
        }
        Matcher time = Pattern.compile("(date|timestamp)\\([\"'](.*)[\"']\\)").matcher(text);
        if (time.matches()) {
            return (time.group(1).equals("date") ? Times.date(time.group(2)) : Times.timestamp(time.group(2)))
                    .orElseThrow(() -> new UsageException(text + " is not a valid " + time.group(1)));
        }
        return switch (text) {
            case "true", "false" -> new Value.Bool(text.equals("true"));
            case "null" -> Value.NULL;
            default -> Value.of(text.matches("(?s)'.*'|\".*\"") ? text.substring(1, text.length() - 1) : text);
        };
    }
}
