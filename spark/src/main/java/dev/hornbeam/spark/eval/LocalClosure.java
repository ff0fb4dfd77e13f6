package dev.hornbeam.spark.eval;

import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Checker;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.spark.data.Cells;
import dev.hornbeam.spark.data.Key;
import dev.hornbeam.spark.data.Streams;
import dev.hornbeam.spark.data.TaskFailure;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A program with its tables, which a task runs on the local evaluator for one share of the sources. */
final class LocalClosure implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int ROWS_AT_A_TIME = 1024;

    /** A table of packed rows. A task takes those whose column {@code splitBy} falls to its share, or else all. */
    static final class Input implements Serializable {
        static final int UNSPLIT = -1;
        private static final long serialVersionUID = 1L;

        private final String name;
        private final int arity;
        private final List<String> rows;
        private final int splitBy;

        Input(String name, int arity, List<String> rows, int splitBy) {
            this.name = name;
            this.arity = arity;
            this.rows = rows;
            this.splitBy = splitBy;
        }
    }

    private final String text;
    private final List<Input> inputs;
    private final int shares;

    LocalClosure(String text, List<Input> inputs, int shares) {
        this.text = text;
        this.inputs = inputs;
        this.shares = shares;
    }

    long count(int share) {
        return reportingLimits(() -> start(share).count());
    }

    Iterator<String> rows(int share) {
        Answers answers = reportingLimits(() -> start(share));
        return Streams.flatten(
                Streams.untilEmpty(() -> reportingLimits(() -> {
                    List<String> rows = new ArrayList<>();
                    while (rows.size() < ROWS_AT_A_TIME && answers.next()) {
                        rows.add(Cells.pack(answers.row()));
                    }
                    return rows;
                })),
                rows -> rows);
    }

    private Answers start(int share) {
        Dictionary dictionary = new Dictionary(Memory.UNCOUNTED);
        Map<String, Table> tables = new HashMap<>();
        Map<String, List<Column>> columns = new HashMap<>();
        for (Input input : inputs) {
            TableBuilder table = new TableBuilder(input.arity, Memory.UNCOUNTED);
            Key source = new Key(List.of(input.splitBy), input.arity);
            input.rows.stream()
                    .filter(row -> input.splitBy == Input.UNSPLIT || source.partitionOf(row, shares) == share)
                    .forEach(row -> table.add(Cells.unpack(row), dictionary));
            tables.put(input.name, table.build());
            columns.put(
                    input.name,
                    IntStream.range(0, input.arity)
                            .mapToObj(i -> new Column(Column.defaultName(i), Type.ANY, true))
                            .toList());
        }
        CheckedProgram program = Checker.check(
                List.of(Parser.program(new Source("<task>", text))), new Checker.Given(new Schema(columns), Map.of()));
        Budget budget = new Budget(Limits.standard()
                .withParallelism(new Parallelism(1, Parallelism.allCores().grain())));
        return Answers.of(
                Planner.plan(program, program.queries().get(0), Strategy.AUTO, Set.of()),
                Facts.of(tables, dictionary),
                budget);
    }

    private static <T> T reportingLimits(Supplier<T> work) {
        try {
            return work.get();
        } catch (LimitException limit) {
            throw new TaskFailure(
                    new LimitException(
                            limit.firstError().code(),
                            null,
                            "a task's share of a closure does not fit its memory",
                            "raise --partitions, or set --executor-rows 0"),
                    TaskFailure.NO_RULE);
        }
    }
}
