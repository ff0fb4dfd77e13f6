package dev.hornbeam.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.testing.NaiveEvaluator;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.language.testing.RandomPrograms.Dialect;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.transform.NormalForm;
import dev.hornbeam.transform.Pass;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Holds every strategy, with and without the passes, to the naive evaluator. */
@Tag("slow")
class StrategyPropertiesTest {
    /** The characters of the largest normal form that is run. */
    private static final int LONGEST_RUN = 20_000;

    @ParameterizedTest
    @EnumSource
    void everyStrategyAgreesWithTheNaiveEvaluator(Dialect dialect) {
        Set<Group.Method> methods = EnumSet.noneOf(Group.Method.class);
        long withAnswers = RandomPrograms.seeds(300)
                .filter(seed -> {
                    RandomPrograms random = RandomPrograms.valid(seed, dialect);
                    List<Set<List<Value>>> expected = NaiveEvaluator.answers(Programs.check(random.text()));
                    for (String text : List.of(random.text(), random.shuffledText())) {
                        CheckedProgram program = Programs.check(text);
                        for (Strategy strategy : Strategy.values()) {
                            assertAnswers(program, strategy, Set.of(), expected, seed, text);
                        }
                        assertAnswers(program, Strategy.GOAL, EnumSet.allOf(Pass.class), expected, seed, text);
                        assertAnswers(
                                program,
                                Strategy.GOAL,
                                Set.of(List.of(Pass.values()).get((int) (seed % Pass.values().length))),
                                expected,
                                seed,
                                text);
                        Runs.plan(program, Strategy.AUTO).groups().forEach(group -> methods.add(group.method()));
                    }
                    return expected.stream().anyMatch(rows -> rows.size() > 1);
                })
                .count();
        assertThat(withAnswers).isGreaterThan(RandomPrograms.seeds(300).count() / 4);
        assertThat(methods)
                .containsAll(
                        dialect == Dialect.FULL
                                ? EnumSet.complementOf(EnumSet.of(Group.Method.SETTLING))
                                : Set.of(Group.Method.GOAL_TERMINATION, Group.Method.SEMI_NAIVE));
    }

    @ParameterizedTest
    @EnumSource
    void thePrintedNormalFormRunsAndGivesTheSameAnswers(Dialect dialect) {
        long tooLarge = 0;
        for (long seed : RandomPrograms.seeds(200).toArray()) {
            String text = RandomPrograms.valid(seed, dialect).text();
            CheckedProgram program = Programs.check(text);
            String printed = new NormalForm(program, Set.of()).print(false, table -> List.of());
            String both = text + "\n\n" + printed;
            CheckedProgram reread = explained(seed, both, () -> Programs.check(printed));
            if (printed.length() < LONGEST_RUN) {
                assertAnswers(
                        reread,
                        List.of(Strategy.values()).get((int) (seed % 3)),
                        Set.of(),
                        NaiveEvaluator.answers(program),
                        seed,
                        both);
            } else {
                tooLarge++;
            }
        }
        assertThat(tooLarge)
                .as("normal forms that were checked but not run")
                .isLessThan(RandomPrograms.seeds(200).count() / 10);
    }

    private static void assertAnswers(
            CheckedProgram program,
            Strategy strategy,
            Set<Pass> skipped,
            List<Set<List<Value>>> expected,
            long seed,
            String text) {
        for (int i = 0; i < expected.size(); i++) {
            Query query = program.queries().get(i);
            List<List<Value>> rows = explained(
                    seed,
                    text,
                    () -> Runs.start(program, query, strategy, skipped).toList());
            Set<List<Value>> right = query.variables().isEmpty()
                    ? Set.of(List.of(new Value.Bool(!expected.get(i).isEmpty())))
                    : expected.get(i);
            if (rows.size() != right.size() || !right.equals(Set.copyOf(rows))) {
                assertThat(rows)
                        .as("seed %d, %s without %s, ?- %s%n%s", seed, strategy, skipped, query.text(), text)
                        .containsExactlyInAnyOrderElementsOf(right);
            }
        }
    }

    private static <T> T explained(long seed, String text, Supplier<T> work) {
        try {
            return work.get();
        } catch (RuntimeException failure) {
            throw new AssertionError("seed " + seed + "\n" + text, failure);
        }
    }
}
