package dev.hornbeam.spark.data;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.value.RecordValue;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;

/**
 * Values as texts that are equal just where the values are, so that Spark's joins need know nothing of nulls or of 1 = 1.0. A
 * cell is a letter for the type and then the value. A packed row is its cells with tabs between, and fits on one line.
 */
public final class TaggedTexts {
    public static final String NULL = "n";
    public static final String INTEGER = "i";
    private static final String SEPARATOR = "\t";

    private TaggedTexts() {}

    public static String of(Value given) {
        Value value = given.canonical();
        return switch (value.type()) {
            case ANY -> NULL;
            case RECORD ->
                "r"
                        + escaped(pack(IntStream.range(0, ((RecordValue) value).size())
                                .mapToObj(((RecordValue) value)::field)
                                .toList()));
            case INTEGER -> INTEGER + value;
            case DECIMAL -> "f" + value;
            case BOOLEAN -> "b" + value;
            case DATE -> "d" + value;
            case TIMESTAMP -> "t" + ((Value.Timestamp) value).time();
            case TEXT -> "s" + escaped(value.toString());
        };
    }

    private static String escaped(String text) {
        return text.replace("\\", "\\b")
                .replace("\t", "\\t")
                .replace("\n", "\\n")
                .replace("\r", "\\r");
    }

    private static String unescaped(String text) {
        return text.replace("\\r", "\r")
                .replace("\\n", "\n")
                .replace("\\t", "\t")
                .replace("\\b", "\\");
    }

    public static Value value(String cell) {
        String text = cell.substring(1);
        return switch (cell.charAt(0)) {
            case 'i' -> Value.of(Long.parseLong(text));
            case 'f' -> new Value.Decimal(new BigDecimal(text)).canonical();
            case 'b' -> new Value.Bool(Boolean.parseBoolean(text));
            case 'd' -> new Value.Date(LocalDate.parse(text));
            case 't' -> new Value.Timestamp(LocalDateTime.parse(text));
            case 's' -> Value.of(unescaped(text));
            case 'r' -> new RecordValue(unpack(unescaped(text)).toArray(Value[]::new));
            default -> Value.NULL;
        };
    }

    public static String pack(List<Value> row) {
        return row.stream().map(TaggedTexts::of).collect(joining(SEPARATOR));
    }

    /** The SQL that packs some columns of cells. */
    public static Column packed(List<Column> cells) {
        return functions.concat_ws(SEPARATOR, cells.toArray(Column[]::new));
    }

    public static String[] split(String row) {
        return row.isEmpty() ? new String[0] : row.split(SEPARATOR, -1);
    }

    public static List<Value> unpack(String row) {
        return Arrays.stream(split(row)).map(TaggedTexts::value).toList();
    }

    /** Neither row may be empty. */
    public static String concat(String left, String right) {
        return left + SEPARATOR + right;
    }

    /** Some columns of a packed row, packed. */
    static String project(String row, int[] columns) {
        String[] cells = split(row);
        StringJoiner projected = new StringJoiner(SEPARATOR);
        for (int column : columns) {
            projected.add(cells[column]);
        }
        return projected.toString();
    }
}
