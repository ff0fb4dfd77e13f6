package dev.hornbeam.storage.file;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import java.io.EOFException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The errors that a database's file can cause. */
public final class FileFaults {
    /** The layout of a database. See docs/storage.md before changing it. */
    public static final int FORMAT_VERSION = 3;

    private FileFaults() {}

    public static StorageException damaged(String where, String symptom, @Nullable Throwable cause) {
        return new StorageException(
                Code.DATABASE_DAMAGED,
                "the database in " + where + " is damaged: " + symptom,
                "restore a backup into a new folder with hornbeam restore FILE --db FOLDER, or copy what is whole with hornbeam check --salvage FOLDER",
                cause);
    }

    public static StorageException newerFormat(String what, int version, int known) {
        return new StorageException(
                Code.NEWER_FORMAT,
                what + " has format version " + version + ", which is newer than the " + known
                        + " that this Hornbeam reads",
                "upgrade Hornbeam; nothing was changed",
                null);
    }

    /**
     * Whatever H2 throws that is not the fault of the disk or the heap, it throws because of what it has read. Under {@code -ea}
     * that includes its own assertions.
     */
    public static StorageException explain(String where, Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null && !(root instanceof StorageException)) {
            root = root.getCause();
        }
        if (root instanceof StorageException known) {
            return known;
        }
        if (root instanceof OutOfMemoryError) {
            return new StorageException(
                    Code.STORAGE_FAILURE,
                    "H2 ran out of memory",
                    "give Java more with HORNBEAM_JAVA_OPTS=-Xmx4g",
                    failure);
        } else if (root instanceof IOException && !(root instanceof EOFException)) {
            return new StorageException(
                    Code.STORAGE_FAILURE,
                    "the database in " + where + " could not be read or written: " + root.getMessage(),
                    "free some disk space or check the folder's permissions, and try again; what was committed is safe",
                    failure);
        }
        return damaged(where, "H2 cannot read it", failure);
    }
}
