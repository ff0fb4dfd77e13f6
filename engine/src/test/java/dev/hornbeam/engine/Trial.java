package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.Explanation;
import dev.hornbeam.engine.plan.JoinStep;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.engine.plan.Variant;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.language.testing.NaiveEvaluator;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Holds programs to the naive evaluator under many plans and grains, and counts what the plans and the runs chose. */
final class Trial {
    private final Map<String, Integer> reached = new TreeMap<>();

    /** The program's facts become tables, so that the planner can be told lies about them: any plan must give the right answers. */
    void check(String text, long seed) {
        CheckedProgram written = Programs.check(text);
        List<Set<List<Value>>> expected = NaiveEvaluator.answers(written);
        Dictionary dictionary = new Dictionary(Memory.UNCOUNTED);
        Map<String, Table> tables = new HashMap<>();
        Map<String, List<Column>> columns = new HashMap<>();
        String rules = text;
        for (Relation relation : written.relations()) {
            if (!relation.hasRules() && relation.predicate().arity() > 0) {
                TableBuilder table = new TableBuilder(relation.predicate().arity(), Memory.UNCOUNTED);
                // A program's facts are a set, where a table's rows are not.
                relation.facts().stream().distinct().forEach(fact -> table.add(fact, dictionary));
                tables.put(relation.name(), table.build());
                columns.put(relation.name(), relation.columns());
                rules = rules.replaceAll("(?m)^" + relation.name() + "\\([^()]*(\\([^()]*\\)[^()]*)*\\)\\.$", "");
            }
        }
        CheckedProgram program = Programs.check(rules, new Schema(columns));
        Facts facts = Facts.of(tables, dictionary);
        Statistics truth = table -> tables.get(table).profile();
        Statistics lies = table -> lie(table, columns.get(table).size(), seed);
        Map<String, Rows> misdescribed = new HashMap<>();
        tables.forEach((name, table) -> misdescribed.put(name, new Misdescribed(table, lies.of(name))));
        Facts lying = Facts.of(misdescribed, dictionary);
        Strategy strategy = List.of(Strategy.values()).get((int) (seed % 3));
        try {
            checkEach(program, facts, expected, strategy, truth, Parallelism.allCores(), true);
            checkEach(program, facts, expected, Strategy.AUTO, truth, Runs.FINE_GRAIN, false);
            checkEach(program, lying, expected, Strategy.AUTO, lies, new Parallelism(1 + (int) (seed % 2), 4), true);
            checkEach(program, lying, expected, Strategy.BOTTOM_UP, lies, Parallelism.allCores(), false);
            checkTogether(text, rules, new Schema(columns), seed % 2 == 0 ? facts : lying, seed);
        } catch (RuntimeException | AssertionError failure) {
            throw new AssertionError("seed " + seed + "\n" + text, failure);
        }
    }

    void assertReached(int times, String... choices) {
        assertThat(choices)
                .allSatisfy(choice -> assertThat(reached.getOrDefault(choice, 0))
                        .as("%s, of %s", choice, reached)
                        .isGreaterThanOrEqualTo(times));
    }

    private static Profile lie(String table, int arity, long seed) {
        Random random = new Random(seed * 31 + table.hashCode());
        double rows = Math.pow(10, 6 * random.nextDouble());
        return Profile.of(
                rows, random.doubles(arity).map(power -> Math.pow(rows, power)).toArray());
    }

    private void checkEach(
            CheckedProgram program,
            Facts facts,
            List<Set<List<Value>>> expected,
            Strategy strategy,
            Statistics statistics,
            Parallelism parallelism,
            boolean shortcuts) {
        Limits limits = Limits.standard().withParallelism(parallelism);
        for (int i = 0; i < expected.size(); i++) {
            Plan plan = Planner.plan(
                    program,
                    program.queries().get(i),
                    new Planner.Options(
                            strategy,
                            Set.of(),
                            Planner.GoalForms.ALL,
                            shortcuts ? Set.of(Stage.Extra.values()) : Set.of(Stage.Extra.GATHERING)),
                    statistics);
            compare(
                    plan.query(),
                    Answers.of(plan, facts, new Budget(limits)),
                    expected.get(i),
                    () -> Explanation.of(plan, statistics, table -> 0));
            note(plan);
            if (!plan.query().variables().isEmpty() && parallelism.grain() == 1) {
                assertThat(Answers.of(plan, facts, new Budget(limits)).count())
                        .isEqualTo(expected.get(i).size());
            }
        }
    }

