package dev.hornbeam.command.output;

import dev.hornbeam.database.query.Result;
import dev.hornbeam.formats.parquet.ParquetWriter;
import dev.hornbeam.language.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** A result as a Parquet file. It streams, unless it has decimals or timestamps, whose types there depend on all rows. */
public final class ParquetOutput implements ResultWriter {
    @Override
    public void write(Result result, OutputStream out) throws IOException {
        List<List<Value>> all = ParquetWriter.needsAllRows(result.columns()) ? result.readAll() : null;
        ParquetWriter file = new ParquetWriter(result.columns(), all == null ? List.of() : all, out);
        for (List<Value> row : all == null ? List.<List<Value>>of() : all) {
            file.add(row);
        }
        while (all == null && result.next()) {
            file.add(result.row());
        }
        file.finish();
    }
}
