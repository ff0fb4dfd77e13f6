package dev.hornbeam.spark.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.spark.cli.Spark;
import dev.hornbeam.spark.data.PackedRows;
import dev.hornbeam.spark.data.TaggedTexts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What Spark itself counts of a query's work. */
class SparkWorkTest {
    private final SparkSession spark = Spark.session();
    private final AtomicLong shuffledBytes = new AtomicLong();
    private final AtomicLong lineage = new AtomicLong();
    private final SparkListener counter = new SparkListener() {
        @Override
        public void onTaskEnd(SparkListenerTaskEnd task) {
            shuffledBytes.addAndGet(task.taskMetrics().shuffleWriteMetrics().bytesWritten());
        }

        @Override
        public void onJobStart(SparkListenerJobStart job) {
            job.stageInfos().foreach(stage -> lineage.addAndGet(stage.rddInfos().size()));
        }
    };

    /** What a round cost: the bytes that it shuffled, the RDDs behind its jobs, and those still cached after it. */
    private record Cost(long shuffled, long lineage, long cached) {}

    private final List<Cost> rounds = new ArrayList<>();

    @BeforeEach
    void listen() {
        spark.sparkContext().addSparkListener(counter);
    }

    @AfterEach
    void stopListening() {
        spark.sparkContext().removeSparkListener(counter);
    }

    private Cost takeCost() {
        assertThatCode(() -> spark.sparkContext().listenerBus().waitUntilEmpty())
                .doesNotThrowAnyException();
        return new Cost(
                shuffledBytes.getAndSet(0),
                lineage.getAndSet(0),
                spark.sparkContext().getPersistentRDDs().size());
    }

    private long count(String step, String goal, int chain, int elsewhere) {
        CheckedProgram program = Programs.check(
                "p(X, Y) :- e(X, Y) ; " + step + ". ?- " + goal + ".",
                new Schema(Map.of(
                        "e", List.of(new Column("a", Type.INTEGER, false), new Column("b", Type.INTEGER, false)))));
        List<String> edges = IntStream.range(-elsewhere, chain)
                .mapToObj(i -> TaggedTexts.pack(List.of(Value.of(i), Value.of(i < 0 ? i - 1 : i + 1))))
                .toList();
        PackedRows table = new PackedRows(
                JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(edges, 2), edges.size(), null);
        takeCost();
        try (SparkAnswers answers = new SparkAnswers(
                SparkAnswers.plan(program, program.queries().get(0), Strategy.AUTO, Set.of(), name -> table),
                name -> table,
                spark,
                new Tuning(2, 100_000, 100_000),
                new Budget(Limits.standard()),
                round -> rounds.add(takeCost()))) {
            return answers.count();
        }
    }

    @Test
    void theLastOf300RoundsCostWhatTheFirstDid() {
        long cachedBefore = takeCost().cached();
        assertThat(count("p(X, Z), p(Z, Y)", "p(0, Y)", 300, 50_000)).isEqualTo(300);
        assertThat(rounds).hasSizeGreaterThanOrEqualTo(300);
        // The first rounds partition the table. After that its 50,000 other rows stay where they are.
        assertThat(rounds.subList(3, rounds.size()))
                .allMatch(round -> round.shuffled() < 2000 && round.cached() - cachedBefore < 30);
        assertThat(lineageOf(rounds.subList(236, 300))).isLessThan(lineageOf(rounds.subList(12, 76)) * 5 / 4);
        assertThat(takeCost().cached()).isEqualTo(cachedBefore);
    }

    private static long lineageOf(List<Cost> some) {
        return some.stream().mapToLong(Cost::lineage).sum();
    }

    @Test
    void aClosureOfIndependentSourcesShufflesNothing() {
        assertThat(count("e(X, Z), p(Z, Y)", "p(X, Y)", 100, 0)).isEqualTo(5050);
        assertThat(takeCost().shuffled()).isZero();
        // This one has its steps made distinct first.
        assertThat(count("p(X, Z), p(Z, Y)", "p(X, Y)", 100, 0)).isEqualTo(5050);
        assertThat(rounds).isEmpty();
    }
}
