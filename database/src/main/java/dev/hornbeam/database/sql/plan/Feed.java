package dev.hornbeam.database.sql.plan;

import dev.hornbeam.engine.plan.Statistics;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.rel.type.RelDataType;
import org.jspecify.annotations.Nullable;

/** Where a plan gets rows: a table, a derived relation, a recursion, or another plan. */
public interface Feed {
    /** The {@link #estimate} of rules and recursions, whose whole may be far larger than any table. */
    double UNBOUNDED = 1e15;

    /** The estimate of a feed that keys have narrowed. */
    double FEW = 10;

    RelDataType rowType();

    double estimate();

    /** The {@link #estimate} once the columns have keys. */
    default double estimate(Set<Integer> bound, Statistics statistics) {
        return Math.min(estimate(), FEW);
    }

    Iterator<@Nullable Object[]> open(Execution execution);

    /** A feed that may leave out the rows whose columns do not hold one of their keys. The plan still tests each row. */
    default Feed bind(Map<Integer, Keys> keys) {
        return this;
    }

    /** One line for EXPLAIN. */
    String describe();

    /** What EXPLAIN shows below the plan. */
    default String details(Statistics statistics) {
        return "";
    }

    /** Whether the rows depend on the round of a recursion, or on an outer row. */
    default boolean variesByRound() {
        return false;
    }
}
