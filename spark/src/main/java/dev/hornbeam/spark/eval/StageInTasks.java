package dev.hornbeam.spark.eval;

import dev.hornbeam.engine.plan.BodySearch;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.spark.data.PackedRows;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;

/**
 * A stage that splits by key. Keys are independent, so each task is sent all that the stage reads and runs the local engine on its
 * share of them. Nothing is shuffled.
 */
final class StageInTasks implements SparkEvaluation.Solver {
    /** A longer row counts as several against the room that an executor has. */
    private static final int CHARACTERS_PER_ROW = 48;

    private final Stage stage;
    private final SparkEvaluation evaluation;
    private final List<Predicate> inputs;
    private final Broadcast<List<List<String>>> rowsOfInputs;

    private StageInTasks(Stage stage, Map<Predicate, JavaRDD<String>> read, SparkEvaluation evaluation) {
        this.stage = stage;
        this.evaluation = evaluation;
        this.inputs = List.copyOf(read.keySet());
        List<List<String>> collected = new ArrayList<>();
        read.values().forEach(rows -> collected.add(new ArrayList<>(rows.collect())));
        this.rowsOfInputs = evaluation.cluster.context().broadcast(collected);
    }

    static boolean suits(Stage stage) {
        return stage.hasDisjointBlocks() && stage.inputs().stream().allMatch(Predicate::isWhole);
    }

    /** Finishes the relations that the stage reads. Empty if they do not fit an executor. */
    static Optional<SparkEvaluation.Solver> of(Stage stage, SparkEvaluation evaluation) {
        long most = evaluation.tuning.executorRows();
        // Sizes are known, so they rule out large tables before any is read to be weighed.
        if (stage.inputs().stream()
                        .filter(input -> !isSeeds(input))
                        .mapToLong(input -> evaluation.finish(input).size())
                        .sum()
                >= most) {
            return Optional.empty();
        }
        Map<Predicate, JavaRDD<String>> read = new LinkedHashMap<>();
        long room = most;
        for (Predicate input : stage.inputs()) {
            JavaRDD<String> rows = isSeeds(input)
                    ? seeds(input, evaluation)
                    : evaluation.whole(input).packed();
            room -= rows.map(row -> 1L + row.length() / CHARACTERS_PER_ROW).fold(0L, Long::sum);
            if (room < 0) {
                return Optional.empty();
            }
            read.put(input, rows);
        }
        return Optional.of(new StageInTasks(stage, read, evaluation));
    }

    private static boolean isSeeds(Predicate input) {
        return input instanceof Helper helper && helper.role() == Role.SEED;
    }

    /** Runs on Spark the one rule that the planner has set before the stage. */
    private static JavaRDD<String> seeds(Predicate seeds, SparkEvaluation evaluation) {
        Group group = evaluation.plan.stages().stream()
                .map(stage -> stage.last().group())
                .filter(last -> last.rules().defines(seeds))
                .findFirst()
                .orElseThrow();
        evaluation.finishCallees(group);
        Rule rule = group.rules().rules().get(0);
        Solutions solutions = new Solutions(rule, evaluation, predicate -> null);
        List<Literal> body = BodySearch.order(
                group,
                rule,
                -1,
                evaluation.plan.modes(),
                predicate -> evaluation.whole(predicate).size());
        return solutions.solve(body, rule.head().variables())
                ? solutions.packed(rule.head().arguments())
                : evaluation.cluster.context().emptyRDD();
    }

    /** The rows are not kept: whoever reads them runs the tasks again. */
    @Override
    public PackedRows solve(Adorned predicate, JavaRDD<String> keys) {
        int tasks = evaluation.cluster.partitions();
        StageTask task = new StageTask(
                stage,
                predicate,
                inputs,
                rowsOfInputs,
                tasks,
                evaluation.budget.limits().rounds());
        JavaRDD<Integer> shares = evaluation
                .cluster
                .context()
                .parallelize(IntStream.range(0, tasks).boxed().toList(), tasks);
        evaluation.count("closures_in_tasks", 1);
        return new PackedRows(
                shares.flatMap(task::rows), shares.map(task::count).fold(0L, Long::sum), null);
    }
}
