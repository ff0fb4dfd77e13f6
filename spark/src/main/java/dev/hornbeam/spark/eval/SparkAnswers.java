package dev.hornbeam.spark.eval;

import dev.hornbeam.engine.RowStream;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Passing;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.spark.data.Cluster;
import dev.hornbeam.spark.data.PackedRows;
import dev.hornbeam.spark.data.TaggedTexts;
import dev.hornbeam.spark.data.TaskFailure;
import dev.hornbeam.transform.Pass;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Timer;
import java.util.TimerTask;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** The distinct answers of one query on Spark. They stay on the cluster, and come to the driver a partition at a time. */
public final class SparkAnswers implements RowStream {
    private final SparkEvaluation evaluation;
    private final Timer deadline = new Timer("hornbeam-deadline", true);
    private final PackedRows rows;
    private @Nullable Iterator<String> unread;
    private List<Value> row = List.of();

    /**
     * The local engine's plan, but with magic sets for a recursion that the passes cannot make tail-recursive. Spark cannot change
     * course, so where a whole relation might be far more than is asked of it, the bindings go in.
     */
    public static Plan plan(
            CheckedProgram program,
            Query query,
            Strategy strategy,
            Set<Pass> skipped,
            Function<String, PackedRows> tables) {
        Statistics sizes = table -> Profile.ofSize((double) tables.apply(table).size());
        Planner.Options options = new Planner.Options(
                strategy, skipped, group -> TailCalls.apply(group).isPresent(), Set.of());
        Plan plan = Planner.plan(program, query, options, sizes);
        return plan.alternatives().wholeMayBeTooMuch()
                ? plan.alternatives().plan(Passing.ALWAYS, Set.of(), sizes)
                : plan;
    }

    /** Evaluates the plan. {@code tables} gives the rows of a table by its name. */
    public SparkAnswers(
            Plan plan,
            Function<String, PackedRows> tables,
            SparkSession spark,
            Tuning tuning,
            Budget budget,
            Consumer<Round> progress) {
        this.evaluation = new SparkEvaluation(
                plan, tables, new Cluster(spark, tuning.partitions(), budget), tuning, budget, progress);
        cancelAtDeadline(spark.sparkContext(), budget.limits().timeout());
        try {
            PackedRows found = explainingFailures(evaluation::answers);
            this.rows = plan.query().variables().isEmpty()
                    ? new PackedRows(
                            evaluation
                                    .cluster
                                    .context()
                                    .parallelize(List.of(TaggedTexts.of(new Value.Bool(found.size() > 0))), 1),
                            1,
                            null)
                    : found;
        } catch (RuntimeException failure) {
            close();
            throw failure;
        }
    }

    private void cancelAtDeadline(SparkContext context, Duration timeout) {
        String jobs = "hornbeam-" + UUID.randomUUID();
        context.setJobGroup(jobs, evaluation.plan.query().text(), true);
        if (!timeout.isZero()) {
            deadline.schedule(
                    new TimerTask() {
                        @Override
                        public void run() {
                            context.cancelJobGroupAndFutureJobs(jobs);
                        }
                    },
                    timeout.toMillis() + 1);
        }
    }

    /** Hands the packed rows to work that runs on the cluster. */
    public void onCluster(Consumer<JavaRDD<String>> work) {
        explainingFailures(() -> {
            work.accept(rows.packed());
            return true;
        });
    }

    @Override
    public List<Column> columns() {
        return evaluation.plan.query().columns();
    }

    @Override
    public boolean next() {
        return explainingFailures(() -> {
            unread = unread != null ? unread : rows.packed().toLocalIterator();
            boolean any = unread.hasNext();
            row = any ? TaggedTexts.unpack(unread.next()) : List.of();
            return any;
        });
    }

    @Override
    public long count() {
        // Rows that have been beaten are counted in a size.
        boolean exact = evaluation.plan.groups().stream()
                .noneMatch(group ->
                        !group.rules().aggregated(evaluation.plan.answer()).isEmpty());
        return unread != null
                ? RowStream.super.count()
                : exact ? rows.size() : explainingFailures(rows.packed()::count);
    }

    @Override
    public Value get(int column) {
        return row.get(column);
    }

    @Override
    public Map<String, Long> stats() {
        return evaluation.counters();
    }

    @Override
    public void close() {
        deadline.cancel();
        evaluation.cluster.close();
    }

    /** Spark throws checked exceptions that it does not declare. */
    private <T> T explainingFailures(Supplier<T> work) {
        try {
            return work.get();
        } catch (Exception failure) {
            evaluation.budget.check();
            throw TaskFailure.explain(failure, evaluation.places);
        }
    }
}
