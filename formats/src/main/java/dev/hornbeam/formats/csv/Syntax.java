package dev.hornbeam.formats.csv;

import dev.hornbeam.formats.table.ReadOptions;
import java.util.Map;

/**
 * How the fields of a line are separated.
 *
 * @param padded whether spaces follow each delimiter, and belong to no value
 * @param lineEnd what follows the last field of each line
 * @param verbatim whether each field is just its text, as in a .facts file: there are no nulls and no comments, and nothing is trimmed
 */
record Syntax(String delimiter, boolean quotes, boolean padded, String lineEnd, boolean verbatim) {
    /** Takes each line as one field. */
    static final Syntax LINES = new Syntax("\0", false, false, "", false);

    static Syntax verbatim(String delimiter) {
        return new Syntax(delimiter, false, false, "", true);
    }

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
