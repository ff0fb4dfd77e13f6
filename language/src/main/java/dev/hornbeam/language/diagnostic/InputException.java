package dev.hornbeam.language.diagnostic;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A mistake in the user's program, data or request. */
public final class InputException extends HornbeamException {
    private static final long serialVersionUID = 1L;

    public InputException(List<Diagnostic> diagnostics) {
        super(diagnostics, null);
    }

    public InputException(Code code, @Nullable Span place, String message, String remedy) {
        this(List.of(new Diagnostic(code, place, message, remedy)));
    }

    public InputException(Code code, String message, String remedy) {
        this(code, null, message, remedy);
    }

    /** The same failure, placed at {@code place} unless it has a place already. */
    public InputException at(Span place) {
        Diagnostic error = firstError();
        return error.place() != null ? this : new InputException(error.code(), place, error.message(), error.remedy());
    }
}
