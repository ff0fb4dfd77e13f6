package dev.hornbeam.spark.data;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/** A finished relation, partitioned and indexed once, so that a join with it reads only the rows that match. */
public final class PartitionedIndex {
    private final Cluster cluster;
    private final Cluster.Saved shards;

    public PartitionedIndex(Cluster cluster, PackedRows rows, Key key) {
        this.cluster = cluster;
        this.shards = cluster.save(cluster.spread(rows.packed(), key)
                .mapPartitions(
                        all -> List.of(new Shard(Streams.toList(all), key)).iterator()));
    }

    /** Each probe followed by each row that has its key. Probes that are spread by that key do not move. */
    public JavaRDD<String> join(PackedRows probes, Key key) {
        JavaRDD<String> placed = key.equals(probes.spreadBy()) ? probes.packed() : cluster.spread(probes.packed(), key);
        return placed.zipPartitions(shards.borrow(), (rows, index) -> {
            Shard shard = Streams.toList(index).get(0);
            return Streams.flatten(
                    rows,
                    probe -> shard.rowsWith(key.of(probe)).stream()
                            .map(row -> TaggedTexts.concat(probe, row))
                            .toList());
        });
    }
}
