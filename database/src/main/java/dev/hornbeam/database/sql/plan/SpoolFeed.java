package dev.hornbeam.database.sql.plan;

import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.language.value.Value;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.calcite.rel.type.RelDataType;
import org.jspecify.annotations.Nullable;

/** The rows of a plan, worked out once and kept, with an index on the column that they are asked for by. */
record SpoolFeed(Subplan plan, RelDataType rowType, double estimate, Map<Integer, Keys> keys) implements Feed {
    @Override
    public Feed bind(Map<Integer, Keys> bound) {
        return new SpoolFeed(plan, rowType, estimate, bound);
    }

    @Override
    public Iterator<@Nullable Object[]> open(Execution execution) {
        Execution owner = plan.variesByRound() ? execution : execution.root();
        List<@Nullable Object[]> rows = owner.remember(plan, () -> owner.collect(plan.run(owner)));
        Keys.Choice choice = Keys.choose(keys, execution);
        if (choice.columns().isEmpty()) {
            return rows.iterator();
        }
        Map<List<Value>, List<@Nullable Object[]>> index = owner.remember(
                List.of(plan, choice.columns()),
                () -> rows.stream()
                        .collect(Collectors.groupingBy(row -> choice.columns().stream()
                                .map(column -> SqlTypes.fromCalcite(
                                                row[column],
                                                rowType.getFieldList()
                                                        .get(column)
                                                        .getType())
                                        .canonical())
                                .toList())));
        return Iterators.flatMap(
                choice.rows().iterator(),
                key -> index.getOrDefault(key, List.of()).iterator());
    }

    @Override
    public String describe() {
        return "kept rows" + Keys.describe(keys, rowType);
    }

    @Override
    public String details(Statistics statistics) {
        return plan.explain(statistics);
    }

    @Override
    public boolean variesByRound() {
        return plan.variesByRound() || Keys.vary(keys);
    }
}
