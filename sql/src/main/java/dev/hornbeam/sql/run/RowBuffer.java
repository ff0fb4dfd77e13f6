package dev.hornbeam.sql.run;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.sql.type.Datums;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Rows in memory, at a budget's expense. */
public final class RowBuffer {
    private static final int BYTES_BETWEEN_CHARGES = 4096;

    final List<@Nullable Object[]> rows = new ArrayList<>();
    final Budget holding;
    private long unpaid;

    RowBuffer(Budget holding) {
        this.holding = holding;
    }

    void add(@Nullable Object[] row) {
        unpaid += Datums.bytes(row);
        if (unpaid > BYTES_BETWEEN_CHARGES) {
            holding.charge(unpaid);
            unpaid = 0;
        }
        rows.add(row);
    }

    void sort(Comparator<@Nullable Object[]> order) {
        rows.sort((left, right) -> {
            holding.spend(1);
            return order.compare(left, right);
        });
    }

    void truncate(int size) {
        List<@Nullable Object[]> rest = rows.subList(size, rows.size());
        rest.forEach(row -> unpaid -= Datums.bytes(row));
        rest.clear();
    }

    /** Reads the buffer that a slot holds. */
    public static Operator scan(int slot, int[] into) {
        return frame -> frame.replay(((RowBuffer) requireNonNull(frame.slots[slot])).rows.iterator(), into);
    }
}
