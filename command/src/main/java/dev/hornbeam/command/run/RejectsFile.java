package dev.hornbeam.command.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.formats.table.PrivateFiles;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;

/**
 * The bad rows of a load, as they were written. Nothing in them says who wrote the file, so it gets an extended attribute with its
 * size and time. A later load replaces it only while those hold, and so never a file in which someone has mended the rows.
 */
final class RejectsFile implements AutoCloseable {
    private static final String ATTRIBUTE = "hornbeam.rejects";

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
        this.file = outputs.require(name, "the untouched rejects of an earlier load", RejectsFile::isUntouched);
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
        try {
            Files.setAttribute(file, "user:" + ATTRIBUTE, stateOf(file));
        } catch (IOException | UnsupportedOperationException noAttributes) {
            // The next load then asks for --overwrite.
        }
    }

    private static boolean isUntouched(Path file) {
        try {
            return Arrays.equals((byte[]) Files.getAttribute(file, "user:" + ATTRIBUTE), stateOf(file));
        } catch (IOException | UnsupportedOperationException | IllegalArgumentException unmarked) {
            return false;
        }
    }

    private static byte[] stateOf(Path file) throws IOException {
        return (Files.size(file) + " " + Files.getLastModifiedTime(file)).getBytes(UTF_8);
    }
}
