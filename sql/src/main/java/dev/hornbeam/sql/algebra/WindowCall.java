package dev.hornbeam.sql.algebra;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A function over a window. {@code arguments} are an aggregate's {@linkplain AggregateCall#expressions expressions}. */
public record WindowCall(
        String function,
        @Nullable AggregateCall aggregate,
        List<Expr> arguments,
        boolean ignoresNulls,
        List<Expr> partition,
        List<SortKey> order,
        Extent extent) {
    public enum Unit {
        ROWS,
        RANGE,
        GROUPS
    }

    public enum Exclusion {
        NO_OTHERS,
        CURRENT_ROW,
        GROUP,
        TIES
    }

    /** The frame. Under RANGE, {@code measure} is the sort key in the type of the edges' offsets. */
    public record Extent(Unit unit, Edge start, Edge end, Exclusion exclusion, Expr measure) {}

    /** Before (-1), at (0) or after (1) the current row. The offset is a count, or under RANGE the value at the edge. */
    public record Edge(int side, boolean unbounded, Expr offset) {}

    /** The partition's keys, the sort keys, the measure, the two offsets and the arguments, in that order. */
    public List<Expr> expressions() {
        return Stream.of(
                        partition,
                        SortKey.values(order),
                        List.of(
                                extent.measure(),
                                extent.start().offset(),
                                extent.end().offset()),
                        arguments)
                .flatMap(List::stream)
                .toList();
    }
}
