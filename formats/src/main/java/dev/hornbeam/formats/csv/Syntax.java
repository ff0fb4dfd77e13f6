package dev.hornbeam.formats.csv;

import dev.hornbeam.formats.table.ReadOptions;
import java.util.Map;

/**
 * How the fields of a line are separated.
 *
 * @param padded whether spaces follow each delimiter, and belong to no value
 * @param lineEnd what follows the last field of each line
 */
record Syntax(String delimiter, boolean quotes, boolean padded, String lineEnd) {
    /** Takes each line as one field. */
    static final Syntax LINES = new Syntax("\0", false, false, "");

    boolean isSpaces() {
        return delimiter.equals(ReadOptions.SPACES);
    }

    /** What to write between two fields. */
    String separator() {
        return isSpaces() ? " " : delimiter;
    }

    String describe() {
        return Map.of(",", "comma", ";", "semicolon", "\t", "tab", "|", "bar")
                        .getOrDefault(delimiter, delimiter.replace("\t", "\\t"))
                + (padded ? ", with spaces" : "");
    }
}
