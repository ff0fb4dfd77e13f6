package dev.hornbeam.server.postgresql;

import dev.hornbeam.database.jdbc.SqlStateTable;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.sql.type.Dialect;
import java.util.LinkedHashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An error as the protocol tells it. A fatal one ends the connection. */
final class Fault extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final Logger LOG = LoggerFactory.getLogger(Fault.class);

    final boolean isFatal;
    /** By the letters that the protocol gives them. */
    final transient Map<Character, String> fields = new LinkedHashMap<>();

    private Fault(boolean isFatal, String state, String message, String hint) {
        super(message, null, false, false);
        this.isFatal = isFatal;
        with('S', isFatal ? "FATAL" : "ERROR")
                .with('V', isFatal ? "FATAL" : "ERROR")
                .with('C', state)
                .with('M', message)
                .with('H', hint);
    }

    static Fault error(String state, String message, String hint) {
        return new Fault(false, state, message, hint);
    }

    static Fault fatal(String state, String message, String hint) {
        return new Fault(true, state, message, hint);
    }

    static Fault malformed(String problem) {
        return error("08P01", problem, "the client does not keep to PostgreSQL's protocol");
    }

    static Fault shuttingDown() {
        return fatal("57P01", "the server is shutting down", "connect again when it is back");
    }

    /** {@code query} is the text that the client sent. */
    static Fault of(Throwable failure, String query) {
        if (failure instanceof Fault fault) {
            return fault;
        } else if (failure instanceof OutOfMemoryError) {
            return of(Budget.outOfMemory(), query);
        } else if (!(failure instanceof HornbeamException)) {
            LOG.error("a statement failed", failure);
            return error("XX000", "an internal error occurred; the server's log has the details", "");
        }
        HornbeamException known = (HornbeamException) failure;
        Diagnostic error = known.firstError();
        Fault fault = error(SqlStateTable.of(known, Dialect.POSTGRESQL), error.message(), error.remedy());
        Span place = error.place();
        int start = place == null || place.source().text().isEmpty()
                ? -1
                : query.indexOf(place.source().text());
        if (place != null && start >= 0) {
            fault.with('P', Integer.toString(query.codePointCount(0, start + place.start()) + 1));
        }
        boolean tellsMore = (place != null && start < 0)
                || known.diagnostics().size() > 1
                || !error.notes().isEmpty();
        fault.with('D', tellsMore ? known.getMessage() : "");
        if (known instanceof InputException input) {
            input.breach()
                    .ifPresent(breach -> fault.with('t', breach.table())
                            .with('c', breach.column())
                            .with('n', breach.constraint())
                            .with('D', breach.detail()));
        }
        return fault;
    }

    Fault asFatal() {
        Fault fatal = new Fault(true, "", "", "");
        fields.forEach(fatal.fields::putIfAbsent);
        return fatal;
    }

    Fault with(char field, String value) {
        if (!value.isEmpty()) {
            fields.put(field, value);
        }
        return this;
    }
}
