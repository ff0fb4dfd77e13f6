package dev.hornbeam.database.sql.plan;

import dev.hornbeam.engine.plan.Statistics;
import java.util.Iterator;
import java.util.List;
import org.apache.calcite.linq4j.Enumerator;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.runtime.Bindable;
import org.jspecify.annotations.Nullable;

/** A relational expression compiled to Java. Any number of threads may run it at once. */
public final class Subplan {
    private final Bindable<?> code;
    private final RelDataType rowType;
    private final String text;
    private final List<FeedScan> scans;
    private final boolean variesByRound;

    Subplan(Bindable<?> code, RelNode physical) {
        this.code = code;
        this.rowType = physical.getRowType();
        this.text = RelOptUtil.toString(physical).replace("Enumerable", "").replace("_UTF-8", "");
        this.scans = Trees.nodes(physical)
                .filter(FeedScan.class::isInstance)
                .map(FeedScan.class::cast)
                .toList();
        this.variesByRound = Trees.varies(physical);
    }

    public RelDataType rowType() {
        return rowType;
    }

    boolean variesByRound() {
        return variesByRound;
    }

    public Iterator<@Nullable Object[]> run(Execution execution) {
        Enumerator<?> rows = code.bind(execution).enumerator();
        boolean scalar = rowType.getFieldCount() == 1;
        return Iterators.until(
                () -> !rows.moveNext() ? null : scalar ? new Object[] {rows.current()} : (Object[]) rows.current());
    }

    public String explain(Statistics statistics) {
        StringBuilder out = new StringBuilder(text);
        for (FeedScan scan : scans) {
            String details = scan.feed.details(statistics);
            out.append(
                    details.isEmpty()
                            ? ""
                            : scan.feed.describe() + ":\n" + details.strip().indent(4));
        }
        return out.toString();
    }
}
