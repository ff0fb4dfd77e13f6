package dev.hornbeam.database.sql.plan;

import java.util.Iterator;
import org.apache.calcite.rel.type.RelDataType;
import org.jspecify.annotations.Nullable;

/** Rows that whoever runs the plan supplies: in a recursion, those of the round before. */
public final class WorkingTable implements Feed {
    private final String name;
    private final RelDataType rowType;

    public WorkingTable(String name, RelDataType rowType) {
        this.name = name;
        this.rowType = rowType;
    }

    @Override
    public RelDataType rowType() {
        return rowType;
    }

    @Override
    public double estimate() {
        return 0;
    }

    @Override
    public Iterator<@Nullable Object[]> open(Execution execution) {
        return execution.workingRows(this).iterator();
    }

    @Override
    public String describe() {
        return "last round of " + name;
    }

    @Override
    public boolean variesByRound() {
        return true;
    }
}
