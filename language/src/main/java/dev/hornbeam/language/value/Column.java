package dev.hornbeam.language.value;

import java.util.List;
import java.util.stream.IntStream;

/** A column of a table, a derived relation or an answer. */
public record Column(String name, Type type, boolean nullable) {
    /** The position of the column called {@code name}, in any letter case, or -1. */
    public static int indexOf(List<Column> columns, String name) {
        return IntStream.range(0, columns.size())
                .filter(i -> columns.get(i).name.equalsIgnoreCase(name))
                .findFirst()
                .orElse(-1);
    }

    /** Where each expected column is among those found, if both have just the same names. Otherwise the order stays. */
    public static int[] arrangement(List<Column> found, List<Column> expected) {
        int[] positions = expected.stream()
                .mapToInt(column -> indexOf(found, column.name))
                .filter(position -> position >= 0)
                .toArray();
        return positions.length == found.size() && positions.length == expected.size()
                ? positions
                : IntStream.range(0, found.size()).toArray();
    }

    public static List<String> names(List<Column> columns) {
        return columns.stream().map(Column::name).toList();
    }

    /** The name of a column that nobody has named. */
    public static String defaultName(int position) {
        return "c" + (position + 1);
    }
}
