package dev.hornbeam.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.engine.proof.Outline;
import dev.hornbeam.engine.proof.Why;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.testing.Installed;
import dev.hornbeam.language.testing.NaiveEvaluator;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.transform.NormalForm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class AcyclicPropertiesTest {
    private static final String QUERIES =
            "?- p(X). ?- q(X). ?- link(X, Y). ?- s(X, V). ?- b(X, V, Y, N). ?- p(7). ?- s(6, V). ?- v(X, 0).";

    private static String program(long seed, boolean mayBeCyclic) {
        Random random = new Random(new Random(seed).nextLong());
        return RandomAcyclicPrograms.declared(
                RandomAcyclicPrograms.facts(random, mayBeCyclic) + RandomAcyclicPrograms.rules(random, true) + QUERIES);
    }

    private static List<List<String>> answers(CheckedProgram program, Strategy strategy) {
        return program.queries().stream()
                .map(query -> Programs.lines(
                        Runs.start(program, query, strategy, Set.of()).toList()))
                .toList();
    }

    private static List<List<String>> expected(CheckedProgram program) {
        return NaiveEvaluator.answers(program).stream().map(Programs::lines).toList();
    }

    private static List<List<String>> withoutVerdicts(List<List<String>> answers) {
        return answers.stream()
                .map(rows -> rows.stream()
                        .filter(row -> !row.equals("false"))
                        .map(row -> row.replace("true", ""))
                        .toList())
                .toList();
    }

    @Test
    void everyStrategyAndTheNormalFormAgreeWithTheNaiveEvaluator() {
        long settled = RandomPrograms.seeds(150)
                .filter(seed -> {
                    String text = program(seed, false);
                    CheckedProgram program = Programs.check(text);
                    for (Strategy strategy : Strategy.values()) {
                        assertThat(withoutVerdicts(answers(program, strategy)))
                                .as("%s on%n%s", strategy, text)
                                .isEqualTo(expected(program));
                    }
                    String printed = new NormalForm(program, Set.of()).print(false, table -> List.of());
                    assertThat(withoutVerdicts(answers(Programs.check(printed), Strategy.AUTO)))
                            .as("%s%n%s", text, printed)
                            .isEqualTo(expected(program));
                    return Runs.plan(program, Strategy.AUTO).groups().stream()
                            .anyMatch(group -> group.method() == Group.Method.SETTLING);
                })
                .count();
        assertThat(settled).isGreaterThan(RandomPrograms.seeds(150).count() / 3);
    }

    @Test
    void dataThatMayBeCyclicGivesTheRightAnswersOrNamesACycle() {
        Map<Boolean, Long> refused = RandomPrograms.seeds(150)
                .mapToObj(seed -> {
                    String text = program(seed, true);
                    CheckedProgram program = Programs.check(text);
                    try {
                        assertThat(withoutVerdicts(answers(program, Strategy.AUTO)))
                                .as(text)
                                .isEqualTo(expected(program));
                        return false;
                    } catch (InputException cycle) {
                        assertThat(cycle.firstError().message())
                                .as(text)
                                .matches("these rules are declared acyclic, but (\\S+\\(.*?\\)) depends on .*\\1");
                        return true;
                    }
                })
                .collect(Collectors.groupingBy(each -> each, Collectors.counting()));
        assertThat(refused).containsKeys(true, false);
    }

    @Test
    void whyProvesWhatHoldsAndNothingElse() {
        RandomPrograms.seeds(60).forEach(seed -> {
            String text = program(seed, false);
            CheckedProgram program = Programs.check(text);
            List<List<String>> expected = expected(program);
            for (Query query : program.queries()) {
                Outline outline = Why.of(program, query, Runs.NO_TABLES, new Budget(Limits.standard()));
                assertThat(outline.holds())
                        .as("%s in%n%s", query.text(), text)
                        .isNotEqualTo(
                                expected.get(program.queries().indexOf(query)).isEmpty());
            }
        });
    }

    @Test
    void negationHasClingosOneStableModel(@TempDir Path folder) throws IOException, InterruptedException {
        Path clingo = Installed.program("clingo", Stream.empty());
        for (long seed : RandomPrograms.seeds(100).toArray()) {
            Random random = new Random(new Random(seed).nextLong());
            String text = RandomAcyclicPrograms.facts(random, false) + RandomAcyclicPrograms.rules(random, false);
            Path file = Files.writeString(folder.resolve("program.lp"), text + "#show p/1.");
            Process process = new ProcessBuilder(clingo.toString(), "-V0", "-Wnone", file.toString(), "0").start();
            List<String> output = new String(process.getInputStream().readAllBytes(), UTF_8)
                    .lines()
                    .toList();
            process.waitFor();
            assertThat(output).as(text).hasSize(2).endsWith("SATISFIABLE");
            assertThat(Runs.lines(RandomAcyclicPrograms.declared(text) + "?- p(X).", Strategy.AUTO))
                    .as(text)
                    .containsExactlyInAnyOrderElementsOf(Pattern.compile("[0-9]+")
                            .matcher(output.get(0))
                            .results()
                            .map(MatchResult::group)
                            .toList());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 100_000})
    void theWorkOfARollUpGrowsWithItsEdges(int fanOut) {
        assertThat(stepsOfRollUp(fanOut, 100_000)).isLessThan(5 * stepsOfRollUp(fanOut, 25_000));
    }

    private static long stepsOfRollUp(int fanOut, int edges) {
        RowStream answers = Runs.onTable(
                ":- acyclic size/2. size(X, 1) :- e(_, X). size(P, sum(N)) :- e(P, C), size(C, N). ?- size(0, N).",
                Strategy.AUTO,
                edges,
                i -> new int[] {i / fanOut, i + 1});
        assertThat(Programs.lines(answers.toList())).containsExactly(Integer.toString(edges));
        return answers.stats().get("join_steps");
    }
}
