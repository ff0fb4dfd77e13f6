package dev.hornbeam.formats.csv;

import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.ReadOptions;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Works out what separates the fields of a file. */
final class Delimiters {
    static final String SINGLE = ",;\t|";

    /** Those of NCBI's taxonomy, of MovieLens, and of exports whose texts may hold any single character. */
    private static final List<String> LONG = List.of("\t|\t", "::", "|~|", "~|~", "||");

    private static final Pattern EDGE_LIST = Pattern.compile(".*\\.(edges|edgelist|el|ncol|mtx)");

    private final Input input;
    private final List<String> lines;
    private final Function<Syntax, FirstRecords> reader;

    /** {@code reader} gives the table that the file's first {@code lines} make in a syntax. */
    Delimiters(Input input, List<String> lines, Function<Syntax, FirstRecords> reader) {
        this.input = input;
        this.lines = lines;
        this.reader = reader;
    }

    FirstRecords with(String delimiter) {
        boolean quotes = !delimiter.equals("\t|\t");
        boolean endsLines = delimiter.equals("\t|\t") && lines.stream().allMatch(line -> line.endsWith("\t|"));
        return reader.apply(new Syntax(
                delimiter,
                quotes,
                quotes && delimiter.length() == 1 && isPadded(delimiter),
                endsLines ? "\t|" : "",
                false));
    }

    FirstRecords guess() {

        FirstRecords best = (input.plainName().endsWith(".tsv") ? "\t,;|" : SINGLE)
                .chars()
                .mapToObj(Character::toString)
                .map(this::with)
                .reduce((one, other) -> other.score() > one.score() ? other : one)
                .orElseThrow();
        for (String delimiter : LONG) {
            FirstRecords split = !lines.isEmpty() && lines.get(0).contains(delimiter) ? with(delimiter) : null;
            if (split != null
                    && split.isEven()
                    && (delimiter.contains(best.syntax().delimiter())
                            ? explains(delimiter, best)
                            : split.typedColumns()
                                    > (!best.isEven()
                                            ? 0
                                            : best.syntax().delimiter().equals("|")
                                                    ? best.typedColumns()
                                                    : split.width()))) {
                return split;
            }
        }
        FirstRecords spaced = best.typedColumns() == best.width() && best.width() > 1 ? best : with(ReadOptions.SPACES);
        return spaced.isEven() && beats(spaced, best) ? spaced : best;
    }

    /** A note for a file that is read as one column, although spaces would split it evenly. */
    Optional<String> doubt(FirstRecords chosen) {
        return Optional.of(
                        "every line has the same number of words, which are kept together; --delimiter spaces settles it")
                .filter(note -> chosen.width() == 1
                        && chosen.records().size() > 1
                        && with(ReadOptions.SPACES).isEven());
    }

    /** Whether a single delimiter stands in the first line only as a part of the longer one. */
    private boolean explains(String longer, FirstRecords single) {
        return !lines.get(0)
                .replace(longer, "")
                .replaceFirst("\t\\|$", "")
                .contains(single.syntax().delimiter());
    }

    /** Spaces are common inside values, so they need numbers, aligned columns or the name of an edge list to speak for them. */
    private boolean beats(FirstRecords spaced, FirstRecords best) {
        if (spaced.typedColumns() == spaced.width() && best.width() > 1) {
            return best.syntax().delimiter().equals("\t");
        } else if (best.width() > 1 || (input.plainName().endsWith(".csv") && best.isTyped(0))) {
            return false;
        }
        return EDGE_LIST.matcher(input.plainName()).matches()
                || (spaced.isTyped(0) && spaced.isTyped(1))
                || (!input.plainName().endsWith(".csv")
                        && lines.stream().anyMatch(line -> line.strip().contains("  ")));
    }

    private boolean isPadded(String delimiter) {
        List<String> delimited = lines.stream()
                .map(line -> line.replaceAll("\"[^\"]*\"", "\""))
                .filter(line -> line.contains(delimiter))
                .toList();
        // Many who write a space after each delimiter leave it out before a quote.
        Pattern tight = Pattern.compile(Pattern.quote(delimiter) + "[^ \"]");
        return delimited.stream().filter(line -> line.contains(delimiter + " ")).count() * 2 > delimited.size()
                && delimited.stream().noneMatch(line -> tight.matcher(line).find());
    }
}
