package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.plan.JoinStep;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.ValueOrder;

/** Narrows rows that are in the order of a column to a range. The rule's own tests still follow. */
final class Bounds {
    private final JoinStep.Range range;
    private final int[] lows;
    private final int[] highs;
    private final Coding coding;

    Bounds(JoinStep.Range range, Wiring wiring) {
        this.range = range;
        this.lows = range.low() == null ? new int[0] : wiring.read(range.low().value());
        this.highs =
                range.high() == null ? new int[0] : wiring.read(range.high().value());
        this.coding = wiring.worker.coding();
    }

    void narrow(int row, Slice slice) {
        int from = slice.from();
        int to = slice.to();
        if (from == to) {
            return;
        }
        int[] ids = slice.columns()[range.column()];
        if (range.low() != null) {
            from = firstAfter(lows[row], range.low().isIncluded(), ids, from, to);
        }
        if (range.high() != null) {
            to = highs[row] == Ids.NULL
                    ? from
                    : firstAfter(highs[row], !range.high().isIncluded(), ids, from, to);
        }
        slice.show(
                slice.columns(),
                range.only() == Aggregate.MAX ? Math.max(from, to - 1) : from,
                range.only() == Aggregate.MIN ? Math.min(to, from + 1) : to);
    }

    /** The first row whose value follows the bound, or {@code orEqual}s it. */
    private int firstAfter(int bound, boolean orEqual, int[] ids, int from, int to) {
        int low = from;
        for (int high = to; low < high; ) {
            int middle = (low + high) >>> 1;
            if (orEqual ? !precedes(ids[middle], bound) : precedes(bound, ids[middle])) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private boolean precedes(int left, int right) {
        return (Ids.isSmall(left) && Ids.isSmall(right))
                ? left < right
                : ValueOrder.precedes(coding.decode(left), coding.decode(right));
    }
}
