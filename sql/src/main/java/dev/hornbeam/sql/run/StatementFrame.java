package dev.hornbeam.sql.run;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.sql.function.Temporaries;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** The current value of every column of a statement. */
public final class StatementFrame {
    public final @Nullable Object[] slots;
    private final @Nullable Execution execution;

    public final Temporaries temporaries;

    public StatementFrame(@Nullable Object[] slots, Execution execution) {
        this(slots, execution, execution.temporaries);
    }

    /** For expressions that have no subquery. */
    public StatementFrame(@Nullable Object[] slots, Temporaries temporaries) {
        this(slots, null, temporaries);
    }

    private StatementFrame(@Nullable Object[] slots, @Nullable Execution execution, Temporaries temporaries) {
        this.slots = slots;
        this.execution = execution;
        this.temporaries = temporaries;
    }

    public Execution execution() {
        return requireNonNull(execution);
    }

    /** For a cursor that must not disturb this frame, or be disturbed by it. */
    StatementFrame copy() {
        return new StatementFrame(slots.clone(), execution, temporaries);
    }

    @Nullable
    Object[] save(int[] wanted) {
        @Nullable Object[] row = new Object[wanted.length];
        for (int i = 0; i < row.length; i++) {
            row[i] = slots[wanted[i]];
        }
        return row;
    }

    void restore(int[] wanted, @Nullable Object[] row) {
        for (int i = 0; i < wanted.length; i++) {
            slots[wanted[i]] = row[i];
        }
    }

    /** Puts the first values of each row into the slots. */
    SlotCursor replay(Iterator<@Nullable Object[]> rows, int[] into) {
        Budget budget = execution().budget;
        return () -> {
            budget.spend(1);
            if (!rows.hasNext()) {
                return false;
            }
            restore(into, rows.next());
            return true;
        };
    }
}
