package dev.hornbeam.engine;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Answers from the rules while the rows of a kept relation are being computed, and from those rows once they are there. None is
 * given twice.
 */
final class Handover implements RowStream {
    /** Rules that have given so many answers are doing well enough, and go on to the end. */
    private static final int MOST_REMEMBERED = 1 << 12;

    private enum State {
        /** The rules answer, and may yet be stopped. */
        OPEN,
        /** The rules have been told to stop. */
        DUE,
        /** Whatever answers now gives the rest. */
        SETTLED
    }

    private final AtomicReference<State> state = new AtomicReference<>(State.OPEN);
    private final Budget budget;
    private final Budget forRules;
    private final Supplier<RowStream> fromKept;
    private final Set<List<Value>> given = new HashSet<>();
    private RowStream current;

    Handover(
            Function<Budget, RowStream> fromRules,
            BooleanSupplier isKept,
            Supplier<RowStream> fromKept,
            Budget budget) {
        this.budget = budget;
        this.fromKept = fromKept;
        this.forRules = budget.partUntil(() -> state.get() == State.DUE
                || (state.get() == State.OPEN && isKept.getAsBoolean() && state.compareAndSet(State.OPEN, State.DUE)));
        RowStream first;
        try {
            first = fromRules.apply(forRules);
        } catch (LimitException stopped) {
            first = keptInstead(stopped);
        }
        this.current = first;
    }

    @Override
    public List<Column> columns() {
        return current.columns();
    }

    @Override
    public boolean next() {
        if (state.get() != State.SETTLED) {
            try {
                return nextFromRules();
            } catch (LimitException stopped) {
                current = keptInstead(stopped);
            }
        }
        while (current.next()) {
            if (given.isEmpty() || !given.contains(canonicalRow())) {
                return true;
            }
        }
        return false;
    }

    @Override
    public long count() {
        long count = 0;
        while (state.get() != State.SETTLED || !given.isEmpty()) {
            if (!next()) {
                return count;
            }
            count++;
        }
        return count + current.count();
    }

    @Override
    public Value get(int column) {
        return current.get(column);
    }

    @Override
    public Map<String, Long> stats() {
        return current.stats();
    }

    @Override
    public void close() {
        current.close();
    }

    private boolean nextFromRules() {
        boolean found = current.next();
        if (found) {
            given.add(canonicalRow());
        }
        if ((!found || given.size() > MOST_REMEMBERED) && state.compareAndSet(State.OPEN, State.SETTLED)) {
            given.clear();
        }
        return found;
    }

    private List<Value> canonicalRow() {
        return row().stream().map(Value::canonical).toList();
    }

    private RowStream keptInstead(LimitException stopped) {
        if (state.get() != State.DUE) {
            throw stopped;
        }
        forRules.release();
        budget.check();
        RowStream kept = fromKept.get();
        state.set(State.SETTLED);
        return kept;
    }
}
