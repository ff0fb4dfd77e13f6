package dev.hornbeam.sql.run;

import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.storage.store.TableReader;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a stored table, whole or by key, and fills the columns that are needed. */
public final class TableScan implements Operator {
    private final String table;
    private final List<Expr.Variable> columns;
    private final int[] needed;
    private final @Nullable KeyValues keys;
    private final int[] keyColumns;

    public TableScan(Rel.Table scan, BitSet needed, @Nullable KeyValues keys) {
        this.table = scan.layout().definition().name();
        this.columns = scan.columns();
        this.needed = IntStream.range(0, columns.size())
                .filter(i -> needed.get(scan.columns().get(i).slot()))
                .toArray();
        this.keys = keys;
        this.keyColumns = keys == null
                ? new int[0]
                : keys.columns().stream().mapToInt(Integer::intValue).toArray();
    }

    @Override
    public SlotCursor open(StatementFrame frame) {
        Execution execution = frame.execution();
        TableReader.Finder finder = execution.stateOf(
                this, () -> execution.snapshot.reader(table, execution.budget).by(keyColumns));
        if (keys != null && keys.isOneKey()) {
            List<Value> key = keys.onlyKey(frame);
            return key == null ? SlotCursor.EMPTY : fill(finder.find(key), frame);
        }
        Iterator<List<Value>> rest = (keys == null ? List.of(List.<Value>of()) : keys.rows(frame)).iterator();
        return SlotCursor.chain(() -> rest.hasNext() ? fill(finder.find(rest.next()), frame) : null);
    }

    private SlotCursor fill(TableReader.Found rows, StatementFrame frame) {
        Execution execution = frame.execution();
        return () -> {
            execution.budget.spend(1);
            if (!rows.next()) {
                return false;
            }
            execution.rowsRead++;
            for (int position : needed) {
                Expr.Variable column = columns.get(position);
                frame.slots[column.slot()] = position == columns.size() - 1
                        ? rows.row()
                        : Datums.fromValue(rows.get(position), column.type());
            }
            return true;
        };
    }
}
