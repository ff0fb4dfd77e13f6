package dev.hornbeam.database.sql.plan;

import dev.hornbeam.storage.store.Row;
import dev.hornbeam.storage.store.TableReader;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.jspecify.annotations.Nullable;

/** A stored table, read through an index where it has keys. A column past the table's own is the row's id. */
public record TableFeed(String table, RelDataType rowType, double rowCount, Map<Integer, Keys> keys) implements Feed {
    @Override
    public double estimate() {
        return keys.isEmpty() ? rowCount : Math.min(rowCount, FEW);
    }

    @Override
    public Feed bind(Map<Integer, Keys> bound) {
        return new TableFeed(table, rowType, rowCount, bound);
    }

    @Override
    public Iterator<@Nullable Object[]> open(Execution execution) {
        Execution root = execution.root();
        TableReader reader = root.remember(table, () -> root.snapshot().reader(table, root.budget()));
        Keys.Choice choice = Keys.choose(keys, execution);
        int[] columns = choice.columns().stream().mapToInt(Integer::intValue).toArray();
        Iterator<Row> rows = columns.length == 0
                ? reader.all()
                : Iterators.flatMap(choice.rows().iterator(), key -> reader.matching(columns, key));
        List<RelDataTypeField> fields = rowType.getFieldList();
        return Iterators.map(rows, row -> {
            execution.count("assertions_touched", 1);
            @Nullable Object[] converted = new Object[fields.size()];
            for (int i = 0; i < converted.length; i++) {
                converted[i] = i < row.values().size()
                        ? SqlTypes.toCalcite(row.values().get(i), fields.get(i).getType())
                        : (Object) row.id();
            }
            return converted;
        });
    }

    @Override
    public String describe() {
        return "table " + table + Keys.describe(keys, rowType);
    }

    @Override
    public boolean variesByRound() {
        return Keys.vary(keys);
    }
}
