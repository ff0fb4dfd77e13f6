package dev.hornbeam.sql.run;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.sql.type.Datums;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The inner side of a join on inequalities. It gives the rows between two ends, inclusive, and leaves the test itself to a filter. */
public final class RangeLookup implements Operator {
    private final Operator source;
    private final int[] saved;
    private final Evaluator key;
    private final Evaluator least;
    private final Evaluator greatest;
    private final Memo<List<@Nullable Object[]>> sorted;

    /** An end that is null does not limit the rows. */
    public RangeLookup(
            Operator source, int[] saved, Evaluator key, Evaluator least, Evaluator greatest, BitSet dependsOn) {
        this.source = source;
        this.saved = saved;
        this.key = key;
        this.least = least;
        this.greatest = greatest;
        this.sorted = new Memo<>(dependsOn);
    }

    @Override
    public SlotCursor open(StatementFrame frame) {
        List<@Nullable Object[]> rows = sorted.get(frame, holding -> read(frame, holding));
        int from = position(rows, least, frame, false);
        return frame.replay(
                rows.subList(from, Math.max(from, position(rows, greatest, frame, true)))
                        .iterator(),
                saved);
    }

    private List<@Nullable Object[]> read(StatementFrame frame, Budget holding) {
        RowBuffer buffer = new RowBuffer(holding);
        for (SlotCursor rows = source.open(frame); rows.next(); ) {
            @Nullable Object[] row = Arrays.copyOf(frame.save(saved), saved.length + 1);
            row[saved.length] = key.evaluate(frame);
            buffer.add(row);
        }
        buffer.sort((left, right) -> Datums.compare(left[saved.length], right[saved.length]));
        return buffer.rows;
    }

    /** The first row that has reached the end, or with {@code past} gone beyond it. */
    private int position(List<@Nullable Object[]> rows, Evaluator end, StatementFrame frame, boolean past) {
        Object limit = limit(end, frame);
        return limit == null
                ? (past ? rows.size() : 0)
                : Bisection.countBefore(rows, row -> Datums.compare(row[saved.length], limit) < (past ? 1 : 0));
    }

    private static @Nullable Object limit(Evaluator end, StatementFrame frame) {
        try {
            return end.evaluate(frame);
        } catch (InputException undefined) {
            // The filter reports it, unless another test guards against it.
            return null;
        }
    }
}
