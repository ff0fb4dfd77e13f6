package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Slice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Expands each row into the rows of its group in a table's index. */
final class ScanRows extends Expansion {
    private final Index index;
    private final int[] groups;
    private final int[] tableColumns;
    private final int[][] outputs;
    private final int[] positions;
    private final boolean stored;
    private final @Nullable Bounds bounds;
    private final Slice slice = new Slice();

    ScanRows(
            Index index,
            Object group,
            int[] tableColumns,
            List<Object> registers,
            boolean stored,
            @Nullable Bounds bounds,
            Wiring wiring) {
        super(wiring);
        this.index = index;
        this.groups = wiring.read(group);
        this.tableColumns = tableColumns;
        this.positions = wiring.newColumn();
        this.stored = stored;
        this.bounds = bounds;
        wiring.beginLayer();
        this.outputs = new int[tableColumns.length][];
        for (int i = 0; i < outputs.length; i++) {
            outputs[i] = wiring.write(registers.get(i));
        }
    }

    @Override
    void run(int rows) {
        int[][] table = slice.columns();
        int count = 0;
        for (int row = 0; row < rows; row++) {
            index.open(groups[row], slice);
            if (bounds != null) {
                bounds.narrow(row, slice);
            }
            if (slice.columns() != table) {
                emit(table, count);
                count = 0;
                table = slice.columns();
            }
            items = slice.to() - slice.from();
            int end = slice.from() + Math.min(items, windowTo);
            for (int position = slice.from() + windowFrom; position < end; position++) {
                parents[count] = row;
                positions[count++] = position;
                if (count == parents.length) {
                    emit(table, count);
                    count = 0;
                }
            }
        }
        emit(table, count);
    }

    private void emit(int[][] table, int count) {
        for (int i = 0; count > 0 && i < outputs.length; i++) {
            gather(table[tableColumns[i]], positions, count, outputs[i]);
        }
        worker.work().assertionsTouched += stored ? count : 0;
        flush(count);
    }
}
