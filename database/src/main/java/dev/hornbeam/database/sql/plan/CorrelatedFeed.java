package dev.hornbeam.database.sql.plan;

import dev.hornbeam.engine.plan.Statistics;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.type.RelDataType;
import org.jspecify.annotations.Nullable;

/** Joins each row of one plan with the rows that a second gives for it. */
record CorrelatedFeed(
        Subplan outer,
        Subplan inner,
        List<Correlations.Reference> references,
        JoinRelType type,
        RelDataType rowType,
        double estimate)
        implements Feed {
    /** It may refer to rows further out. */
    @Override
    public boolean variesByRound() {
        return true;
    }

    @Override
    public Iterator<@Nullable Object[]> open(Execution execution) {
        return Iterators.flatMap(outer.run(execution), left -> {
            Map<String, @Nullable Object> values = new HashMap<>();
            references.forEach(reference -> values.put(reference.parameter().getName(), left[reference.column()]));
            Execution row = execution.forOuterRow(values);
            List<@Nullable Object[]> matches = row.collect(inner.run(row));
            row.budget().release();
            if (!type.projectsRight()) {
                return (matches.isEmpty() == (type == JoinRelType.ANTI)
                                ? Collections.singletonList(left)
                                : List.<@Nullable Object[]>of())
                        .iterator();
            } else if (matches.isEmpty() && type == JoinRelType.LEFT) {
                return Collections.singletonList(Arrays.copyOf(left, rowType.getFieldCount()))
                        .iterator();
            }
            return Iterators.map(matches.iterator(), right -> {
                @Nullable Object[] both = Arrays.copyOf(left, rowType.getFieldCount());
                System.arraycopy(right, 0, both, left.length, right.length);
                return both;
            });
        });
    }

    @Override
    public String describe() {
        return "a subquery for each row";
    }

    @Override
    public String details(Statistics statistics) {
        return "rows:\n" + outer.explain(statistics).indent(4) + "for each:\n"
                + inner.explain(statistics).indent(4);
    }
}
