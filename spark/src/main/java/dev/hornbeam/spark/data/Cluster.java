package dev.hornbeam.spark.data;

import dev.hornbeam.engine.limit.Budget;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * One query's use of Spark. Whatever outlives a round is cached and checkpointed here, which cuts its lineage and lets it survive
 * the loss of an executor. It is released once neither its owner nor an open scope uses it.
 */
public final class Cluster implements AutoCloseable {
    private static final int ROWS_BEFORE_A_SHUFFLE = 1 << 17;

    private final SparkSession spark;
    private final JavaSparkContext context;
    private final int partitions;
    private final Budget budget;
    private final Set<Saved> live = new HashSet<>();
    private final Deque<List<Saved>> scopes = new ArrayDeque<>(List.of(new ArrayList<>()));

    /** The context must have a checkpoint folder. */
    public Cluster(SparkSession shared, int partitions, Budget budget) {
        this.spark = shared.newSession();
        this.context = JavaSparkContext.fromSparkContext(spark.sparkContext());
        this.partitions = partitions;
        this.budget = budget;
        // The sizes are known exactly, so planning again at run time would only add jobs to each round.
        spark.conf().set("spark.sql.adaptive.enabled", false);
        spark.conf().set("spark.sql.shuffle.partitions", partitions);
        spark.conf().set("spark.sql.broadcastTimeout", -1);
    }

    public SparkSession session() {
        return spark;
    }

    public JavaSparkContext context() {
        return context;
    }

    public int partitions() {
        return partitions;
    }

    /** One flat union. A chain of them would overflow the stack as it is sent to a task. */
    @SuppressWarnings("unchecked") // Java cannot make the array with its type.
    public JavaRDD<String> union(List<JavaRDD<String>> parts) {
        return parts.size() == 1 ? parts.get(0) : context.union((JavaRDD<String>[]) parts.toArray(new JavaRDD<?>[0]));
    }

    /** What is {@linkplain Saved#borrow borrowed} during the work stays until its end. */
    public <T> T scoped(Supplier<T> work) {
        scopes.push(new ArrayList<>());
        try {
            return work.get();
        } finally {
            scopes.pop().forEach(Saved::release);
        }
    }

    /** Moves each row to the partition of its key, in batches, and drops the repeats within a batch. */
    JavaRDD<String> spread(JavaRDD<String> rows, Key key) {
        int count = partitions;
        return rows.mapPartitions(all -> Streams.flatten(
                        Streams.batches(all, ROWS_BEFORE_A_SHUFFLE),
                        batch -> new HashSet<>(batch)
                                .stream()
                                        .collect(Collectors.groupingBy(row -> key.partitionOf(row, count)))
                                        .entrySet()
                                        .stream()
                                        .map(part -> new Tuple2<>(
                                                part.getKey(), part.getValue().toArray(String[]::new)))
                                        .toList()))
                .mapToPair(part -> part)
                .partitionBy(new HashPartitioner(count))
                .flatMap(part -> Arrays.asList(part._2()).iterator());
    }

    /** Computes the shards now. The caller owns them. */
    Saved save(JavaRDD<Shard> shards) {
        budget.check();
        Saved saved = new Saved(shards.persist(StorageLevel.MEMORY_AND_DISK()));
        live.add(saved);
        shards.checkpoint();
        saved.size = shards.map(shard -> (long) shard.size()).fold(0L, Long::sum);
        return saved;
    }

    @Override
    public void close() {
        List.copyOf(live).forEach(Saved::discard);
    }

    /** One shard for each partition. */
    final class Saved {
        private final JavaRDD<Shard> shards;
        private long size;
        private int users = 1;

        private Saved(JavaRDD<Shard> shards) {
            this.shards = shards;
        }

        long size() {
            return size;
        }

        JavaRDD<Shard> borrow() {
            users++;
            scopes.element().add(this);
            return shards;
        }

        void release() {
            if (--users == 0) {
                discard();
            }
        }

        private void discard() {
            live.remove(this);
            if (!context.sc().isStopped()) {
                shards.unpersist(false);
                Optional.ofNullable(shards.getCheckpointFile().orNull())
                        .ifPresent(folder -> Folders.delete(folder, context.hadoopConfiguration()));
            }
        }
    }
}
