package dev.hornbeam.formats.csv;

import dev.hornbeam.formats.table.BadRow;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A CSV file as a table. Opening it reads the whole file to find the types; {@link #read} goes through it again. */
public final class CsvTable implements TableFile {

    private final Input input;
    private final Encoding encoding;
    private final CsvLayout layout;
    private final Listener listener;
    private final List<String> notes = new ArrayList<>();
    private final List<ColumnProfile> profiles = new ArrayList<>();
    private long emptyRows;
    private long comments;
    private boolean hasTypes;

    CsvTable(Input input, Encoding encoding, CsvLayout layout, Listener listener) {
        this.input = input;
        this.encoding = encoding;
        this.layout = layout;
        this.listener = listener;
    }

    /**
     * Empty if the file has no rows and no header.
     *
     * @param expected columns whose types are known. They are matched by name, or else by position.
     */
    public static Optional<CsvTable> open(Input input, ReadOptions options, List<Column> expected, Listener listener) {
        Encoding encoding;
        try {
            encoding = Encoding.of(input, options.encoding());
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
        return CsvLayout.of(input, encoding, options, Column.names(expected))
                .map(layout -> new CsvTable(input, encoding, layout, listener).profile(options, expected));
    }

    @Override
    public List<Column> columns() {
        return profiles.stream().map(ColumnProfile::column).toList();
    }

    @Override
    public boolean hasValues(int column) {
        return profiles.get(column).hasValue();
    }

    @Override
    public boolean hasHeader() {
        return layout.hasHeader();
    }

    @Override
    public List<String> notes() {
        return notes;
    }

    @Override
    public long read(Consumer<List<Value>> rows) {
        long[] taken = {0};
        forEachRecord(
                "loading",
                record -> taken[0] += BadRow.attempt(
                                () -> rows.accept(values(record)),
                                input,
                                record.line(),
                                "line",
                                () -> record.toCsv(layout.syntax().separator()),
                                listener)
                        ? 1
                        : 0);
        return taken[0];
    }

    List<ColumnProfile> profiles() {
        return profiles;
    }

    private CsvTable profile(ReadOptions options, List<Column> expected) {
        nameColumns(options, expected);
        forEachRecord("checking", record -> {
            for (int column = 0; fits(record) && column < profiles.size(); column++) {
                profiles.get(column).observe(record.field(column), record.line());
            }
        });
        MergeCheck.run(
                profiles,
                fields -> forEachRecord("checking", record -> {
                    if (fits(record)) {
                        fields.accept(record);
                    }
                }));
        decideTypes(emptyRows);
        return this;
    }

    void nameColumns(ReadOptions options, List<Column> expected) {
        CsvRecord first = layout.first();
        if (first.usedWidth() > MOST_COLUMNS) {
            throw BadRow.at(
                    input,
                    first.line(),
                    "this row has more than the limit of " + MOST_COLUMNS + " columns",
                    "split the table");
        }
        List<String> names = Names.ofColumns(IntStream.range(0, first.width())
                .mapToObj(i -> hasHeader() ? first.text(i) : "")
                .toList());
        options.requireTypesIn(names, input);
        options.declaredTypes(names, hasHeader(), expected)
                .forEach(type -> profiles.add(new ColumnProfile(
                        names.get(profiles.size()),
                        type,
                        options,
                        layout.syntax().verbatim())));
    }

    /** Follows once the profiles have seen every field. */
    void decideTypes(long skippedRows) {
        emptyRows = skippedRows;
        // A delimiter at the end of each line makes a column with no heading and no values.
        while (hasHeader()
                && profiles.size() > Math.max(1, layout.first().usedWidth())
                && !profiles.get(profiles.size() - 1).hasValue()) {
            profiles.remove(profiles.size() - 1);
        }
        hasTypes = true;
        if (layout.syntax().verbatim()
                && profiles.size() == 1
                && (!profiles.get(0).hasValue() || profiles.get(0).type() == Type.TEXT)) {
            emptyRows = 0;
        }
        describeLayout();
        Set<Notation> evidence = profiles.stream()
                .flatMap(profile -> profile.evidence().stream())
                .collect(Collectors.toSet());
        for (ColumnProfile profile : profiles) {
            profile.decide(evidence, layout.syntax().delimiter(), input, notes::add);
            profile.remark(notes::add);
        }
    }

    private void describeLayout() {
        notes.add("encoding " + encoding.charset().name()
                + (encoding.guessed() ? ", a guess since the file is not UTF-8; --encoding settles it" : ""));
        notes.add("delimiter " + layout.syntax().describe());
        notes.addAll(layout.remarks());
        long line = layout.first().line();
        notes.add(
                hasHeader()
                        ? "header on line " + line + " (--no-header if that is a row)"
                        : "no header (--header if line " + line + " is one)");
        if (line > 1) {
            notes.add("skipped " + (line - 1) + (line == 2 ? " line" : " lines")
                    + " before the table (--skip-lines sets how many)");
        }
        if (emptyRows > 0) {
            notes.add("skipped " + emptyRows + (emptyRows == 1 ? " empty row" : " empty rows"));
        }
        if (comments > 0) {
            notes.add("skipped " + comments + (comments == 1 ? " comment" : " comments") + " among the rows");
        }
    }

    private boolean fits(CsvRecord record) {
        return record.width() == profiles.size()
                || (!layout.syntax().verbatim()
                        && record.width()
                                >= Math.min(
                                        profiles.size(),
                                        hasHeader() ? layout.first().usedWidth() : profiles.size())
                        && record.usedWidth() <= profiles.size());
    }

    private List<Value> values(CsvRecord record) {
        if (!fits(record)) {
            throw new InputException(
                    Code.BAD_DATA,
                    "this row has " + record.width() + (record.width() == 1 ? " field" : " fields")
                            + ", but the table has " + profiles.size() + " columns",
                    "give it one field for each, with quotes round a field that holds the delimiter");
        }
        Value[] values = new Value[profiles.size()];
        for (int column = 0; column < values.length; column++) {
            values[column] = profiles.get(column).read(record.field(column));
        }
        return Arrays.asList(values);
    }

    /** In a verbatim file of one column of text, an empty line is the empty text. It has no say in whether the column is text. */
    private boolean isSkipped(CsvRecord record) {
        return layout.syntax().verbatim()
                ? record.isEmptyLine()
                        && !(hasTypes && profiles.size() == 1 && profiles.get(0).type() == Type.TEXT)
                : record.isEmpty();
    }

    private void forEachRecord(String stage, Consumer<CsvRecord> action) {
        long firstLine = layout.first().line() + (hasHeader() ? 1 : 0);
        long count = 0;
        emptyRows = 0;
        comments = 0;
        try (Records records = new Records(input, encoding, layout.syntax(), layout.linesBefore())) {
            for (CsvRecord record = records.next(); record != null; record = records.next()) {
                if (record.line() >= firstLine && isSkipped(record)) {
                    emptyRows++;
                } else if (record.line() >= firstLine && layout.isComment(record)) {
                    comments++;
                } else if (record.line() >= firstLine) {
                    action.accept(record);
                    if (++count % ROWS_BETWEEN_REPORTS == 0) {
                        listener.progress(stage, count);
                    }
                }
            }
        }
    }
}
