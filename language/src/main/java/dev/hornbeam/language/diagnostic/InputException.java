package dev.hornbeam.language.diagnostic;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A mistake in the user's program, data or request. */
public final class InputException extends HornbeamException {
    private static final long serialVersionUID = 1L;

    private final @Nullable String sqlState;

    public InputException(List<Diagnostic> diagnostics) {
        this(diagnostics, null);
    }

    private InputException(List<Diagnostic> diagnostics, @Nullable String sqlState) {
        super(diagnostics, null);
        this.sqlState = sqlState;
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
        return error.place() != null
                ? this
                : new InputException(
                        List.of(new Diagnostic(error.code(), place, error.message(), error.remedy())), sqlState);
    }

    /** The same failure, where PostgreSQL has a finer SQLState for it than its code implies. */
    public InputException inState(String state) {
        return new InputException(diagnostics(), state);
    }

    public Optional<String> sqlState() {
        return Optional.ofNullable(sqlState);
    }
}
