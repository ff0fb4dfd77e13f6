package dev.hornbeam.formats.csv;

import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The first records of a file, read in one way. */
record FirstRecords(Syntax syntax, List<CsvRecord> records) {
    private static final int SIZE = 200;
    private static final int MAX_TITLES = 10;

    /** The records up to the first that cannot be read; a wrong delimiter often leads to one. */
    static FirstRecords of(Input input, Encoding encoding, Syntax syntax, long skippedLines) {
        List<CsvRecord> sample = new ArrayList<>();
        try (Records records = new Records(input, encoding, syntax, skippedLines)) {
            for (CsvRecord record = records.next(); record != null && sample.size() < SIZE; record = records.next()) {
                if (!(record.isEmpty()
                        && (sample.isEmpty() || sample.get(sample.size() - 1).isEmpty()))) {
                    sample.add(record);
                }
            }
        } catch (InputException reportedWhenTheRowsAreRead) {
            return new FirstRecords(syntax, sample);
        }
        return new FirstRecords(syntax, sample);
    }

    /** Without empty rows and comments, and with {@code findTitles} without the lines that stand before the table. */
    FirstRecords table(boolean findTitles) {
        List<CsvRecord> rest = records.subList(findTitles ? titles() : 0, records.size()).stream()
                .filter(record -> !record.isEmpty())
                .toList();
        return new FirstRecords(
                syntax,
                IntStream.range(0, rest.size())
                        .filter(i -> i == 0
                                || !CsvLayout.looksLikeComment(rest.get(i).text(0)))
                        .mapToObj(rest::get)
                        .toList());
    }

    int width() {
        return records.isEmpty() ? 0 : records.get(0).width();
    }

    boolean isEven() {
        return width() > 1 && records.stream().allMatch(record -> record.width() == width());
    }

    /** The rows that are certain not to be a header, or the only one. */
    List<CsvRecord> body() {
        return records.subList(Math.min(1, Math.max(0, records.size() - 1)), records.size());
    }

    /** Whether a column has only numbers, dates and missing values in the {@link #body}. */
    boolean isTyped(int column) {
        List<String> texts = body().stream()
                .map(record -> record.text(column))
                .filter(text -> !text.isEmpty() && !Spellings.isNullWord(text))
                .toList();
        return !texts.isEmpty() && texts.stream().allMatch(Spellings::isTyped);
    }

    long typedColumns() {
        return IntStream.range(0, width()).filter(this::isTyped).count();
    }

    /** Whether the first record has a word above a column of numbers or dates. */
    boolean beginsWithContrast() {
        return records.size() > 1
                && IntStream.range(0, width()).anyMatch(column -> {
                    String heading = records.get(0).text(column);
                    return !heading.isEmpty()
                            && !Spellings.isNullWord(heading)
                            && !Spellings.isTyped(heading)
                            && isTyped(column);
                });
    }

    /** High where the first record has several fields and the others as many. A tie goes to the delimiter that splits numbers least. */
    double score() {
        if (width() <= 1) {
            return 1e-9 * records.size();
        }
        long agreeing =
                records.stream().filter(record -> record.width() == width()).count();
        long holdingOthers = records.stream()
                .flatMap(record -> record.fields().stream())
                .filter(field -> field != null && field.chars().anyMatch(c -> c == ';' || c == '\t' || c == '|'))
                .count();
        return agreeing
                + 0.5 * (1 - holdingOthers / ((double) records.size() * width() + holdingOthers))
                + 1e-6 * Math.min(width(), 100);
    }

    /**
     * How many leading records are titles. They stand before a header, and are one cell, or narrower and set off by an empty row,
     * or have gaps where that header has words above numbers.
     */
    private int titles() {
        for (int at = 1; at < Math.min(records.size(), MAX_TITLES + 1); at++) {
            CsvRecord header = records.get(at);
            int width = header.usedWidth();
            boolean setOff = records.get(at - 1).isEmpty();
            List<CsvRecord> rest = records.subList(at, records.size()).stream()
                    .filter(record -> !record.isEmpty())
                    .toList();
            boolean hasContrast = width > 1 && new FirstRecords(syntax, rest).beginsWithContrast();
            boolean isEvident = hasContrast && header.isAllWords();
            // An index or a gap between columns leaves a heading blank.
            boolean isHeader = header.isAllWords()
                    || (hasContrast
                            && IntStream.range(0, width).mapToObj(header::text).noneMatch(Spellings::isTyped));
            boolean areTitles = records.subList(0, at).stream()
                    .allMatch(title -> !Spellings.isTyped(title.text(0))
                            && ((title.usedWidth() < width && (setOff || title.usedWidth() <= 1))
                                    || (isEvident && hasGaps(title, width))));
            if (width > 1
                    && areTitles
                    && isHeader
                    && rest.stream().skip(1).filter(row -> row.width() >= width).count() * 2 > rest.size() - 1) {
                return at;
            }
        }
        return 0;
    }

    private static boolean hasGaps(CsvRecord title, int width) {
        return !title.text(0).isEmpty()
                && IntStream.range(0, width)
                        .anyMatch(column -> title.text(column).isEmpty());
    }
}
