package dev.hornbeam.storage.file;

import dev.hornbeam.language.diagnostic.StorageException;
import java.nio.ByteBuffer;

/** Where records are read from. */
public interface RecordSource {
    /** The key of the one record that is replaced by each commit. Every other is written once. */
    long HEAD = 0;

    /** Throws {@link StorageException} unless the record is there, and is as it was written. */
    ByteBuffer read(long key);
}
