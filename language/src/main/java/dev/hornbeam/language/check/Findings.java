package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects the diagnostics of one check, each once. */
final class Findings {
    private static final int MAX_OF_A_SEVERITY = 100;

    private final List<Source> sources;
    private final Set<Source> trusted = new HashSet<>();
    private final Set<Diagnostic> errors = new LinkedHashSet<>();
    private final Set<Diagnostic> warnings = new LinkedHashSet<>();

    Findings(List<Source> sources) {
        this.sources = sources;
    }

    /** A front end that checks types has made the rules of this source, so their form says nothing of what their author meant. */
    void trust(Source source) {
        trusted.add(source);
    }

    void add(Diagnostic diagnostic) {
        if (diagnostic.isDoubt()
                && diagnostic.place() != null
                && trusted.contains(diagnostic.place().source())) {
            return;
        }
        Set<Diagnostic> kind = diagnostic.isWarning() ? warnings : errors;
        if (kind.size() < MAX_OF_A_SEVERITY) {
            kind.add(diagnostic);
        }
    }

    void add(Code code, Span place, String message, String remedy) {
        add(new Diagnostic(code, place, message, remedy));
    }

    /** Runs one piece of the check, and notes the error that ends it. Returns whether there was none. */
    boolean attempt(Runnable piece) {
        try {
            piece.run();
            return true;
        } catch (InputException error) {
            error.diagnostics().forEach(this::add);
            return false;
        }
    }

    boolean hasErrors() {
        return !errors.isEmpty();
    }

    /** Throws if there are errors, and else returns the warnings. */
    List<Diagnostic> conclude() {
        if (hasErrors()) {
            throw new InputException(inSourceOrder(errors));
        }
        return inSourceOrder(warnings);
    }

    private List<Diagnostic> inSourceOrder(Set<Diagnostic> found) {
        Comparator<Span> byPlace = Comparator.comparing((Span span) -> sources.indexOf(span.source()))
                .thenComparing(Span::start);
        return found.stream()
                .sorted(Comparator.comparing(Diagnostic::place, Comparator.nullsLast(byPlace)))
                .toList();
    }
}
