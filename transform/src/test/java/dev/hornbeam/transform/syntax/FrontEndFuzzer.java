package dev.hornbeam.transform.syntax;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.transform.check.CheckedProgram;
import dev.hornbeam.transform.diagnostic.DiagnosticText;
import dev.hornbeam.transform.diagnostic.HornbeamException;
import dev.hornbeam.transform.plan.Planner;
import dev.hornbeam.transform.plan.Strategy;
import dev.hornbeam.transform.testing.Programs;
import java.util.Set;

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
            program.queries().forEach(query -> Planner.plan(program, query, Strategy.AUTO, Set.of()));
            return true;
        } catch (HornbeamException refused) {
            if (!refused.getMessage().contains(refused.firstError().message())) {
                throw new AssertionError("the message lacks its first error", refused);
            }
            return false;
        }
    }
}
