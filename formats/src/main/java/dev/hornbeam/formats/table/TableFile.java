package dev.hornbeam.formats.table;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** One table of a file, whose columns and types are known. Its rows are read when they are asked for. */
public interface TableFile {
    int MOST_COLUMNS = 1000;
    int ROWS_BETWEEN_REPORTS = 1 << 14;

    /** Hears of what a load does on its way. */
    interface Listener {
        Listener SILENT = new Listener() {};

        /** Returns whether the bad row has been set aside. If not, it fails the load. */
        default boolean reject(long line, String row, String reason) {
            return false;
        }

        /** Called now and then. It may throw to stop the load. */
        default void progress(String stage, long rows) {}

        /** Called from any thread, when much has been read that may be only a few rows. It may throw to stop the load. */
        default void stillReading() {}
    }

    /** Some rows, as columns of ids. */
    @SuppressWarnings("ArrayRecordComponent") // The columns are handed over, and never compared.
    record Batch(int[][] columns, int size, Coding coding, long bytesPerRow) {}

    /**
     * How rows may be read in batches.
     *
     * @param codings gives the coding for a batch
     * @param memoryBytes what a text file may take if it is read in one pass
     */
    record Bulk(Supplier<Coding> codings, long memoryBytes) {
        public static final Bulk NONE = new Bulk(() -> new Dictionary(Memory.UNCOUNTED), 0);
    }

    List<Column> columns();

    /** Whether the file names its columns. */
    boolean hasHeader();

    /** Whether the file says anything of the column's type. */
    boolean hasValues(int column);

    /** What was decided about the file, a line for each decision. */
    List<String> notes();

    /** Passes each row on, and returns how many were taken. A row that {@code rows} refuses is a bad row too. */
    long read(Consumer<List<Value>> rows);

    /** Passes all rows on with no object made for a row, if it can. If it returns false, it has passed on none. */
    default boolean readBatches(Consumer<Batch> batches) {
        return false;
    }

    /** Those of the {@link #notes} that the file itself does not settle. */
    default List<String> guesses() {
        return notes().stream()
                .filter(note -> note.endsWith("settles it") || note.contains("--skip-lines"))
                .toList();
    }

    /** For each of the expected columns, where the file has it. In a file that does not name just those, the order is its own. */
    default int[] positionsOf(List<Column> expected) {
        return hasHeader()
                ? Column.arrangement(columns(), expected)
                : TupleSet.firstSlots(columns().size());
    }

    /** The columns in the order of {@link #positionsOf}. One with no value and no declared type may hold anything. */
    default List<Column> columnsAs(List<Column> declared) {
        int[] order = positionsOf(declared);
        List<Column> found = columns();
        return IntStream.range(0, order.length)
                .mapToObj(i -> {
                    Column column = found.get(order[i]);
                    boolean typed = hasValues(order[i])
                            || (i < declared.size() && declared.get(i).type() != Type.ANY);
                    return typed ? column : new Column(column.name(), Type.ANY, column.nullable());
                })
                .toList();
    }

    static InputException empty(Input input) {
        return new InputException(
                Code.BAD_DATA, input.name() + " is empty", "give it at least a line with the names of its columns");
    }

    static void requireFewColumns(int count, Input input) {
        if (count > MOST_COLUMNS) {
            throw new InputException(
                    Code.BAD_DATA,
                    input.name() + " has more than the limit of " + MOST_COLUMNS + " columns",
                    "split the table");
        }
    }
}
