package dev.hornbeam.language.diagnostic;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The disk, the database file or the network failed. */
public final class StorageException extends HornbeamException {
    private static final long serialVersionUID = 1L;

    public StorageException(Code code, String message, String remedy, @Nullable Throwable cause) {
        super(List.of(new Diagnostic(code, null, message, remedy)), cause);
    }
}
