package dev.hornbeam.command.output;

import dev.hornbeam.database.query.Result;
import java.io.IOException;
import java.io.OutputStream;

/** Writes a result as its rows come. */
public interface ResultWriter {
    void write(Result result, OutputStream out) throws IOException;
}
