package dev.hornbeam.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.RowStream;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** However a workload is spelled, it has as many answers and takes about as much work. */
@Tag("slow")
class CliffsTest {
    /** Shortcuts for graphs count their work in other units, so here the general engine does it all. */
    private static final Planner.Options OPTIONS =
            new Planner.Options(Strategy.AUTO, Set.of(), Planner.GoalForms.ALL, Set.of(Stage.Extra.GATHERING));

    private record Outcome(long answers, long work) {}

    @ParameterizedTest
    @EnumSource
    void respellingAtMostDoublesTheWork(Workload workload) {
        Map<String, List<List<Value>>> tables = new HashMap<>();
        (workload.isReal() ? StandIns.of(workload) : workload.generate(1, smallScale(workload)))
                .forEach((name, rows) -> tables.put(
                        name,
                        rows.map(row -> row.stream()
                                        .<Value>map(cell -> cell instanceof Integer number
                                                ? Value.of(number)
                                                : Value.of((String) cell))
                                        .toList())
                                .toList()));
        Respelling.Question written = new Respelling.Question(workload.rules(), tables);
        Outcome usual = run(written);
        assertThat(usual.answers()).isGreaterThan(1000);
        SoftAssertions.assertSoftly(softly -> {
            for (Respelling respelling : Respelling.values()) {
                for (int seed = 0; seed < (respelling.name().contains("COLUMN") ? 3 : 1); seed++) {
                    Respelling.Question question = respelling.apply(written, seed);
                    Outcome outcome = run(question);

                    softly.assertThat(outcome.answers())
                            .as("answers of%n%s", question.rules())
                            .isEqualTo(usual.answers());
                    softly.assertThat(outcome.work())
                            .as("work of%n%s", question.rules())
                            .isBetween(usual.work() / 2, usual.work() * 2);
                }
            }
        });
    }

    private static double smallScale(Workload workload) {
        return switch (workload) {
            case CLOSURE_CYCLIC, CLOSURE_FILTERED, CLOSURE_NONLINEAR, POINTS_TO_CONNECTED, CLOSURE_TENANTS -> 0.2;
            case SAME_GENERATION, PERMISSIONS, CLOSURE_DAG -> 0.1;
            case CLOSURE_UNDIRECTED -> 0.35;
            default -> 0.02;
        };
    }

    private static Outcome run(Respelling.Question question) {
        Dictionary dictionary = new Dictionary(Memory.UNCOUNTED);
        Map<String, Table> tables = new HashMap<>();
        Map<String, List<Column>> columns = new HashMap<>();
        new TreeMap<>(question.tables()).forEach((name, rows) -> {
            List<Value> first = rows.get(0);
            TableBuilder table = new TableBuilder(first.size(), Memory.UNCOUNTED);
            rows.forEach(row -> table.add(row, dictionary));
            tables.put(name, table.build());
            columns.put(
                    name,
                    IntStream.range(0, first.size())
                            .mapToObj(i -> new Column(
                                    Column.defaultName(i),
                                    first.get(i) instanceof Value.Int ? Type.INTEGER : Type.TEXT,
                                    false))
                            .toList());
        });
        CheckedProgram program = Programs.check(question.rules(), new Schema(columns));
        Facts facts = Facts.of(tables, dictionary);
        // One thread, so that the counts are the same in every run.
        Budget budget = new Budget(
                Limits.standard().withParallelism(Parallelism.allCores().onOneThread()));
        RowStream answers = Answers.of(
                Planner.plan(program, program.queries().get(0), OPTIONS, Statistics.of(facts, budget)), facts, budget);
        long count = answers.count();
        Map<String, Long> stats = answers.stats();
        return new Outcome(
                count, stats.get("join_steps") + stats.get("assertions_touched") + stats.get("goals_expanded"));
    }
}
