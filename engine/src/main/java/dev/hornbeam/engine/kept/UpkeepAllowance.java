package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.limit.Budget;

/** Ends the upkeep of a group when it has cost enough that starting again is the better bet. */
final class UpkeepAllowance {
    /** Unwinds the upkeep. */
    static final class Exhausted extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Exhausted() {
            super(null, null, false, false);
        }
    }

    private static final int STEPS_PER_LAP = 1024;

    /** So little work is always allowed, however slow code that Java has not yet compiled may be. */
    private static final int FREE_LAPS = 16;

    /**
     * The most that one lap of steps is charged. A longer one has built an index or met a garbage collection, which says
     * nothing of the work left.
     */
    private static final long LONGEST_LAP_NANOS = 1_000_000;

    private static final int NANOS_PER_STEP = 50;

    final Budget budget;
    private long nanosLeft;
    private long lapStart;
    private int stepsLeft;
    private int laps;

    UpkeepAllowance(Budget budget) {
        this.budget = budget;
    }

    void allow(long nanos) {
        nanosLeft = nanos;
        stepsLeft = STEPS_PER_LAP;
        laps = 0;
    }

    /** About how many steps are still allowed. */
    long stepsLeft() {
        return FREE_LAPS * STEPS_PER_LAP + nanosLeft / NANOS_PER_STEP;
    }

    void spend() {
        if (--stepsLeft < 0) {
            stepsLeft = STEPS_PER_LAP;
            budget.check();
            long now = System.nanoTime();
            nanosLeft -= ++laps <= FREE_LAPS ? 0 : Math.min(now - lapStart, LONGEST_LAP_NANOS);
            lapStart = now;
            if (nanosLeft < 0) {
                throw new Exhausted();
            }
        }
    }
}
