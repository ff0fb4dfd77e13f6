package dev.hornbeam.formats.csv;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The fields of one record. A field with nothing in it, not even quotes, is null. */
record CsvRecord(long line, List<@Nullable String> fields, boolean hasQuotes) {
    int width() {
        return fields.size();
    }

    @Nullable
    String field(int column) {
        return column < fields.size() ? fields.get(column) : null;
    }

    /** The field without the spaces round it, or nothing for a null. */
    String text(int column) {
        String field = field(column);
        return field == null ? "" : field.strip();
    }

    /** The number of fields up to the last that holds something. */
    int usedWidth() {
        int used = fields.size();
        while (used > 0 && text(used - 1).isEmpty()) {
            used--;
        }
        return used;
    }

    /** Whether the record has no value at all. An empty text in quotes is a value. */
    boolean isEmpty() {
        for (String field : fields) {
            if (field != null && (hasQuotes || !field.isBlank())) {
                return false;
            }
        }
        return true;
    }

    /** For a verbatim record, whose fields are never null. */
    boolean isEmptyLine() {
        return fields.equals(List.of(""));
    }

    /** Whether it begins as a comment does, with # or %. */
    boolean isMarked() {
        return text(0).startsWith("#") || text(0).startsWith("%");
    }

    /** Whether every field has a word, and none a number or a date. */
    boolean isAllWords() {
        return IntStream.range(0, usedWidth()).noneMatch(i -> text(i).isEmpty() || Spellings.isTyped(text(i)));
    }

    String toCsv(String delimiter) {
        return fields.stream()
                .map(field -> field == null
                        ? ""
                        : field.isEmpty()
                                        || field.contains(delimiter)
                                        || field.chars().anyMatch(c -> c == '"' || c == '\n' || c == '\r')
                                ? '"' + field.replace("\"", "\"\"") + '"'
                                : field)
                .collect(joining(delimiter));
    }
}
