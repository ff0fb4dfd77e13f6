package dev.hornbeam.formats.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A CSV file in memory as columns of ids. A regular file is read in one pass on all cores, with no object for a row, and its
 * types come from its distinct fields. Any other is read by {@link CsvTable} row by row, and the two always agree.
 */
public record EncodedCsv(CsvTable table, Batch rows) implements TableFile {

    /** Empty at anything unusual or wrong, which the general reader then deals with or reports; and if the file would take more than so much memory. */
    public static Optional<EncodedCsv> quickly(
            Input input,
            ReadOptions options,
            List<Column> expected,
            Listener listener,
            Bulk bulk,
            Parallelism parallelism) {
        try {
            Encoding encoding = Encoding.presumed(input, options.encoding());
            CsvLayout layout = encoding.charset().equals(UTF_8) && options.nullText() == null
                    ? CsvLayout.of(input, encoding, options, Column.names(expected))
                            .orElse(null)
                    : null;
            if (layout == null || !layout.isRegular()) {
                return Optional.empty();
            }
            CsvTable table = new CsvTable(input, encoding, layout, listener);
            table.nameColumns(options, expected);
            return BlockReader.read(input, layout, parallelism, bulk.memoryBytes())
                    .flatMap(blocks -> new FieldValues(table, blocks, layout.syntax())
                            .encode(bulk.codings().get(), input.size()));
        } catch (IOException | InputException | ArithmeticException unusual) {
            return Optional.empty();
        }
    }

    @Override
    public List<Column> columns() {
        return table.columns();
    }

    @Override
    public boolean hasHeader() {
        return table.hasHeader();
    }

    @Override
    public boolean hasValues(int column) {
        return table.hasValues(column);
    }

    @Override
    public List<String> notes() {
        return table.notes();
    }

    @Override
    public long read(Consumer<List<Value>> sink) {
        return table.read(sink);
    }

    @Override
    public boolean readBatches(Consumer<Batch> batches) {
        batches.accept(rows);
        return true;
    }
}
