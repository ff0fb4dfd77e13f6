package dev.hornbeam.spark.eval;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.testing.NaiveEvaluator;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.language.testing.RandomPrograms.Dialect;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.spark.cli.Spark;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds Spark to the naive evaluator, with settings that send even tiny relations down each path. */
class SparkPropertiesTest {
    private static final List<Tuning> TUNINGS = List.of(new Tuning(2, 1000, 1000), new Tuning(3, 0, 0));

    private final SparkSession spark = Spark.session();
    private final Map<String, Long> paths = new HashMap<>();

    private void check(String text, Tuning tuning, Strategy strategy) {
        CheckedProgram program = Programs.check(text);
        List<Set<List<Value>>> expected = NaiveEvaluator.answers(program);
        for (int i = 0; i < expected.size(); i++) {
            Query query = program.queries().get(i);
            try (SparkAnswers answers = new SparkAnswers(
                    SparkAnswers.plan(program, query, strategy, Set.of(), table -> null),
                    table -> null,
                    spark,
                    tuning,
                    new Budget(Limits.standard()),
                    round -> {})) {
                assertThat(answers.toList())
                        .as("%s, %s, ?- %s%n%s", tuning, strategy, query.text(), text)
                        .containsExactlyInAnyOrderElementsOf(
                                query.variables().isEmpty()
                                        ? Set.of(List.of(
                                                new Value.Bool(!expected.get(i).isEmpty())))
                                        : expected.get(i));
                paths.putAll(answers.stats());
            } catch (RuntimeException failure) {
                throw new AssertionError(text, failure);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void randomPrograms(Dialect dialect) {
        RandomPrograms.seeds(4)
                .forEach(seed -> check(
                        RandomPrograms.valid(seed, dialect).text(),
                        TUNINGS.get((int) (seed % 2)),
                        List.of(Strategy.values()).get((int) (seed % 3))));
        assertThat(paths).containsKeys("broadcast_joins", "shuffle_joins");
    }

    @Test
    void randomGraphsUnderEachFormOfClosure() {
        List<String> steps =
                List.of("p(X, Z), e(Z, Y)", "e(X, Z), p(Z, Y)", "p(X, Z), p(Z, Y)", "p(X, Z), e(Z, Y), not e(Y, 0)");
        RandomPrograms.seeds(steps.size()).forEach(seed -> {
            Random random = new Random(seed);
            String edges = Stream.generate(() -> "e(" + random.nextInt(7) + ", "
                            + (random.nextInt(8) == 0 ? "null" : random.nextInt(7)) + "). ")
                    .limit(12)
                    .collect(joining());
            String rules = edges + "p(X, Y) :- e(X, Y) ; " + steps.get((int) (seed % steps.size())) + ". ?- p(X, Y). ";
            check(rules, TUNINGS.get(0), Strategy.AUTO);
            check(rules + "?- e(1, X), p(X, Y).", TUNINGS.get(1), Strategy.AUTO);
        });
        assertThat(paths).containsKeys("closures_in_tasks", "joins_in_place", "index_joins");
    }

    /** Rules alone decide this rewrite, so it can be tried on far more programs than Spark has time for. */
    @Test
    void goalsAsRowsGiveTheSameAnswers() {
        long rewritten = RandomPrograms.seeds(3000)
                .filter(seed -> {
                    CheckedProgram program = Programs.check(
                            RandomPrograms.valid(seed, Dialect.HORN).text());
                    Plan plan = Planner.plan(
                            program,
                            program.queries().get(0),
                            new Planner.Options(Strategy.GOAL, Set.of()),
                            Statistics.NO_TABLES);
                    List<Group> groups = plan.groups().stream()
                            .map(group -> TailCalls.apply(group.rules())
                                    .map(rules -> group.with(Group.Method.MAGIC_SETS, "")
                                            .with(rules))
                                    .orElse(group))
                            .toList();
                    assertThat(rows(Planner.withGroups(plan, groups, Statistics.NO_TABLES)))
                            .as("seed %d", seed)
                            .containsExactlyInAnyOrderElementsOf(
                                    plan.query().variables().isEmpty()
                                            ? Set.of(List.of(new Value.Bool(!NaiveEvaluator.answers(program)
                                                    .get(0)
                                                    .isEmpty())))
                                            : NaiveEvaluator.answers(program).get(0));
                    return !groups.equals(plan.groups());
                })
                .count();
        assertThat(rewritten).isGreaterThan(RandomPrograms.seeds(3000).count() / 30);
    }

    private static List<List<Value>> rows(Plan plan) {
        return Answers.of(plan, Facts.of(Map.of(), new Dictionary(Memory.UNCOUNTED)), new Budget(Limits.standard()))
                .toList();
    }

    /** Enough keys to give every task a share, in programs that split by another column, by two strata, and under an aggregate. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "p(T, X, Y) :- e(T, X, Y) ; p(T, X, Z), e(T, Z, Y), Y != 3. ?- p(T, X, Y).",
                "p(X, Y) :- e(_, X, Y) ; e(_, X, Z), p(Z, Y). q(X, Y) :- p(X, Y), not e(0, X, Y). ?- q(X, Y).",
                "d(X, Y, min(W)) :- e(W, X, Y). d(X, Y, min(S)) :- d(X, Z, D), e(W, Z, Y), S = D + W. ?- d(X, Y, D).",
                "p(X, Y) :- e(_, X, Y) ; p(X, Z), e(_, Z, Y). n(X, count(Y)) :- p(X, Y). ?- n(X, N).",
                "p(X, Y) :- e(1, X, Y), X < 5 ; p(X, Z), e(_, Z, Y). ?- p(X, Y)."
            })
    void splitStagesRunInTheTasks(String rules) {
        Random random = new Random(rules.length());
        String edges = Stream.generate(() ->
                        "e(" + random.nextInt(2) + ", " + random.nextInt(100) + ", " + random.nextInt(100) + "). ")
                .limit(110)
                .collect(joining());
        check(edges + "e(1, 2, 70). " + rules, TUNINGS.get(0), Strategy.AUTO);
        assertThat(paths).containsKey("closures_in_tasks").doesNotContainKey("rounds");
    }
}
