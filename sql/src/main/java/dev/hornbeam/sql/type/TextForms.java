package dev.hornbeam.sql.type;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.function.DateTexts;
import dev.hornbeam.language.function.Decimals;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.SqlType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Values as text, in PostgreSQL's spelling. */
public final class TextForms {
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(?:[0-9]++\\.?[0-9]*+|\\.[0-9]++)(?:[eE][-+]?[0-9]{1,8})?");
    private static final Pattern ARRAY_ITEM =
            Pattern.compile("(?s)\\G\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|((?:[^\",{}\\\\]++|\\\\.)++))\\s*+(,|$)");
    private static final Pattern ROW_FIELD =
            Pattern.compile("(?s)\\G[(,](?:\"((?:[^\"\\\\]++|\\\\.|\"\")*+)\"|([^\",()]*+))");
    private static final Pattern ARRAY_SPECIAL = Pattern.compile("(?i)^$|^null$|[{},\"\\\\\\s]");
    private static final Pattern ROW_SPECIAL = Pattern.compile("^$|[(),\"\\\\\\s]");

    private TextForms() {}

    public static String print(Object value, DataType type) {
        if (value instanceof BigDecimal number) {
            return number.toPlainString();
        } else if (value instanceof Double number) {
            return printFloat(number, type.is(DataType.Kind.REAL));
        } else if (value instanceof Boolean truth) {
            return truth ? "t" : "f";
        } else if (value instanceof LocalDateTime time) {
            return new Value.Timestamp(time) + (type.is(DataType.Kind.TIMESTAMPTZ) ? "+00" : "");
        } else if (value instanceof LocalTime time) {
            return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
        } else if (value instanceof List<?> items && type.alias() == DataType.Alias.VECTOR) {
            return items.stream().map(String::valueOf).collect(joining(" "));
        } else if (value instanceof List<?> items) {
            boolean isArray = type.is(DataType.Kind.ARRAY);
            List<String> parts = IntStream.range(0, items.size())
                    .mapToObj(i -> isArray
                            ? printElement(items.get(i), type.element())
                            : printField(items.get(i), type.parts().get(i)))
                    .toList();
            return (isArray ? "{" : "(") + Texts.join(parts, ",") + (isArray ? "}" : ")");
        }
        return value.toString();
    }

    public static String inBrackets(List<?> items, DataType element) {
        return "["
                + Texts.join(
                        items.stream()
                                .map(item -> item == null || item instanceof Boolean
                                        ? String.valueOf(item)
                                        : printElement(item, element))
                                .toList(),
                        ", ")
                + "]";
    }

    private static String printElement(@Nullable Object element, DataType type) {
        if (element == null) {
            return "NULL";
        }
        String text = print(element, type);
        return ARRAY_SPECIAL.matcher(text).find()
                ? '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"'
                : text;
    }

    private static String printField(@Nullable Object field, DataType type) {
        if (field == null) {
            return "";
        }
        String text = print(field, type);
        return ROW_SPECIAL.matcher(text).find()
                ? '"' + text.replace("\\", "\\\\").replace("\"", "\"\"") + '"'
                : text;
    }

    /** The fewest digits that read back as the same number, which Java 17 does not always give. */
    private static String printFloat(double number, boolean isReal) {
        if (number == 0) {
            return 1 / number < 0 ? "-0" : "0";
        }
        int plainDigits = isReal ? 6 : 15;
        BigDecimal shortest = BigDecimal.valueOf(number).stripTrailingZeros();
        shortest = shortest.precision() <= plainDigits && !isReal && Math.abs(number) > Double.MIN_NORMAL
                ? shortest
                : BigDecimal.ZERO;
        for (int digits = plainDigits; !standsFor(shortest, number, isReal); digits++) {
            shortest = new BigDecimal(number)
                    .round(new MathContext(digits, RoundingMode.HALF_EVEN))
                    .stripTrailingZeros();
        }
        int exponent = shortest.precision() - shortest.scale() - 1;
        return exponent >= -4 && exponent < plainDigits
                ? shortest.toPlainString()
                : shortest.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                        + String.format(Locale.ROOT, "e%+03d", exponent);
    }

    /** Digits that lie just halfway to the next float do not count. */
    private static boolean standsFor(BigDecimal digits, double number, boolean isReal) {
        BigDecimal halfway =
                new BigDecimal(isReal ? Math.ulp((float) number) : Math.ulp(number)).divide(BigDecimal.valueOf(2));
        return (isReal ? digits.floatValue() : digits.doubleValue()) == number
                && digits.subtract(new BigDecimal(number)).abs().compareTo(halfway) != 0;
    }

