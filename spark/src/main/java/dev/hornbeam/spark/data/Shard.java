package dev.hornbeam.spark.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/** Packed rows in one partition, with a hash index on a key. It never changes, so Spark may drop it and read it again. */
final class Shard implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int END = -1;

    private final String[] rows;
    private final Key key;
    private final int[] firstInBucket;
    private final int[] nextInBucket;

    Shard(Collection<String> contents, Key key) {
        this.rows = contents.toArray(String[]::new);
        this.key = key;
        this.firstInBucket = new int[rows.length | 1];
        this.nextInBucket = new int[rows.length];
        Arrays.fill(firstInBucket, END);
        for (int row = 0; row < rows.length; row++) {
            int bucket = bucketOf(key.of(rows[row]));
            nextInBucket[row] = firstInBucket[bucket];
            firstInBucket[bucket] = row;
        }
    }

    int size() {
        return rows.length;
    }

    List<String> rows() {
        return Arrays.asList(rows);
    }

    List<String> rowsWith(String wanted) {
        List<String> found = new ArrayList<>(0);
        for (int row = firstInBucket[bucketOf(wanted)]; row != END; row = nextInBucket[row]) {
            if (key.of(rows[row]).equals(wanted)) {
                found.add(rows[row]);
            }
        }
        return found;
    }

    private int bucketOf(String packedKey) {
        return Math.floorMod(packedKey.hashCode(), firstInBucket.length);
    }
}
