package dev.hornbeam.engine;

import dev.hornbeam.engine.plan.Alternatives;
import dev.hornbeam.engine.plan.Plan;
import java.util.concurrent.atomic.AtomicLong;

/**
 * How much work the attempt in hand may do. Goals that do more than their tables explain give way to whole relations. Those may be
 * vast, so they have an allowance too, and the two then take turns. It counts work, so neither the clock nor the heap decides.
 */
final class Allowance {
    /**
     * Each is a multiple of the work done so far. Goals that cover much of a relation do the whole's work a row at a time, so the
     * whole then gets nearly all, and they a small part. Goals that cover little are likely to be the cheaper.
     */
    private static final int LEAD_OF_WHOLE = 256;

    private static final double SHARE_OF_COVERING_GOALS = 1.0 / 16;
    private static final int LEAD_OF_GOALS = 8;

    /** What making another plan costs for each rule, in grains of work. */
    private static final int GRAINS_PER_RULE = 4;

    private static final long UNLIMITED = Long.MAX_VALUE;

    /** Until the tables have been opened. */
    private static final long UNKNOWN = -1;

    /** The work that counts: all but that of the chosen plan's stages, which any plan would do. */
    private final AtomicLong spent = new AtomicLong();

    private final AtomicLong allWork = new AtomicLong();
    private long limit = UNKNOWN;
    private long storedRows;
    private boolean goalsCover;

    /** Sets a plan's first allowance, unless it has been given one. A search from one constant is linear, and never yields. */
    void begin(Plan plan, long rows, int grain) {
        if (limit == UNKNOWN) {
            Alternatives others = plan.alternatives();
            storedRows = rows;
            limit = !others.goalsMayBeTooMany()
                            || (plan.walk() != null && plan.walk().start() != null)
                    ? UNLIMITED
                    : spent.get()
                            + others.workPerStoredRow() * rows
                            + (long) GRAINS_PER_RULE * others.writtenRules() * grain;
        }
    }

    /** Is told of all work, whether it counts or not. */
    void note(int done) {
        allWork.addAndGet(done);
    }

    /** Counts some work, and says whether it was allowed. */
    boolean covers(int done) {
        return spent.addAndGet(done) <= limit;
    }

    boolean isLimited() {
        return limit != UNLIMITED;
    }

    void giveToWhole(boolean goalsCoverMuch) {
        goalsCover = goalsCoverMuch;
        extend(goalsCover ? LEAD_OF_WHOLE : 1);
    }

    void giveToGoals() {
        extend(goalsCover ? SHARE_OF_COVERING_GOALS : LEAD_OF_GOALS);
    }

    /** For a plan that is tried only because the chosen one has run out of memory. */
    void giveToLastResort() {
        limit = spent.get() + LEAD_OF_GOALS * (storedRows + allWork.get());
    }

    void lift() {
        limit = UNLIMITED;
    }

    /** The next plan gets a first allowance of its own. */
    void forget() {
        limit = UNKNOWN;
    }

    private void extend(double multiple) {
        limit = (long) (spent.get() * (1 + multiple));
    }
}
