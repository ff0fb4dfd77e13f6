package dev.hornbeam.souffle.syntax;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;

/** What Soufflé has and Hornbeam lacks, each by its name. */
public final class Refusals {
    private Refusals() {}

    public static InputException writtenInC(String what, Span place) {
        return of(
                what + " is written in C, and Hornbeam runs no such code",
                place,
                "write it with the built-in functors, or as a relation");
    }

    static InputException dependsOnRounds(String what, Span place) {
        return of(
                what + " is not supported: its result depends on the rounds in which Soufflé derives rows",
                place,
                "count or bound the steps in a column of the relation");
    }

    public static InputException of(String message, Span place, String remedy) {
        return new InputException(Code.NOT_SUPPORTED, place, message, remedy);
    }
}
