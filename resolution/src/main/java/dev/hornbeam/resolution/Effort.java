package dev.hornbeam.resolution;

import dev.hornbeam.engine.limit.Budget;

/** Counts a search's steps, and also its work on terms, since one step may meet terms of any size. */
final class Effort {
    private static final long VISITS_PER_STEP = 1000;
    private static final long FEWEST_VISITS = 10_000_000;

    /** Unwinds a search that has reached its limit. */
    static final class Spent extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Spent() {
            super(null, null, false, false);
        }
    }

    private final long maxSteps;
    private final Budget budget;
    private long visitsLeft;
    private long steps;

    Effort(long maxSteps, Budget budget) {
        this.maxSteps = maxSteps;
        this.budget = budget;
        this.visitsLeft =
                Math.max(FEWEST_VISITS, Math.min(maxSteps, Long.MAX_VALUE / VISITS_PER_STEP) * VISITS_PER_STEP);
    }

    long steps() {
        return steps;
    }

    void step() {
        if (steps == maxSteps) {
            throw new Spent();
        }
        steps++;
    }

    void visit(int nodes) {
        budget.spend(nodes);
        visitsLeft -= nodes;
        if (visitsLeft < 0) {
            throw new Spent();
        }
    }
}
