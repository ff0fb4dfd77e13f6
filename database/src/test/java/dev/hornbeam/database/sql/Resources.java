package dev.hornbeam.database.sql;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The files of src/test/resources. */
final class Resources {
    private Resources() {}

    static String text(String name) {
        try {
            return Files.readString(Path.of("src/test/resources", name));
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
