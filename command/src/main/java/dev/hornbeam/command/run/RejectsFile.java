package dev.hornbeam.command.run;

import dev.hornbeam.formats.table.PrivateFiles;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;

/** The bad rows of a load, as they were written. A later load never replaces a file in which someone has mended them. */
final class RejectsFile implements AutoCloseable {

    final Path name;
    private final Path file;
    private final Writer rows;

    RejectsFile(Path name, OutputFiles outputs, Collection<Path> inputs) throws IOException {
        for (Path input : inputs) {
            if (Files.exists(name) && Files.exists(input) && Files.isSameFile(input, name)) {
                throw new UsageException("--rejects would overwrite " + input + ", which is being loaded");
            }
        }
        this.name = name;
        this.file = outputs.require(name, "the untouched rejects of an earlier load", OutputFiles::isUntouched);
        if (!OutputFiles.isStream(file)) {
            // Writing into the old file would also change any other name that it has.
            Files.deleteIfExists(file);
            PrivateFiles.createFile(file);
        }
        this.rows = Files.newBufferedWriter(file);
    }

    /** Each row is flushed, so that the load cannot commit without it having been kept. */
    void add(String row) throws IOException {
        rows.append(row).append('\n').flush();
    }

    @Override
    public void close() throws IOException {
        rows.close();
        OutputFiles.mark(file);
    }
}
