package dev.hornbeam.spark.eval;

import dev.hornbeam.engine.StageShare;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.spark.data.Streams;
import dev.hornbeam.spark.data.TaggedTexts;
import dev.hornbeam.spark.data.TaskFailure;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.TaskContext;
import org.apache.spark.broadcast.Broadcast;

/**
 * What a task needs in order to run a split stage on the local engine, for one share of the keys.
 *
 * @param rowsOfInputs packed, in the order of {@code inputs}
 */
record StageTask(
        Stage stage,
        Adorned predicate,
        List<Predicate> inputs,
        Broadcast<List<List<String>>> rowsOfInputs,
        int shares,
        long rounds)
        implements Serializable {
    private static final int ROWS_AT_A_TIME = 1024;

    long count(int share) {
        return reporting(() -> start(share, new Dictionary(Memory.UNCOUNTED)).count(new int[predicate.arity()]));
    }

    Iterator<String> rows(int share) {
        Dictionary dictionary = new Dictionary(Memory.UNCOUNTED);
        Cursor cursor = reporting(() -> start(share, dictionary));
        int[] row = new int[predicate.arity()];
        return Streams.flatten(
                Streams.untilEmpty(() -> reporting(() -> {
                    List<String> rows = new ArrayList<>();
                    while (rows.size() < ROWS_AT_A_TIME && cursor.next(row)) {
                        rows.add(TaggedTexts.pack(
                                Arrays.stream(row).mapToObj(dictionary::decode).toList()));
                    }
                    return rows;
                })),
                rows -> rows);
    }

    private Cursor start(int share, Dictionary dictionary) {
        Map<Predicate, Rows> tables = new HashMap<>();
        for (int i = 0; i < inputs.size(); i++) {
            TableBuilder table = new TableBuilder(inputs.get(i).arity(), Memory.UNCOUNTED);
            rowsOfInputs.value().get(i).forEach(row -> table.add(TaggedTexts.unpack(row), dictionary));
            tables.put(inputs.get(i), table.build());
        }
        Budget budget = new Budget(new Limits(
                Duration.ZERO,
                Limits.standard().memoryBytes(),
                rounds,
                Parallelism.allCores().onOneThread()));
        TaskContext task = TaskContext.get();
        Budget untilKilled = budget.pacedPart(work -> {
            if (task.isInterrupted()) {
                budget.cancel();
            }
        });
        return new StageShare(tables, dictionary, untilKilled).rows(stage, predicate, share, shares);
    }

    private static <T> T reporting(Supplier<T> work) {
        try {
            return work.get();
        } catch (HornbeamException error) {
            throw new TaskFailure(
                    error.firstError().code() != Code.MEMORY_LIMIT
                            ? error
                            : new LimitException(
                                    Code.MEMORY_LIMIT,
                                    null,
                                    "a task's share of a closure does not fit its memory",
                                    "raise --partitions, or set --executor-rows 0"),
                    TaskFailure.NO_RULE);
        }
    }
}
