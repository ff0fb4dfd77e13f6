package dev.hornbeam.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hornbeam.engine.QuerySeries;
import dev.hornbeam.engine.RowStream;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** However a workload is spelled, it has as many answers and takes about as much work. */
@Tag("slow")
class CliffsTest {
    /** Some respellings take a program off a shortcut for graphs, so under those the general engine does it all. */
    private static final Planner.Options WITHOUT_SHORTCUTS =
            new Planner.Options(Strategy.AUTO, Set.of(), Planner.GoalForms.ALL, Set.of(Stage.Extra.GATHERING));

    /** One thread, so that the counts are the same in every run. */
    private static final Limits LIMITS = new Limits(
            Duration.ZERO,
            512 << 20,
            Limits.DEFAULT_ROUNDS,
            Parallelism.allCores().onOneThread());

    /**
     * @param steps those of the joins and the goals
     * @param spent all the work that the budget was told of, which includes that of the shortcuts
     */
    private record Outcome(long answers, long steps, long spent) {}

    @ParameterizedTest
    @EnumSource
    void respellingAtMostDoublesTheWork(Workload workload) {
        Respelling.Question written = question(workload);
        Outcome usual = run(written, WITHOUT_SHORTCUTS, LIMITS);
        assertThat(usual.answers())
                .isGreaterThan(workload == Workload.DEFUSE || workload == Workload.TRIPLES_BOUND ? 10 : 1000);
        // A sample misses how strongly the columns of that recurrence go together, so its joins vary more.
        int factor = workload == Workload.OFFSETS ? 4 : 2;
        SoftAssertions.assertSoftly(softly -> {
            for (Respelling respelling : Respelling.values()) {
                for (int seed = 0;
                        respelling.suits(workload) && seed < (respelling.name().contains("COLUMN") ? 3 : 1);
                        seed++) {
                    Respelling.Question question = respelling.apply(written, seed);
                    Outcome outcome = run(question, WITHOUT_SHORTCUTS, LIMITS);
                    softly.assertThat(outcome.answers())
                            .as("answers of%n%s", question.rules())
                            .isEqualTo(usual.answers());
                    softly.assertThat(outcome.steps())
                            .as("work of%n%s", question.rules())
                            .isBetween(usual.steps() / factor, usual.steps() * factor);
                }
            }
        });
    }

    @ParameterizedTest
    @EnumSource
    void rearrangingAtMostDoublesTheWorkWithTheShortcutsOn(Workload workload) {
        Respelling.Question written = question(workload);
        Outcome usual = run(written, Planner.Options.STANDARD, LIMITS);
        SoftAssertions.assertSoftly(softly -> {
            for (Rearrangement rearrangement : Rearrangement.values()) {
                // One search is not kept for the next, as a whole relation is.
                if (rearrangement == Rearrangement.SEVERAL_QUERIES && workload == Workload.REACH_FROM) {
                    continue;
                }
                Respelling.Question question = rearrangement.apply(written);
                Outcome outcome = run(question, Planner.Options.STANDARD, LIMITS);
                softly.assertThat(outcome.answers())
                        .as("answers of%n%s", question.rules())
                        .isEqualTo(usual.answers());
                softly.assertThat(outcome.spent())
                        .as("work of%n%s", question.rules())
                        .isLessThan(2 * usual.spent());
            }
        });
    }

    /** Down to the smallest heap in which the query finishes. */
    @ParameterizedTest
    @EnumSource
    void halvingTheHeapAtMostDoublesTheWork(Workload workload) {
        Respelling.Question question = question(workload);
        Outcome usual = run(question, Planner.Options.STANDARD, LIMITS);
        LimitException full = catchThrowableOfType(LimitException.class, () -> {
            for (long bytes = LIMITS.memoryBytes() / 8; bytes > 0; bytes /= 2) {
                Limits limits = new Limits(Duration.ZERO, bytes, LIMITS.rounds(), LIMITS.parallelism());
                Outcome outcome = run(question, Planner.Options.STANDARD, limits);
                assertThat(outcome.answers()).isEqualTo(usual.answers());
                assertThat(outcome.spent()).as("work in %d bytes", bytes).isLessThan(2 * usual.spent());
            }
        });
        assertThat(full).hasMessageContaining("--query-memory");
    }

    private static Respelling.Question question(Workload workload) {
        Map<String, List<List<Value>>> tables = new HashMap<>();
        Workload.Sink rows = (table, row) -> tables.computeIfAbsent(table, unused -> new ArrayList<>())
                .add(row.stream()
                        .<Value>map(cell -> cell instanceof Integer number ? Value.of(number) : Value.of((String) cell))
                        .toList());
        if (workload.isReal()) {
            StandIns.generate(workload, rows);
        } else {
            workload.generate(1, smallScale(workload), rows);
        }
        return new Respelling.Question(workload.rules(), tables);
    }

    private static double smallScale(Workload workload) {
        return switch (workload) {
            case CLOSURE_CYCLIC, CLOSURE_FILTERED, CLOSURE_NONLINEAR, POINTS_TO_CONNECTED, CLOSURE_TENANTS -> 0.2;
            case SAME_GENERATION, PERMISSIONS, CLOSURE_DAG -> 0.1;
            case CLOSURE_UNDIRECTED -> 0.35;
            case DISPATCH -> 0.2;
            case OFFSETS -> 1;
            default -> 0.02;
        };
    }

    /** The answers are those of the last query. */
    private static Outcome run(Respelling.Question question, Planner.Options options, Limits limits) {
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
        // Every plan reads its tables, though no budget hears of that.
        AtomicLong spent =
                new AtomicLong(tables.values().stream().mapToLong(Table::size).sum());
        QuerySeries series = new QuerySeries(
                program, program.queries(), facts, options, new Budget(limits).pacedPart(spent::addAndGet));
        long count = 0;
        long steps = 0;
        for (int query = 0; query < program.queries().size(); query++) {
            RowStream answers = series.next();
            count = answers.count();
            Map<String, Long> stats = answers.stats();
            steps += stats.get("join_steps") + stats.get("assertions_touched") + stats.get("goals_expanded");
        }
        return new Outcome(count, steps, spent.get());
    }
}
