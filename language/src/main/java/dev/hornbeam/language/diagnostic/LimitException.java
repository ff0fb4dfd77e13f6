package dev.hornbeam.language.diagnostic;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Work was stopped by a limit on size, time or memory, or was cancelled. */
public final class LimitException extends HornbeamException {
    private static final long serialVersionUID = 1L;

    public LimitException(Code code, @Nullable Span place, String message, String remedy) {
        super(List.of(new Diagnostic(code, place, message, remedy)), null);
    }
}
