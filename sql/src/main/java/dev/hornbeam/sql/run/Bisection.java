package dev.hornbeam.sql.run;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Binary search by a test. */
final class Bisection {
    private Bisection() {}

    /** How many of the rows pass the test, where all that do come first. */
    static int countBefore(List<@Nullable Object[]> rows, Predicate<@Nullable Object[]> isBefore) {
        int low = 0;
        for (int high = rows.size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (isBefore.test(rows.get(middle))) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
