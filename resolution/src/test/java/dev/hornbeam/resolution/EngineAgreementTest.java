package dev.hornbeam.resolution;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.testing.Programs;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** On function-free programs the provers and the database must agree. */
@Tag("slow")
class EngineAgreementTest {
    private int compared;

    /** Stored rows bind every variable, so that each call of p or q is ground, as a greatest fixpoint needs. */
    private static String program(Random random) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < 7; i++) {
            text.append(i < 4 ? "e(" : "f(")
                    .append(random.nextInt(4))
                    .append(", ")
                    .append(random.nextInt(4))
                    .append("). ");
        }
        List<String> bodies = List.of(
                "e(X, Y)",
                "f(Y, X)",
                "e(X, Y), p(Y, X)",
                "e(X, Z), f(Z, Y), q(Z, Y)",
                "f(X, Y), e(Y, Z), p(Y, Z), q(X, Y)",
                "e(X, Y), e(Y, Z), p(Y, Z)",
                "e(X, Y), e(Y, Z), q(Y, Z)");
        for (String head : List.of("p", "p", "q", "q")) {
            text.append(head)
                    .append("(X, Y) :- ")
                    .append(bodies.get(random.nextInt(bodies.size())))
                    .append(".\n");
        }
        return text + "?- p(X, Y).";
    }

    private static List<String> engine(String text) {
        CheckedProgram program = Programs.check(text);
        return Answers.of(
                        Planner.plan(program, program.queries().get(0), Planner.Options.STANDARD, Statistics.NO_TABLES),
                        Facts.of(Map.of(), new Dictionary(Memory.UNCOUNTED)),
                        new Budget(Limits.standard()))
                .toList()
                .stream()
                .map(row -> "X = " + row.get(0) + ", Y = " + row.get(1))
                .toList();
    }

    @Test
    void coSldGivesTheGreatestFixpoint() {
        for (int seed = 0; seed < 400; seed++) {
            String text = ":- coinductive p/2, q/2. " + program(new Random(seed * 0x9E3779B97F4A7C15L));
            Proving run = Proving.of(Method.CO_SLD, text, proving -> proving.maxSteps = 1_000_000);
            assertThat(run.finished()).as(text).isTrue();
            assertThat(run.answers).as(text).containsExactlyInAnyOrderElementsOf(engine(text));
            compared += run.answers.size()
                            > engine(text.substring(text.indexOf("e("))).size()
                    ? 1
                    : 0;
        }
        assertThat(compared).as("programs whose two fixpoints differ").isGreaterThan(40);
    }

    @ParameterizedTest
    @EnumSource(names = {"SLD", "STRUCTURAL", "GOAL_TERMINATION", "COALP"})
    void aSearchThatFinishesWithoutAWarningGivesTheLeast(Method method) {
        for (int seed = 0; seed < 400; seed++) {
            String text = program(new Random(seed * 0x9E3779B97F4A7C15L));
            Method.History history = List.of(Method.History.values()).get(seed % 4);
            Proving run = Proving.of(method, text, proving -> {
                proving.maxSteps = 500;
                proving.history = history;
            });
            List<String> whole = run.answers.stream()
                    .filter(answer -> !answer.contains("so far"))
                    .toList();
            assertThat(whole).as(text).isSubsetOf(engine(text));
            if (run.finished() && !run.report.mayHaveLostAnswers() && whole.equals(run.answers)) {
                assertThat(whole).as(text).containsExactlyInAnyOrderElementsOf(engine(text));
                compared++;
            }
        }
        assertThat(compared).isGreaterThan(method == Method.COALP ? 20 : 100);
    }
}
