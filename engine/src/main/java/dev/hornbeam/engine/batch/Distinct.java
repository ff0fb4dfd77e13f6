package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.Entries;
import dev.hornbeam.engine.relation.TupleSet;
import org.jspecify.annotations.Nullable;

/**
 * Drops rows whose live registers have been seen, since in a long join many paths reach the same values. Letting a repeat through
 * is harmless, so it forgets when it has grown large, and rests while it finds few.
 */
final class Distinct extends Filter {
    private static final int MOST_REMEMBERED = 1 << 18;
    private static final int ROWS_OF_A_TRIAL = 1 << 13;
    private static final int LONGEST_REST = 1 << 22;

    /** It is worth its cost if it drops one row in so many. */
    private static final int ROWS_PER_REPEAT = 4;

    private final int[] numbers;

    /** The list that holds each row's set of ids, if later operators read such a set; else null. */
    private final @Nullable Entries runs;

    private @Nullable TupleSet seen;
    private int[] allColumns = {};
    private long runsCleared;
    private int tried;
    private int repeats;
    private int rest;
    private int nextRest = ROWS_OF_A_TRIAL;

    Distinct(@Nullable Run liveRun, Wiring wiring) {
        super(wiring);
        this.numbers = wiring.newColumn();
        this.runs = liveRun == null ? null : liveRun.entries;
    }

    void forget() {
        if (seen != null) {
            seen.reset();
        }
    }

    @Override
    int select(int rows, int[] staying) {
        if (rest > 0) {
            rest -= rows;
            return rows;
        } else if (seen == null) {
            seen = new TupleSet(live.length, worker.budget());
            allColumns = TupleSet.firstSlots(live.length);
        }
        if (seen.size() > MOST_REMEMBERED || (runs != null && runs.timesCleared() != runsCleared)) {
            seen.reset();
            runsCleared = runs == null ? 0 : runs.timesCleared();
        }
        int firstNew = seen.size();
        seen.internAll(live, allColumns, rows, numbers);
        int count = 0;
        for (int row = 0; row < rows; row++) {
            staying[count] = row;
            count += numbers[row] == firstNew + count ? 1 : 0;
        }
        judge(rows, rows - count);
        return count;
    }

    private void judge(int rows, int dropped) {
        tried += rows;
        repeats += dropped;
        if (tried >= ROWS_OF_A_TRIAL) {
            boolean worthIt = repeats * ROWS_PER_REPEAT >= tried;
            nextRest = worthIt ? ROWS_OF_A_TRIAL : Math.min(2 * nextRest, LONGEST_REST);
            rest = worthIt ? 0 : nextRest;
            tried = 0;
            repeats = 0;
        }
    }
}
