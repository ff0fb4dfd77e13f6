package dev.hornbeam.formats.table;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/** A table whose cells have types of their own, which may differ within a column. Opening it reads all of them once. */
public final class CellTable implements TableFile {
    /** The cells of a file. */
    public interface Source {
        /** Gives each row with its number. A row may be shorter than the last, and is then null in the other columns. */
        void forEach(ObjLongConsumer<List<Value>> rows);

        /** The headings, once the rows have been read; none if the columns have no names. */
        List<String> headings();

        /** What a row's number counts. */
        String unit();

        List<String> notes();
    }

    private final Input input;
    private final Source source;
    private final ReadOptions options;
    private final Listener listener;
    private final List<Column> columns = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();

    /** For each column, the first value of each type. */
    private final List<Map<Type, Value>> examples = new ArrayList<>();

    private final List<Long> valueCounts = new ArrayList<>();
    private long rowCount;

    public CellTable(Input input, Source source, ReadOptions options, List<Column> expected, Listener listener) {
        this.input = input;
        this.source = source;
        this.options = options;
        this.listener = listener;
        source.forEach((row, number) -> observe(row));
        widenTo(source.headings().size());
        List<String> names =
                Names.ofColumns(hasHeader() ? source.headings() : Collections.nCopies(examples.size(), ""));
        options.requireTypesIn(names, input);
        notes.addAll(source.notes());
        for (Type declared : options.declaredTypes(names, hasHeader(), expected)) {
            int column = columns.size();
            columns.add(new Column(
                    names.get(column),
                    declared != null ? declared : typeOf(names.get(column), examples.get(column)),
                    valueCounts.get(column) < rowCount));
        }
    }

    private void observe(List<Value> row) {
        widenTo(row.size());
        for (int column = 0; column < row.size(); column++) {
            Value value = unlessNull(row.get(column));
            if (!value.isNull()) {
                examples.get(column).putIfAbsent(value.type(), value);
                valueCounts.set(column, valueCounts.get(column) + 1);
            }
        }
        if (++rowCount % ROWS_BETWEEN_REPORTS == 0) {
            listener.progress("checking", rowCount);
        }
    }

    private void widenTo(int width) {
        TableFile.requireFewColumns(width, input);
        while (examples.size() < width) {
            examples.add(new EnumMap<>(Type.class));
            valueCounts.add(0L);
        }
    }

    private Value unlessNull(Value value) {
        return value instanceof Value.Text text && text.text().equals(options.nullText()) ? Value.NULL : value;
    }

    private Type typeOf(String column, Map<Type, Value> found) {
        if (found.size() == 1) {
            return found.keySet().iterator().next();
        } else if (found.keySet().equals(Set.of(Type.INTEGER, Type.DECIMAL))) {
            return Type.DECIMAL;
        } else if (found.keySet().equals(Set.of(Type.DATE, Type.TIMESTAMP))) {
            return Type.TIMESTAMP;
        } else if (!found.isEmpty()) {
            notes.add("column " + column + " is text, because it holds "
                    + found.values().stream()
                            .map(value -> "the " + value.type().id() + " " + Printer.value(value))
                            .collect(joining(" and "))
                    + "; --null or --type settles it");
        }
        return Type.TEXT;
    }

    @Override
    public List<Column> columns() {
        return columns;
    }

    @Override
    public boolean hasHeader() {
        return !source.headings().isEmpty();
    }

    @Override
    public boolean hasValues(int column) {
        return valueCounts.get(column) > 0;
    }

    @Override
    public List<String> notes() {
        return notes;
    }

    @Override
    public long read(Consumer<List<Value>> rows) {
        long[] taken = {0};
        source.forEach((row, number) -> {
            if (BadRow.attempt(() -> rows.accept(converted(row)), input, number, source.unit(), row::toString, listener)
                    && ++taken[0] % ROWS_BETWEEN_REPORTS == 0) {
                listener.progress("loading", taken[0]);
            }
        });
        return taken[0];
    }

    private List<Value> converted(List<Value> row) {
        Value[] values = new Value[columns.size()];
        Arrays.setAll(
                values,
                column -> column < row.size()
                        ? Cells.require(unlessNull(row.get(column)), columns.get(column))
                        : Value.NULL);
        return Arrays.asList(values);
    }
}
