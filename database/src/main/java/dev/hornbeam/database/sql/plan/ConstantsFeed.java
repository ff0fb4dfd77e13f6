package dev.hornbeam.database.sql.plan;

import dev.hornbeam.language.value.Value;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Rows of literals and parameters. */
record ConstantsFeed(RelDataType rowType, List<List<Function<Execution, Value>>> rows) implements Feed {
    static ConstantsFeed of(RelDataType rowType, List<List<RexNode>> rows) {
        return new ConstantsFeed(
                rowType,
                rows.stream()
                        .map(row -> row.stream().map(Scalars::constant).toList())
                        .toList());
    }

    @Override
    public double estimate() {
        return rows.size();
    }

    @Override
    public Iterator<@Nullable Object[]> open(Execution execution) {
        List<RelDataTypeField> fields = rowType.getFieldList();
        return Iterators.map(rows.iterator(), constants -> {
            @Nullable Object[] row = new Object[fields.size()];
            for (int i = 0; i < row.length; i++) {
                row[i] = SqlTypes.toCalcite(
                        constants.get(i).apply(execution), fields.get(i).getType());
            }
            return row;
        });
    }

    @Override
    public String describe() {
        return rows.size() + " rows of constants";
    }
}
