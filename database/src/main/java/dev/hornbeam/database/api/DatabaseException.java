package dev.hornbeam.database.api;

import dev.hornbeam.language.diagnostic.HornbeamException;
import java.util.function.Supplier;

/** Something that the caller can act on went wrong. The message names the place and the remedy. */
public final class DatabaseException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String code;

    private DatabaseException(HornbeamException cause) {
        super(cause.getMessage(), cause);
        this.code = cause.firstError().code().id();
    }

    /** A stable name for the kind of error, such as {@code unknown_predicate} or {@code time_limit}. */
    public String code() {
        return code;
    }

    static <T> T translating(Supplier<T> work) {
        try {
            return work.get();
        } catch (HornbeamException failure) {
            throw new DatabaseException(failure);
        }
    }
}
