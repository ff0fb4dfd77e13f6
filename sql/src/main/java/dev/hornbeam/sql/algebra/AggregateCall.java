package dev.hornbeam.sql.algebra;

import dev.hornbeam.sql.function.AggregateRoutine;
import java.util.List;
import java.util.stream.Stream;

/** An aggregate with its arguments, and what chooses and orders its rows. */
public record AggregateCall(
        AggregateRoutine routine, List<Expr> arguments, boolean distinct, List<SortKey> order, Expr filter) {
    /** The arguments, the sort keys and the filter, in that order. */
    public List<Expr> expressions() {
        return Stream.of(arguments, SortKey.values(order), List.of(filter))
                .flatMap(List::stream)
                .toList();
    }
}
