package dev.hornbeam.storage.csv;

import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.FileProblems;
import dev.hornbeam.storage.schema.TableDefinition;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A CSV file as a table. Opening it reads the whole file to find the types; {@link #read} goes through it again. */
public final class CsvTable {
    /** Hears of what a load does on its way. */
    public interface Listener {
        Listener SILENT = new Listener() {};

        /** Returns whether the bad row has been set aside. If not, it fails the load. */
        default boolean reject(long line, String row, String reason) {
            return false;
        }

        /** Called now and then. It may throw to stop the load. */
        default void progress(String stage, long rows) {}
    }

    private static final int ROWS_BETWEEN_REPORTS = 1 << 14;

    private final Input input;
    private final Encoding encoding;
    private final Layout layout;
    private final Listener listener;
    private final List<String> notes = new ArrayList<>();
    private final List<ColumnProfile> profiles = new ArrayList<>();
    private long emptyRows;

    CsvTable(Input input, Encoding encoding, Layout layout, Listener listener) {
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
    public static Optional<CsvTable> open(Input input, CsvOptions options, List<Column> expected, Listener listener) {
        Encoding encoding;
        try {
            encoding = Encoding.of(input, options.encoding());
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
        return Layout.of(input, encoding, options, Column.names(expected))
                .map(layout -> new CsvTable(input, encoding, layout, listener).profile(options, expected));
    }

    public static InputException emptyFile(Input input) {
        return new InputException(
                Code.BAD_DATA, input.name() + " is empty", "give it at least a line with the names of its columns");
    }

    public List<Column> columns() {
        return profiles.stream().map(ColumnProfile::column).toList();
    }

    /** The columns in the order of {@link #positionsOf}. One with no value and no declared type may hold anything. */
    public List<Column> columnsAs(List<Column> declared) {
        int[] order = positionsOf(declared);
        List<Column> found = columns();
        return IntStream.range(0, order.length)
                .mapToObj(i -> {
                    Column column = found.get(order[i]);
                    boolean typed = profiles.get(order[i]).hasValue()
                            || (i < declared.size() && declared.get(i).type() != Type.ANY);
                    return typed ? column : new Column(column.name(), Type.ANY, column.nullable());
                })
                .toList();
    }

    public boolean hasHeader() {
        return layout.hasHeader();
    }

    /** Those of the {@link #notes} that the file itself does not settle. */
    public List<String> guesses() {
        return notes.stream()
                .filter(note -> note.endsWith("settles it") || note.contains("--skip-lines"))
                .toList();
    }

    /** For each of the expected columns, where the file has it. In a file that does not name just those, the order is its own. */
    public int[] positionsOf(List<Column> expected) {
        return hasHeader() ? Column.arrangement(columns(), expected) : TupleSet.firstSlots(profiles.size());
    }

    /** What was decided about the file, a line for each decision.  */
    public List<String> notes() {
        return notes;
    }

    /** Passes each row on, and returns how many were taken. A row that {@code rows} refuses is a bad row too. */
    public long read(Consumer<List<Value>> rows) {
        long[] taken = {0};
        forEachRecord("loading", record -> {
            try {
                rows.accept(values(record));
                taken[0]++;
            } catch (InputException bad) {
                Diagnostic error = bad.firstError();
                String text = record.toCsv(layout.syntax().delimiter());
                if (!listener.reject(record.line(), text, error.message())) {
                    throw new InputException(
                            error.code(),
                            BadRow.place(input.name(), record.line(), text),
                            error.message() + " (line " + record.line() + ")",
                            error.remedy() + "; or set such rows aside with --rejects FILE");
                }
            }
        });
        return taken[0];
    }

    List<ColumnProfile> profiles() {
        return profiles;
    }

    private CsvTable profile(CsvOptions options, List<Column> expected) {
        nameColumns(options, expected);
        forEachRecord("checking", record -> {
            for (int column = 0; fits(record) && column < profiles.size(); column++) {
                profiles.get(column).observe(record.field(column), record.line());
            }
        });
        decideTypes(emptyRows);
        return this;
    }

    void nameColumns(CsvOptions options, List<Column> expected) {
        CsvRecord first = layout.first();
        if (first.usedWidth() > TableDefinition.MAX_COLUMNS) {
            throw BadRow.at(
                    input,
                    first.line(),
                    "this row has more than the limit of " + TableDefinition.MAX_COLUMNS + " columns",
                    "split the table");
        }
        List<String> names = Names.ofColumns(IntStream.range(0, first.width())
                .mapToObj(i -> hasHeader() ? first.text(i) : "")
                .toList());
        boolean byName = hasHeader() && names.containsAll(Column.names(expected));
        for (String name : names) {
            int position = byName ? Column.indexOf(expected, name) : profiles.size();
            Type known = position >= 0
                            && position < expected.size()
                            && expected.get(position).type() != Type.ANY
                    ? expected.get(position).type()
                    : null;
            profiles.add(new ColumnProfile(
                    name, options.types().containsKey(name) ? options.types().get(name) : known, options));
        }
        options.types().keySet().stream()
                .filter(name -> !names.contains(name) && !options.sharedByFiles())
                .findFirst()
                .ifPresent(name -> {
                    throw new InputException(
                            Code.UNKNOWN_COLUMN,
                            "--type names " + name + ", but " + input.name() + " has no such column",
                            Spelling.suggest(name, names, "its columns are " + String.join(", ", names)));
                });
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
        describeLayout();
        Set<Notation> evidence = profiles.stream()
                .flatMap(profile -> profile.evidence().stream())
                .collect(Collectors.toSet());
        for (ColumnProfile profile : profiles) {
            profile.decide(evidence, layout.syntax().delimiter(), input, notes::add);
            profile.remark().ifPresent(notes::add);
        }
    }

    private void describeLayout() {
        notes.add("encoding " + encoding.charset().name()
                + (encoding.guessed() ? ", a guess since the file is not UTF-8; --encoding settles it" : ""));
        char delimiter = layout.syntax().delimiter();
        notes.add("delimiter "
                + Map.of(',', "comma", ';', "semicolon", '\t', "tab", '|', "bar")
                        .getOrDefault(delimiter, String.valueOf(delimiter))
                + (layout.syntax().padded() ? ", with spaces" : ""));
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
    }

    private boolean fits(CsvRecord record) {
        return record.width() == profiles.size()
                || (record.width()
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

    private void forEachRecord(String stage, Consumer<CsvRecord> action) {
        long firstLine = layout.first().line() + (hasHeader() ? 1 : 0);
        long count = 0;
        emptyRows = 0;
        try (Records records = new Records(input, encoding, layout.syntax())) {
            for (CsvRecord record = records.next(); record != null; record = records.next()) {
                if (record.line() >= firstLine && record.isEmpty()) {
                    emptyRows++;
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
