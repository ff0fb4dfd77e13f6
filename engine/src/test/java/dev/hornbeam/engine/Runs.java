package dev.hornbeam.engine;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.Planner;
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

    private Runs() {}

    static Answers start(CheckedProgram program, Query query, Strategy strategy, Set<Pass> skipped) {
        return Answers.of(Planner.plan(program, query, strategy, skipped), NO_TABLES, new Budget(Limits.standard()));
    }

    /** Starts a query that shares out even the smallest piece of work among three threads. */
    static Answers onThreads(CheckedProgram program, Query query, Strategy strategy) {
        return Answers.of(
                Planner.plan(program, query, strategy, Set.of()),
                NO_TABLES,
                new Budget(Limits.standard().withParallelism(new Parallelism(3, 1))));
    }

    /** The rows of the program's first query, as sorted lines. */
    static List<String> lines(String text, Strategy strategy) {
        CheckedProgram program = Programs.check(text);
        return Programs.lines(
                start(program, program.queries().get(0), strategy, Set.of()).toList());
    }

    /** Starts the program's first query on a table {@code e} of integers, each row of which the function gives. */
    static Answers onTable(String text, Strategy strategy, int size, IntFunction<int[]> row) {
        int arity = row.apply(0).length;
        TableBuilder table = new TableBuilder(arity, Memory.UNCOUNTED);
        IntStream.range(0, size).mapToObj(row).forEach(table::add);
        List<Column> columns = IntStream.range(0, arity)
                .mapToObj(i -> new Column(Column.defaultName(i), Type.INTEGER, false))
                .toList();
        CheckedProgram program = Programs.check(text, new Schema(Map.of("e", columns)));
        Facts facts = Facts.of(Map.of("e", table.build()), new Dictionary(Memory.UNCOUNTED));
        return Answers.of(
                Planner.plan(program, program.queries().get(0), strategy, Set.of()),
                facts,
                new Budget(Limits.standard()));
    }
}
