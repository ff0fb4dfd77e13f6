package dev.hornbeam.storage.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * A CSV file in memory as columns of ids. A regular file is read in one pass on all cores, with no object for a row, and its
 * types come from its distinct fields. Any other is read by {@link CsvTable} row by row, and the two always agree.
 */
@SuppressWarnings("ArrayRecordComponent") // The columns are handed over, and never compared.
public record EncodedCsv(CsvTable table, int[][] columns, int size) {
    /** Empty if the file has no rows and no header. */
    public static Optional<EncodedCsv> read(
            Input input, CsvOptions options, List<Column> expected, CsvTable.Listener listener, Coding coding) {
        return quickly(input, options, expected, coding, Parallelism.allCores(), Long.MAX_VALUE)
                .or(() -> CsvTable.open(input, options, expected, listener).map(table -> rowByRow(table, coding)));
    }

    static EncodedCsv rowByRow(CsvTable table, Coding coding) {
        TableBuilder rows = new TableBuilder(table.columns().size(), Memory.UNCOUNTED);
        table.read(row -> rows.add(row, coding));
        Slice all = new Slice();
        rows.show(0, rows.size(), all);
        return new EncodedCsv(table, all.columns(), rows.size());
    }

    /** Empty at anything unusual or wrong, which the general reader then deals with or reports; and if the file would take more than so much memory. */
    public static Optional<EncodedCsv> quickly(
            Input input,
            CsvOptions options,
            List<Column> expected,
            Coding coding,
            Parallelism parallelism,
            long memoryBytes) {
        try {
            Encoding encoding = Encoding.presumed(input, options.encoding());
            Layout layout = encoding.charset().equals(UTF_8) && options.nullText() == null
                    ? Layout.of(input, encoding, options, Column.names(expected))
                            .orElse(null)
                    : null;
            if (layout == null || !layout.isRegular()) {
                return Optional.empty();
            }
            CsvTable table = new CsvTable(input, encoding, layout, CsvTable.Listener.SILENT);
            table.nameColumns(options, expected);
            return BlockReader.read(input, layout, parallelism, memoryBytes)
                    .flatMap(blocks ->
                            new FieldValues(table, blocks, layout.syntax().quotes()).encode(coding));
        } catch (IOException | InputException | ArithmeticException unusual) {
            return Optional.empty();
        }
    }
}
