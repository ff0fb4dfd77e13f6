package dev.hornbeam.language.diagnostic;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** Renders diagnostics the way compilers do: place, message, the line with a caret, and a remedy. */
public final class DiagnosticText {
    private static final int CONTEXT_CHARS = 100;

    private DiagnosticText() {}

    public static String of(List<Diagnostic> diagnostics) {
        return diagnostics.stream().map(DiagnosticText::of).collect(joining("\n"));
    }

    public static String of(Diagnostic diagnostic) {
        StringBuilder out = new StringBuilder();
        Span place = diagnostic.place();
        if (place != null) {
            out.append(place).append(": ");
        }
        out.append(diagnostic.isWarning() ? "warning: " : "error: ").append(diagnostic.message());
        if (place != null) {
            excerpt(place, out);
        }
        for (Diagnostic.Note note : diagnostic.notes()) {
            out.append("\n  ").append(note.place()).append(": ").append(note.message());
        }
        if (!diagnostic.remedy().isEmpty()) {
            out.append("\n  help: ").append(diagnostic.remedy());
        }
        return out.toString();
    }

    private static void excerpt(Span place, StringBuilder out) {
        String text = place.source().text();
        int from = Math.max(place.source().lineStart(place.start()), place.start() - CONTEXT_CHARS);
        int to = place.start();
        while (to < text.length() && to < place.start() + CONTEXT_CHARS && "\r\n".indexOf(text.charAt(to)) < 0) {
            to++;
        }
        if (from == to) {
            return;
        }
        out.append("\n    ");
        // Control characters would move the caret, or the user's cursor.
        text.substring(from, to).chars().forEach(c -> out.append(Character.isISOControl(c) ? ' ' : (char) c));
        out.append("\n    ").append(" ".repeat(text.codePointCount(from, place.start())));
        out.append("^".repeat(Math.max(1, text.codePointCount(place.start(), Math.min(place.end(), to)))));
    }
}
