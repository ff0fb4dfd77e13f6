package dev.hornbeam.language.diagnostic;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A mistake in the user's program, data or request. */
public final class InputException extends HornbeamException {
    private static final long serialVersionUID = 1L;

    private final @Nullable String sqlState;
    private final @Nullable Breach breach;

    /**
     * What a program needs to know of a broken constraint. What does not apply is empty.
     *
     * @param detail in PostgreSQL's words, which client libraries parse
     */
    public record Breach(String table, String column, String constraint, String detail) implements Serializable {}

    public InputException(List<Diagnostic> diagnostics) {
        this(diagnostics, null, null);
    }

    private InputException(List<Diagnostic> diagnostics, @Nullable String sqlState, @Nullable Breach breach) {
        super(diagnostics, null);
        this.breach = breach;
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
                        List.of(new Diagnostic(error.code(), place, error.message(), error.remedy())),
                        sqlState,
                        breach);
    }

    /** The same failure, where PostgreSQL has a finer SQLState for it than its code implies. */
    public InputException inState(String state) {
        return new InputException(diagnostics(), state, breach);
    }

    public InputException breaching(Breach what) {
        return new InputException(diagnostics(), sqlState, what);
    }

    public Optional<Breach> breach() {
        return Optional.ofNullable(breach);
    }

    public Optional<String> sqlState() {
        return Optional.ofNullable(sqlState);
    }

    /** The same error, with the part of a request that it is in. */
    public InputException within(String part) {
        Diagnostic error = firstError();
        return new InputException(List.of(new Diagnostic(
                error.code(), error.place(), error.message() + " (" + part + ")", error.remedy(), error.notes())));
    }
}
