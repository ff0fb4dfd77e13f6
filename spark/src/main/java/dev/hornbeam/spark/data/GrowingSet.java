package dev.hornbeam.spark.data;

import dev.hornbeam.language.value.Aggregate;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * A relation that rounds add to. Each round's new rows are a run of shards, and runs are merged as they pile up. So a round looks
 * up its candidates in a few hash tables that stay where they are, and never reads or moves the whole relation.
 */
public final class GrowingSet {
    private static final int RUNS_PER_MERGE = 8;

    /** A row with the same key as another replaces it if it has a better value in the column. */
    public record Best(int column, Aggregate aggregate) implements Serializable {
        boolean improves(String candidate, String known) {
            return aggregate.improves(
                    TaggedTexts.value(TaggedTexts.split(candidate)[column]),
                    TaggedTexts.value(TaggedTexts.split(known)[column]));
        }
    }

    private final Cluster cluster;
    private final Key identity;
    private final Key spreadBy;
    private final @Nullable Best best;

    /** The newest first. */
    private final List<Cluster.Saved> runs = new ArrayList<>();

    private int unmerged;

    public GrowingSet(Cluster cluster, int arity) {
        this(cluster, Key.allOf(arity), null);
    }

    /** {@code spreadBy} holds only without {@code best}, whose rivals must meet in one partition. */
    public GrowingSet(Cluster cluster, Key spreadBy, @Nullable Best best) {
        this.cluster = cluster;
        this.identity = best == null
                ? Key.allOf(spreadBy.arity())
                : Key.allOf(spreadBy.arity()).without(best.column());
        this.spreadBy = best == null ? spreadBy : identity;
        this.best = best;
    }

    /** Counts rows that have been beaten too, until they are merged away. */
    public long size() {
        return runs.stream().mapToLong(Cluster.Saved::size).sum();
    }

    /** Returns whether any row was new. If so, those are the {@link #newest}. */
    public boolean add(JavaRDD<String> candidates) {
        if (unmerged == RUNS_PER_MERGE) {
            merge();
        }
        Key key = identity;
        Best order = best;
        Cluster.Saved run = cluster.scoped(() -> cluster.save(cluster.spread(candidates, spreadBy)
                .zipPartitions(
                        zipped(runs),
                        (rows, known) -> List.of(admit(rows, Streams.toList(known), key, order))
                                .iterator())));
        if (run.size() == 0) {
            run.release();
            return false;
        }
        runs.add(0, run);
        unmerged++;
        return true;
    }

    public PackedRows newest() {
        return rowsOf(runs.subList(0, 1));
    }

    /** Good until the end of the cluster's innermost scope. */
    public PackedRows all() {
        return rowsOf(runs);
    }

    public void release() {
        runs.forEach(Cluster.Saved::release);
        runs.clear();
    }

    private static Shard admit(Iterator<String> candidates, List<Shard> known, Key key, @Nullable Best best) {
        Map<String, String> admitted = new HashMap<>();
        candidates.forEachRemaining(row -> {
            String id = key.of(row);
            String rival = admitted.containsKey(id) ? admitted.get(id) : newestWith(id, known);
            if (rival == null || (best != null && best.improves(row, rival))) {
                admitted.put(id, row);
            }
        });
        return new Shard(admitted.values(), key);
    }

    private static @Nullable String newestWith(String id, List<Shard> shards) {
        for (Shard shard : shards) {
            List<String> found = shard.rowsWith(id);
            if (!found.isEmpty()) {
                return found.get(0);
            }
        }
        return null;
    }

    private PackedRows rowsOf(List<Cluster.Saved> some) {
        Key key = identity;
        boolean supersedes = best != null;
        JavaRDD<String> rows = zipped(some).mapPartitions(partition -> {
            List<Shard> shards = Streams.toList(partition);
            return Streams.flatten(
                    IntStream.range(0, shards.size()).iterator(),
                    age -> supersedes
                            ? shards.get(age).rows().stream()
                                    .filter(row -> newestWith(key.of(row), shards.subList(0, age)) == null)
                                    .toList()
                            : shards.get(age).rows());
        });
        return new PackedRows(rows, some.stream().mapToLong(Cluster.Saved::size).sum(), spreadBy);
    }

    /** For each partition, its shard of each run. */
    private JavaRDD<Shard> zipped(List<Cluster.Saved> some) {
        return some.stream()
                .map(Cluster.Saved::borrow)
                .reduce((newer, older) -> newer.zipPartitions(
                        older,
                        (first, second) ->
                                Streams.flatten(List.of(first, second).iterator(), Streams::toList)))
                .orElseGet(() -> cluster.context().parallelize(List.of(), cluster.partitions()));
    }

    /** An older run joins in only if it is not much larger, so a row is rewritten a logarithmic number of times. */
    private void merge() {
        int count = 0;
        for (long rows = 0;
                count < runs.size() && (count < unmerged || runs.get(count).size() <= 2 * rows);
                count++) {
            rows += runs.get(count).size();
        }
        List<Cluster.Saved> merging = runs.subList(0, count);
        Key key = identity;
        Cluster.Saved merged = cluster.scoped(() -> cluster.save(rowsOf(merging)
                .packed()
                .mapPartitions(
                        rows -> List.of(new Shard(Streams.toList(rows), key)).iterator())));
        merging.forEach(Cluster.Saved::release);
        merging.clear();
        runs.add(0, merged);
        unmerged = 0;
    }
}