    /** As a file is run: its queries, and for most seeds all rows of each relation too, in one evaluation. */
    private void checkTogether(String text, String rules, Schema schema, Facts facts, long seed) {
        String more = seed % 4 == 3 ? "" : queriesForAllRows(Programs.check(text));
        List<Set<List<Value>>> expected = NaiveEvaluator.answers(Programs.check(text + more));
        CheckedProgram program = Programs.check(rules + more, schema);
        Limits limits = Limits.standard().withParallelism(seed % 3 == 0 ? Parallelism.allCores() : Runs.FINE_GRAIN);
        QuerySeries series =
                new QuerySeries(program, program.queries(), facts, Planner.Options.STANDARD, new Budget(limits));
        for (int i = 0; i < expected.size(); i++) {
            Query query = program.queries().get(i);
            compare(query, series.next(), expected.get(i), () -> query.text() + ", among others");
        }
    }

    private record Misdescribed(Table table, Profile profile) implements Rows {
        @Override
        public int arity() {
            return table.arity();
        }

        @Override
        public long size() {
            return table.size();
        }

        @Override
        public Index index(int[] keyColumns, int[] readColumns) {
            return table.index(keyColumns, readColumns);
        }
    }

    /** A query for each relation that can be listed. */
    static String queriesForAllRows(CheckedProgram program) {
        Modes modes = new Modes(program.normalised(), null);
        return program.relations().stream()
                .filter(relation -> relation.predicate().arity() > 0 && modes.isSelfSufficient(relation.predicate()))
                .map(relation -> IntStream.range(0, relation.predicate().arity())
                        .mapToObj(i -> "X" + i)
                        .collect(joining(", ", "\n?- " + relation.name() + "(", ").")))
                .collect(joining());
    }

    private static Set<List<Value>> asRows(Query query, Set<List<Value>> expected) {
        return query.variables().isEmpty() ? Set.of(List.of(new Value.Bool(!expected.isEmpty()))) : expected;
    }

    private void compare(Query query, RowStream answers, Set<List<Value>> expected, Supplier<String> plan) {
        List<List<Value>> rows = answers.toList();
        Set<List<Value>> right = asRows(query, expected);
        if (rows.size() != right.size() || !right.equals(Set.copyOf(rows))) {
            assertThat(Programs.lines(rows))
                    .as("%s%n%s", answers.stats(), plan.get())
                    .isEqualTo(Programs.lines(right));
        }
        answers.stats().keySet().forEach(this::note);
        note(rows.size() > 1 ? "several_answers" : "few_answers");
    }

    private void note(Plan plan) {
        for (Stage stage : plan.stages()) {
            if (stage.split() != null) {
                boolean streams = stage.last().group().predicates().contains(plan.answer());
                note(!stage.hasDisjointBlocks() ? "split_gathered" : streams ? "split_streamed" : "split_collected");
                note(stage.strata().size() > 1 ? "split_chain" : "split_alone");
                note(
                        stage.inputs().stream()
                                        .anyMatch(input -> input instanceof Helper helper && helper.role() == Role.SEED)
                                ? "split_seeded"
                                : "split_driven");
            }
            for (Stage.Stratum stratum : stage.strata()) {
                note(stratum.agenda().name().toLowerCase(Locale.ROOT) + "_agenda");
                note(stratum.group().reason().contains("would refuse") ? "selection_pushed" : "selection_kept");
                stratum.variants().stream()
                        .map(Variant::latest)
                        .filter(Objects::nonNull)
                        .forEach(join -> {
                            note(join.packed() == null ? "join_of_ids" : "join_of_sets");
                            note(
                                    join.steps().stream().anyMatch(JoinStep.Solve.class::isInstance)
                                            ? "backwards"
                                            : "forwards");
                        });
            }
        }
    }

    private void note(String choice) {
        reached.merge(choice, 1, Integer::sum);
    }
}
