package dev.hornbeam.storage.csv;

import dev.hornbeam.storage.FileProblems;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Bytes that can be read more than once: a file, or a stream that has been copied to one. Gzip is undone. */
public final class Input implements AutoCloseable {
    private static final int BUFFER = 1 << 16;

    private final String name;
    private final Path file;
    private final boolean temporary;
    private final @Nullable Charset charset;

    private Input(String name, Path file, boolean temporary) {
        this(name, file, temporary, null);
    }

    private Input(String name, Path file, boolean temporary, @Nullable Charset charset) {
        this.charset = charset;
        this.name = name;
        this.file = file;
        this.temporary = temporary;
    }

    public static Input of(Path file) {
        if (Files.isRegularFile(file)) {
            return new Input(file.toString(), file, false);
        }
        try (InputStream once = Files.newInputStream(file)) {
            return copyOf(file.toString(), once);
        } catch (IOException failure) {
            throw FileProblems.unreadable(file, failure);
        }
    }

    public static Input copyOf(String name, InputStream stream) throws IOException {
        Path copy = Files.createTempFile("hornbeam-", ".input");
        try (OutputStream out = Files.newOutputStream(copy)) {
            stream.transferTo(out);
            return new Input(name, copy, true);
        } catch (IOException | RuntimeException failure) {
            Files.deleteIfExists(copy);
            throw failure;
        }
    }

    /** The same bytes, with the name and the character set that their sender gives them. This input still owns them. */
    public Input called(String other, @Nullable Charset declared) {
        return new Input(other, file, false, declared);
    }

    @Nullable
    Charset declaredCharset() {
        return charset;
    }

    public String name() {
        return name;
    }

    /** The file as it lies on the disk, compressed or not. */
    public Path file() {
        return file;
    }

    public InputStream open() throws IOException {
        InputStream in = new BufferedInputStream(Files.newInputStream(file), BUFFER);
        try {
            in.mark(2);
            boolean gzip = in.read() == 0x1F && in.read() == 0x8B;
            in.reset();
            return gzip ? new BufferedInputStream(new GZIPInputStream(in, BUFFER), BUFFER) : in;
        } catch (IOException failure) {
            in.close();
            throw failure;
        }
    }

    @Override
    public void close() {
        try {
            if (temporary) {
                Files.deleteIfExists(file);
            }
        } catch (IOException stays) {
            // It lies among the system's temporary files, which are cleared in time.
        }
    }
}
