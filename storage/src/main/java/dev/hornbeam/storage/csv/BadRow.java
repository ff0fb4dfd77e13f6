package dev.hornbeam.storage.csv;

import dev.hornbeam.transform.diagnostic.Code;
import dev.hornbeam.transform.diagnostic.InputException;
import dev.hornbeam.transform.diagnostic.Source;
import dev.hornbeam.transform.diagnostic.Span;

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
