package dev.hornbeam.language.diagnostic;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A failure that the user can act on. Any other exception is a bug. */
public abstract sealed class HornbeamException extends RuntimeException
        permits InputException, LimitException, StorageException {
    private static final long serialVersionUID = 1L;

    private final transient List<Diagnostic> diagnostics;

    HornbeamException(List<Diagnostic> diagnostics, @Nullable Throwable cause) {
        super(null, cause);
        this.diagnostics = List.copyOf(diagnostics);
    }

    /** Everything found, warnings included, in the order of the source. */
    public List<Diagnostic> diagnostics() {
        return diagnostics;
    }

    public Diagnostic firstError() {
        return diagnostics.stream()
                .filter(found -> !found.isWarning())
                .findFirst()
                .orElseThrow();
    }

    @Override
    public String getMessage() {
        return DiagnosticText.of(diagnostics);
    }
}
