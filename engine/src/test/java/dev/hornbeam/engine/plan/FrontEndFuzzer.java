package dev.hornbeam.engine.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.diagnostic.DiagnosticText;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.testing.Programs;

/** A Jazzer target: any text must give a plan or diagnostics. docs/architecture.md says how to run it. */
public final class FrontEndFuzzer {
    private FrontEndFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        accepts(new String(input, UTF_8));
    }

    static boolean accepts(String text) {
        try {
            CheckedProgram program = Programs.check(text);
            DiagnosticText.of(program.warnings());
            program.queries()
                    .forEach(query -> Planner.plan(program, query, Planner.Options.STANDARD, Statistics.NO_TABLES));
            return true;
        } catch (HornbeamException refused) {
            if (!refused.getMessage().contains(refused.firstError().message())) {
                throw new AssertionError("the message lacks its first error", refused);
            }
            return false;
        }
    }
}
