package dev.hornbeam.storage.csv;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Where the table lies in a file, worked out from its first records.
 *
 * @param first the header, or the first row if there is none; the lines before it are titles
 */
record Layout(Records.Syntax syntax, CsvRecord first, boolean hasHeader) {
    private static final String DELIMITERS = ",;\t|";
    private static final int SAMPLE = 200;
    private static final int MAX_TITLES = 10;
    private static final Pattern SEPARATOR_LINE = Pattern.compile("\"?sep=(.)\"?");

    /** Empty if the file has no rows. {@code knownColumns} are those of the table that the rows are for, if there is one. */
    static Optional<Layout> of(Input input, Encoding encoding, CsvOptions options, List<String> knownColumns) {
        String name = input.name().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        boolean facts = name.endsWith(".facts");
        int skip = Objects.requireNonNullElse(options.skip(), 0);
        List<CsvRecord> lines = sample(input, encoding, new Records.Syntax('\0', false, false), skip);
        Matcher announced = SEPARATOR_LINE.matcher(
                lines.isEmpty() ? "" : Objects.requireNonNullElse(lines.get(0).field(0), ""));
        String candidates = facts ? "\t" : name.endsWith(".tsv") ? "\t,;|" : DELIMITERS;
        if (announced.matches()) {
            skip = (int) lines.get(0).line();
            candidates = announced.group(1).replace('"', ',');
        }
        candidates = options.delimiter() != null ? options.delimiter().toString() : candidates;
        boolean findTitles = options.skip() == null && !facts && !Boolean.FALSE.equals(options.header());

        Records.Syntax best = null;
        List<CsvRecord> table = List.of();
        double bestScore = -1;
        for (int i = 0; i < candidates.length(); i++) {
            char delimiter = candidates.charAt(i);
            Records.Syntax syntax = new Records.Syntax(delimiter, !facts, !facts && isPadded(lines, delimiter));
            List<CsvRecord> records = sample(input, encoding, syntax, skip);
            records = records.subList(findTitles ? titles(records) : 0, records.size()).stream()
                    .filter(record -> !record.isEmpty())
                    .toList();
            double score = score(records);
            if (score > bestScore) {
                best = syntax;
                table = records;
                bestScore = score;
            }
        }
        if (best == null || table.isEmpty()) {
            requireReadable(input, encoding, requireNonNull(best));
            return Optional.empty();
        }
        boolean header = options.header() != null ? options.header() : !facts && isHeader(table, knownColumns);
        return Optional.of(new Layout(best, table.get(0), header));
    }

    /** Whether the table begins with the file, its first record is one line, and a byte that is the delimiter can be nothing else. */
    boolean isRegular() {
        return first.line() == 1
                && !syntax.padded()
                && DELIMITERS.indexOf(syntax.delimiter()) >= 0
                && first.fields().stream()
                        .noneMatch(field -> field != null && (field.contains("\n") || field.contains("\r")));
    }

    /** The records up to the first that cannot be read; a wrong delimiter often leads to one. */
    private static List<CsvRecord> sample(Input input, Encoding encoding, Records.Syntax syntax, int skip) {
        List<CsvRecord> sample = new ArrayList<>();
        try (Records records = new Records(input, encoding, syntax)) {
            for (CsvRecord record = records.next(); record != null && sample.size() < SAMPLE; record = records.next()) {
                if (record.line() > skip
                        && !(record.isEmpty()
                                && (sample.isEmpty()
                                        || sample.get(sample.size() - 1).isEmpty()))) {
                    sample.add(record);
                }
            }
        } catch (InputException reportedWhenTheRowsAreRead) {
            return sample;
        }
        return sample;
    }

    private static void requireReadable(Input input, Encoding encoding, Records.Syntax syntax) {
        try (Records records = new Records(input, encoding, syntax)) {
            while (records.next() != null) {
                // Only an error is of interest.
            }
        }
    }