    /** The type's sizes are not applied. */
    public static Object parse(String text, DataType type) {
        try {
            return switch (type.kind()) {
                case BOOLEAN -> parseTruth(Texts.lower(text.strip()));
                case SMALLINT, INTEGER, BIGINT ->
                    isPlainInteger(text)
                            ? (Long) Casts.inRange(Long.parseLong(text), type)
                            : Casts.toInteger(new BigDecimal(new BigInteger(digits(text))), type);
                case NUMERIC -> Decimals.checked(new BigDecimal(digits(text)));
                case REAL, DOUBLE -> Casts.toFloat(new BigDecimal(digits(text)), type);
                case DATE -> DateTexts.date(text);
                case TIMESTAMP, TIMESTAMPTZ -> DateTexts.timestamp(text, type.is(DataType.Kind.TIMESTAMPTZ));
                case TIME -> DateTexts.time(text);
                case INTERVAL -> DateTexts.interval(text, List.of());
                case UUID -> SqlType.uuid(text).orElseThrow(IllegalArgumentException::new);
                case ARRAY ->
                    parseArray(
                            type.alias() == DataType.Alias.VECTOR
                                    ? "{" + text.strip().replace(' ', ',') + "}"
                                    : text.strip(),
                            type.element());
                case ROW -> parseRow(text.strip(), type.parts());
                case BYTEA -> Bytes.print(Bytes.parse(text));
                case JSON -> JsonTexts.checked(text);
                case JSONB -> JsonTexts.canonical(text);
                case TEXT, UNKNOWN, REGCLASS, REGTYPE, REGNAMESPACE, REGPROC, INTERNAL -> text;
            };
        } catch (IllegalArgumentException | DateTimeException | ArithmeticException malformed) {
            throw text.strip().matches("(?i)[-+]?(nan|inf|infinity)")
                    ? Failures.unsupported("the value " + text)
                    : Failures.unreadable(text, type.toString());
        }
    }

    private static boolean isPlainInteger(String text) {
        boolean plain = text.length() < 19;
        for (int i = text.startsWith("-") ? 1 : 0; plain && i < text.length(); i++) {
            plain = text.charAt(i) >= '0' && text.charAt(i) <= '9';
        }
        return plain;
    }

    private static String digits(String text) {
        if (text.length() > 2 * Decimals.MAX_DIGITS
                || !NUMBER.matcher(text.strip()).matches()) {
            throw new NumberFormatException();
        }
        return text.strip();
    }

    private static Boolean parseTruth(String word) {
        boolean yes = "true".startsWith(word) || "yes".startsWith(word) || word.equals("on") || word.equals("1");
        boolean no = "false".startsWith(word) || "no".startsWith(word) || word.matches("off?|0");
        if (yes == no) {
            throw new IllegalArgumentException();
        }
        return yes;
    }

    private static List<@Nullable Object> parseArray(String text, DataType element) {
        if (!(text.startsWith("{") && text.endsWith("}")) && !(text.startsWith("[") && text.endsWith("]"))) {
            throw new IllegalArgumentException();
        }
        String inside = text.substring(1, text.length() - 1).strip();
        if (inside.startsWith("{")) {
            throw Failures.unsupported("an array of more than one dimension");
        }
        List<@Nullable Object> items = new ArrayList<>();
        Matcher item = ARRAY_ITEM.matcher(inside);
        for (boolean more = !inside.isEmpty(); more; more = !item.group(3).isEmpty()) {
            if (!item.find()) {
                throw new IllegalArgumentException();
            }
            String written =
                    item.group(1) != null ? item.group(1) : item.group(2).strip();
            items.add(
                    item.group(1) == null && written.equalsIgnoreCase("null")
                            ? null
                            : parse(written.replaceAll("(?s)\\\\(.)", "$1"), element));
        }
        return items;
    }

    private static List<@Nullable Object> parseRow(String text, List<DataType> types) {
        List<@Nullable Object> fields = new ArrayList<>();
        Matcher field = ROW_FIELD.matcher(text);
        for (DataType type : types) {
            if (!field.find()) {
                throw new IllegalArgumentException();
            }
            String written =
                    field.group(1) == null ? field.group(2) : field.group(1).replaceAll("(?s)[\\\\\"](.)", "$1");
            fields.add(field.group(1) == null && written.isEmpty() ? null : parse(written, type));
        }
        if (!text.substring(field.end()).equals(")")) {
            throw new IllegalArgumentException();
        }
        return fields;
    }
}
