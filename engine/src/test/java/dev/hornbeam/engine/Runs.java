package dev.hornbeam.engine;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.transform.Pass;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Short ways for tests to run a query. */
final class Runs {
    static final Facts NO_TABLES = Facts.of(Map.of(), new Dictionary(Memory.UNCOUNTED));

    /** Shares out even the smallest piece of work among three threads, and lets goals give way almost at once. */
    static final Parallelism FINE_GRAIN = new Parallelism(3, 1);

    private Runs() {}

    /** For a program whose rows are all facts. */
    static Plan plan(CheckedProgram program, Query query, Strategy strategy, Set<Pass> skipped) {
        return Planner.plan(program, query, new Planner.Options(strategy, skipped), Statistics.NO_TABLES);
    }

    static Plan plan(CheckedProgram program, Strategy strategy) {
        return plan(program, program.queries().get(0), strategy, Set.of());
    }

    static RowStream start(CheckedProgram program, Query query, Strategy strategy, Set<Pass> skipped) {
        return Answers.of(plan(program, query, strategy, skipped), NO_TABLES, new Budget(Limits.standard()));
    }

    /** The rows of the program's first query, as sorted lines. */
    static List<String> lines(String text, Strategy strategy) {
        CheckedProgram program = Programs.check(text);
        return Programs.lines(
                start(program, program.queries().get(0), strategy, Set.of()).toList());
    }

    /** Starts the program's first query on a table {@code e} of integers, each row of which the function gives. */
    static RowStream onTable(String text, Strategy strategy, int size, IntFunction<int[]> row) {
        int arity = row.apply(0).length;
        TableBuilder table = new TableBuilder(arity, Memory.UNCOUNTED);
        IntStream.range(0, size).mapToObj(row).forEach(table::add);
        List<Column> columns = IntStream.range(0, arity)
                .mapToObj(i -> new Column(Column.defaultName(i), Type.INTEGER, false))
                .toList();
        CheckedProgram program = Programs.check(text, new Schema(Map.of("e", columns)));
        Facts facts = Facts.of(Map.of("e", table.build()), new Dictionary(Memory.UNCOUNTED));
        Budget budget = new Budget(Limits.standard());
        Planner.Options options = new Planner.Options(strategy, Set.of());
        return new QuerySeries(program, program.queries(), facts, options, budget).next();
    }
}