    private static boolean isPadded(List<CsvRecord> lines, char delimiter) {
        List<String> delimited = lines.stream()
                .map(line -> Objects.requireNonNullElse(line.field(0), "").replaceAll("\"[^\"]*\"", "\""))
                .filter(line -> line.indexOf(delimiter) >= 0)
                .toList();
        // Many who write a space after each delimiter leave it out before a quote.
        Pattern tight = Pattern.compile(Pattern.quote(String.valueOf(delimiter)) + "[^ \"]");
        return delimited.stream().filter(line -> line.contains(delimiter + " ")).count() * 2 > delimited.size()
                && delimited.stream().noneMatch(line -> tight.matcher(line).find());
    }

    /** High where the first record has several fields and the others as many. A tie goes to the delimiter that splits numbers least. */
    private static double score(List<CsvRecord> records) {
        if (records.isEmpty() || records.get(0).width() == 1) {
            return records.isEmpty() ? 0 : 1e-9 * records.size();
        }
        int width = records.get(0).width();
        long agreeing =
                records.stream().filter(record -> record.width() == width).count();
        long holdingOthers = records.stream()
                .flatMap(record -> record.fields().stream())
                .filter(field -> field != null && field.chars().anyMatch(c -> c == ';' || c == '\t' || c == '|'))
                .count();
        return agreeing
                + 0.5 * (1 - holdingOthers / ((double) records.size() * width + holdingOthers))
                + 1e-6 * Math.min(width, 100);
    }

    /** How many leading records are titles: they stand before a wider header, and are one cell or are set off by an empty row. */
    private static int titles(List<CsvRecord> records) {
        for (int at = 1; at < Math.min(records.size(), MAX_TITLES + 1); at++) {
            CsvRecord header = records.get(at);
            int width = header.usedWidth();
            boolean setOff = records.get(at - 1).isEmpty();
            List<CsvRecord> before = records.subList(0, at);
            List<CsvRecord> after = records.subList(at + 1, records.size()).stream()
                    .filter(record -> !record.isEmpty())
                    .toList();
            boolean narrow = before.stream()
                    .allMatch(title -> title.usedWidth() < width
                            && (setOff || title.usedWidth() <= 1)
                            && !Spellings.isTyped(title.text(0)));
            boolean allWords = IntStream.range(0, width)
                    .noneMatch(i -> header.text(i).isEmpty() || Spellings.isTyped(header.text(i)));
            if (width > 1
                    && narrow
                    && allWords
                    && after.stream().filter(row -> row.width() >= width).count() * 2 > after.size()) {
                return at;
            }
        }
        return 0;
    }

    /** The first record is a header unless it has numbers or dates, and differs in kind from no column below it. */
    private static boolean isHeader(List<CsvRecord> table, List<String> knownColumns) {
        CsvRecord first = table.get(0);
        List<String> texts =
                IntStream.range(0, first.width()).mapToObj(first::text).toList();
        if (Names.ofColumns(texts).containsAll(knownColumns) && !knownColumns.isEmpty()) {
            return true;
        }
        List<String> typed = texts.stream().filter(Spellings::isTyped).toList();
        boolean years = typed.size() > 1
                && !Spellings.isTyped(texts.get(0))
                && typed.stream().allMatch(text -> text.matches("(19|20)[0-9][0-9]"))
                && IntStream.range(1, typed.size())
                        .allMatch(i -> Integer.parseInt(typed.get(i)) == Integer.parseInt(typed.get(i - 1)) + 1);
        return typed.isEmpty()
                || years
                || IntStream.range(0, texts.size()).anyMatch(column -> {
                    List<String> below = table.stream()
                            .skip(1)
                            .map(record -> record.text(column))
                            .filter(text -> !text.isEmpty())
                            .toList();
                    return !texts.get(column).isEmpty()
                            && !Spellings.isTyped(texts.get(column))
                            && !below.isEmpty()
                            && below.stream().allMatch(Spellings::isTyped);
                });
    }
}
