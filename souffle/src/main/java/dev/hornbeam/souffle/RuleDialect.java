package dev.hornbeam.souffle;

import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Parser;
import java.util.regex.Pattern;

/** The syntaxes in which rules may be written. */
public enum RuleDialect {
    HORNBEAM,
    SOUFFLE;

    /** Comments and texts of either dialect, and then what only Soufflé has. */
    private static final Pattern TELLTALE = Pattern.compile(
            "(?:%|//)[^\r\n]*+|/\\*(?s:.*?)(?:\\*/|\\z)|'[^'\r\n]*+'|\"[^\"\r\n]*+\"|(\\.decl\\s++[\\w?]|(?:\\.|#[ \t]*+)include\\s*+[\"<])");

    /** A program with a {@code .decl}, a {@code .include} or a {@code #include} is Soufflé's. */
    public static RuleDialect of(Source source) {
        String text = source.text();
        return (text.contains(".decl") || text.contains("include"))
                        && TELLTALE.matcher(text).results().anyMatch(found -> found.start(1) >= 0)
                ? SOUFFLE
                : HORNBEAM;
    }

    /** Reads rules in whichever dialect they are. It opens no file. */
    public static ParsedSource parse(Source source, Meter meter) {
        return of(source) == HORNBEAM
                ? Parser.program(source, meter)
                : SouffleProgram.read(source, meter).parsed();
    }
}
