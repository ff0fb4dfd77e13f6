package dev.hornbeam.formats.table;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import java.util.function.Supplier;

/** Errors that point at a line of a data file. */
public final class BadRow {
    private BadRow() {}

    public static InputException at(Input input, long line, String message, String remedy) {
        return new InputException(
                Code.BAD_DATA, place(input.name(), line, ""), message + " (line " + line + ")", remedy);
    }

    public static Span place(String file, long line, String text) {
        return new Span(new Source(file, text, (int) Math.min(line, Integer.MAX_VALUE)), 0, text.length());
    }

    /** Gives a row to {@code take}, and returns whether it was taken. If it was refused, the listener must set it aside. */
    public static boolean attempt(
            Runnable take, Input input, long line, String unit, Supplier<String> text, TableFile.Listener listener) {
        try {
            take.run();
            return true;
        } catch (InputException bad) {
            Diagnostic error = bad.firstError();
            String row = text.get();
            if (listener.reject(line, row, error.message())) {
                return false;
            }
            throw new InputException(
                    error.code(),
                    place(input.name(), line, row),
                    error.message() + " (" + unit + " " + line + ")",
                    error.remedy() + "; or set such rows aside with --rejects FILE");
        }
    }
}
