package dev.hornbeam.storage.csv;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;

/** Errors that point at a line of a data file. */
public final class BadRow {
    private BadRow() {}

    static InputException at(Input input, long line, String message, String remedy) {
        return new InputException(
                Code.BAD_DATA, place(input.name(), line, ""), message + " (line " + line + ")", remedy);
    }

    static Span place(String file, long line, String text) {
        return new Span(new Source(file, text, (int) Math.min(line, Integer.MAX_VALUE)), 0, text.length());
    }
}
