package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.plan.JoinStep;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.language.value.ValueOrder;
import java.util.function.IntPredicate;

/** Narrows rows that are in the order of a column to those between two values, both included. The rule's own tests still follow. */
final class Bounds {
    private final int column;
    private final int[] lows;
    private final int[] highs;
    private final Coding coding;

    Bounds(JoinStep.Range range, Wiring wiring) {
        this.column = range.column();
        this.lows = wiring.read(range.low());
        this.highs = wiring.read(range.high());
        this.coding = wiring.worker.coding();
    }

    void narrow(int row, Slice slice) {
        if (slice.from() < slice.to()) {
            int[] ids = slice.columns()[column];
            int from = firstWhere(id -> !precedes(id, lows[row]), ids, slice.from(), slice.to());
            int to = highs[row] == Ids.NULL ? from : firstWhere(id -> precedes(highs[row], id), ids, from, slice.to());
            slice.show(slice.columns(), from, to);
        }
    }

    private boolean precedes(int left, int right) {
        return (Ids.isSmall(left) && Ids.isSmall(right))
                ? left < right
                : ValueOrder.precedes(coding.decode(left), coding.decode(right));
    }

    /** Once the test holds of an id, it holds of all that follow. */
    private static int firstWhere(IntPredicate test, int[] ids, int from, int to) {
        int low = from;
        for (int high = to; low < high; ) {
            int middle = (low + high) >>> 1;
            if (test.test(ids[middle])) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }
}
