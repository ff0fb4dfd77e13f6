package dev.hornbeam.spark.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The columns by which rows of some arity are found, or are spread over partitions. Not a record, which Spark cannot cache. */
public final class Key implements Serializable {
    private static final long serialVersionUID = 1L;

    private final int[] columns;
    private final int arity;
    private final boolean wholeRow;

    public Key(List<Integer> columns, int arity) {
        this.columns = columns.stream().mapToInt(Integer::intValue).toArray();
        this.arity = arity;
        this.wholeRow = Arrays.equals(this.columns, IntStream.range(0, arity).toArray());
    }

    public static Key allOf(int arity) {
        return new Key(IntStream.range(0, arity).boxed().toList(), arity);
    }

    int arity() {
        return arity;
    }

    Key without(int column) {
        return new Key(
                Arrays.stream(columns).filter(other -> other != column).boxed().toList(), arity);
    }

    String of(String row) {
        return wholeRow ? row : TaggedTexts.project(row, columns);
    }

    /** Equal keys of any two relations have the same partition. */
    public int partitionOf(String row, int partitions) {
        return (int) Math.floorMod((of(row).hashCode() * 0x9E3779B97F4A7C15L) >>> 33, (long) partitions);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Key key && arity == key.arity && Arrays.equals(columns, key.columns);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(columns);
    }
}
