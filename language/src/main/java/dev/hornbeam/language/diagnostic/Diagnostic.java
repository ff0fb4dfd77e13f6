package dev.hornbeam.language.diagnostic;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One thing to tell the user: what is wrong, where, and what to do about it. */
public record Diagnostic(Code code, @Nullable Span place, String message, String remedy, List<Note> notes) {
    /** A further place that explains the diagnostic. */
    public record Note(Span place, String message) {}

    /** Warnings that a rule may not say what its author meant. */
    private static final Set<Code> DOUBTS = Set.of(
            Code.SINGLETON_VARIABLE,
            Code.NEVER_MATCHES,
            Code.MAY_NOT_END,
            Code.NOT_MONOTONE,
            Code.SEPARATE_TOTALS,
            Code.LOWER_CASE_VARIABLE,
            Code.UNCLEAR_TEST,
            Code.MAY_NOT_COMPARE);

    private static final Set<Code> OTHER_WARNINGS = Set.of(Code.NEVER_COMPARES, Code.NO_TABLE, Code.NOT_KEPT);

    public Diagnostic(Code code, @Nullable Span place, String message, String remedy) {
        this(code, place, message, remedy, List.of());
    }

    public Diagnostic withNote(Span where, String text) {
        List<Note> more = new ArrayList<>(notes);
        more.add(new Note(where, text));
        return new Diagnostic(code, place, message, remedy, List.copyOf(more));
    }

    public Diagnostic as(Code other) {
        return new Diagnostic(other, place, message, remedy, notes);
    }

    public boolean isWarning() {
        return isDoubt() || OTHER_WARNINGS.contains(code);
    }

    public boolean isDoubt() {
        return DOUBTS.contains(code);
    }
}
