package dev.hornbeam.command.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.storage.file.Location;
import dev.hornbeam.storage.store.Store;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.function.Predicate;
import picocli.CommandLine.Option;

/** Keeps a command from writing over what it should not: a database, or a file that is not its own kind of output. */
public final class OutputFiles {
    @Option(
            names = "--overwrite",
            description = "Allow replacing a file that this command did not write, or writing in a database's folder.")
    boolean overwrite;

    private static final String MARK = "user:hornbeam.output";

    /** Writes the bytes of a file. */
    public interface Contents {
        void writeTo(OutputStream out) throws IOException;
    }

    /**
     * Throws unless the file may be written. Returns where it really is, with links followed.
     *
     * @param kind what the command writes, as in "a backup"
     * @param isOwnKind whether a file that is there holds such output
     */
    public Path require(Path file, String kind, Predicate<Path> isOwnKind) {
        if (isStream(file)) {
            return file;
        }
        Path real = requireOutsideDatabases(file);
        if (Files.isDirectory(real)) {
            throw new UsageException(file + " is a folder; name a file for " + kind);
        } else if (!overwrite && real.toFile().length() > 0 && !isOwnKind.test(real)) {
            throw new InputException(
                    Code.ALREADY_EXISTS,
                    file + " exists, and is not " + kind,
                    "choose another name, or give --overwrite to replace it; nothing was written");
        }
        return real;
    }

    /** The same for a path that replaces nothing. A database's own files are refused in any case. */
    public Path requireOutsideDatabases(Path path) {
        Path real = resolved(path);
        Path folder = real.getParent();
        if (folder == null || !Store.exists(folder)) {
            return real;
        }
        boolean isOwn = Location.isOwnFile(Texts.lower(String.valueOf(real.getFileName())));
        if (isOwn || !overwrite) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    path + " is " + (isOwn ? "a file" : "in the folder") + " of the database in " + folder,
                    "write outside that folder" + (isOwn ? "" : ", or give --overwrite") + "; nothing was written");
        }
        return real;
    }

    /** Writes a file that {@link #require} has allowed. It gets its name only when it is whole. */
    public static void write(Path file, Contents contents) {
        boolean isStream = isStream(file);
        Path draft = isStream
                ? file
                : file.resolveSibling(
                        "." + file.getFileName() + "." + ProcessHandle.current().pid() + ".part");
        try {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft), 1 << 16)) {
                contents.writeTo(out);
            }
            if (!isStream) {
                mark(draft);
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException failure) {
            throw FileProblems.unwritable(file, failure);
        } finally {
            if (!isStream) {
                draft.toFile().delete();
            }
        }
    }

    /** Nothing in rows says who wrote them, so their file gets an extended attribute with its size and time. */
    static void mark(Path file) {
        try {
            Files.setAttribute(file, MARK, stateOf(file));
        } catch (IOException | UnsupportedOperationException noAttributes) {
            // The next run may then ask for --overwrite.
        }
    }

    /** Whether a command wrote the file, and nobody has changed it since. */
    public static boolean isUntouched(Path file) {
        try {
            return Arrays.equals((byte[]) Files.getAttribute(file, MARK), stateOf(file));
        } catch (IOException | UnsupportedOperationException | IllegalArgumentException unmarked) {
            return false;
        }
    }

    private static byte[] stateOf(Path file) throws IOException {
        return (Files.size(file) + " " + Files.getLastModifiedTime(file)).getBytes(UTF_8);
    }

    /** Whether it is a device or a pipe, such as /dev/null, which writing does not replace. */
    public static boolean isStream(Path file) {
        return Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file);
    }

    private static Path resolved(Path path) {
        Path absolute = path.toAbsolutePath();
        Path above = absolute.getParent();
        try {
            return Files.exists(absolute) || above == null
                    ? absolute.toRealPath()
                    : resolved(above).resolve(absolute.getFileName()).normalize();
        } catch (IOException failure) {
            throw FileProblems.unwritable(path, failure);
        }
    }
}
