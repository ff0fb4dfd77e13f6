package dev.hornbeam.souffle;

import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.souffle.lower.Lowering;
import dev.hornbeam.souffle.syntax.ElementParser;
import dev.hornbeam.souffle.syntax.Preprocessing;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads programs that are written for Soufflé. */
public final class SouffleProgram {
    private SouffleProgram() {}

    /** It opens no file: {@link Preprocessing} has put in any that the program includes. Its errors are in the result. */
    public static Lowering.Lowered read(Source source, Meter meter) {
        if (source.text().length() > Parser.MAX_LENGTH) {
            throw Parser.tooLong(source.name());
        }
        Source expanded = source;
        try {
            expanded = Preprocessing.of(List.of(source), Preprocessing.Setup.NO_FILES, meter);
            return Lowering.of(expanded, ElementParser.parse(expanded, meter), meter);
        } catch (InputException errors) {
            return new Lowering.Lowered(
                    new ParsedSource(expanded, List.of(), errors.diagnostics(), Set.of()), Map.of(), List.of());
        }
    }
}
