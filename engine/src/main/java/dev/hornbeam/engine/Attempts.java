package dev.hornbeam.engine;

import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Alternatives;
import dev.hornbeam.engine.plan.Passing;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one way in which a query changes course: its evaluation is dropped, and another plan is run in its place. Only one runs at a
 * time, and the relations that one has finished are tables to the next.
 */
final class Attempts {
    /** A relation that only one plan has use for is lost with it, so planning again could go on for ever. */
    private static final int MOST_REPLANS = 3;

    /** Why an evaluation that has not failed is dropped. */
    enum Reason {
        OVERSPENT,
        /** The relations of which the first plan knew next to nothing are finished. */
        SIZES_KNOWN,
        /** A relation that a recursion is joined with has turned out to have few rows. */
        SMALL_INPUT,
        /** The kept rows that the query wanted have been computed meanwhile. */
        KEPT_ROWS
    }

    /** Ends an evaluation, from whichever thread is at work. */
    static final class Dropped extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final Reason reason;

        Dropped(Reason reason) {
            super(null, null, false, false);
            this.reason = reason;
        }
    }

    private final Plan first;
    private final BiFunction<Plan, Budget, Workspace> opener;
    private final Budget query;
    private final Work work;
    private final Allowance allowance = new Allowance();
    private final Set<Passing> failed = EnumSet.noneOf(Passing.class);

    /** The first plan, or the one that it has for when its kept rows are not there. */
    private Plan chosen;

    private Passing passing;
    private Budget forTables;
    private Budget forAttempt;
    private @Nullable Workspace workspace;
    private @Nullable Evaluation evaluation;
    private boolean mustPlan;
    private int replans;
    private long goalsBefore;

    /** What ended the chosen plan, while another is tried as a last resort. */
    private @Nullable Throwable failure;

    private @Nullable BooleanSupplier isKeptNow;
    private boolean mayAwaitKeptRows;
    private volatile boolean settled;

    /** {@code opener} gives the tables of a plan, and charges the budget for them. */
    Attempts(Plan plan, BiFunction<Plan, Budget, Workspace> opener, boolean mayAwaitKeptRows, Budget query, Work work) {
        this.first = plan;
        this.opener = opener;
        this.mayAwaitKeptRows = mayAwaitKeptRows;
        this.query = query;
        this.work = work;
        this.chosen = plan;
        this.passing = plan.alternatives().passing();
        this.forTables = query.part();
        this.forAttempt = forTables;
    }

    /** Opens the tables anew for each plan that is not an alternative to the last. */
    static BiFunction<Plan, Budget, Workspace> opening(Facts facts) {
        return (plan, budget) -> new Workspace(plan.storedRelations(), facts, budget);
    }

    /** Takes a step on the evaluation in hand, and again on another if that is dropped. */
    <T> T run(Function<Evaluation, T> step) {
        while (true) {
            try {
                return step.apply(evaluation == null ? begin() : evaluation);
            } catch (Dropped | Facts.NotKept | HornbeamException | OutOfMemoryError stopped) {
                evaluation = null;
                changeCourse(stopped);
            }
        }
    }

    boolean readsKeptRows() {
        return chosen.fromRules() != null;
    }

    /** Whether an error of the plan in hand might be avoided, so that it must give no answer before it has them all. */
    boolean mayAvoidAnError() {
        return passing == Passing.WHERE_NEEDED
                || (passing == Passing.WHERE_IT_PAYS && chosen.alternatives().wholeMayFail());
    }

    /** Whether goals are at work that may yet give way. */
    boolean goalsMayGiveWay() {
        return allowance.isLimited() && passing == chosen.alternatives().passing();
    }

    boolean mayChangeCourse() {
        return allowance.isLimited()
                || isKeptNow != null
                || readsKeptRows()
                || chosen.alternatives().wholeMayBeTooMuch();
    }

    /** From now on the evaluation in hand runs to its end. */
    void settle() {
        settled = true;
    }

    private Evaluation begin() {
        Workspace tables = workspace == null ? opener.apply(chosen, forTables) : workspace;
        workspace = tables;
        Plan plan = mustPlan
                ? chosen.alternatives().plan(passing, tables.completePredicates(), tables.statistics())
                : chosen;
        // No rule is to blame for the time so far.
        query.progress().enter(null);
        query.progress().sample();
        boolean countsAll = passing != chosen.alternatives().passing();
        forAttempt = query.pacedPart(done -> {
            allowance.note(done);
            pace(countsAll ? done : 0);
        });
        Budget forCalls = countsAll ? forAttempt : forAttempt.pacedPart(this::pace);
        Evaluation next = new Evaluation(plan, tables, forAttempt, forCalls, work, this::planAgain);
        allowance.begin(plan, next.storedRows, query.limits().parallelism().grain());
        goalsBefore = work.goalsKept();
        evaluation = next;
        return next;
    }

    private void planAgain(Reason reason) {
        if (replans < (reason == Reason.SIZES_KNOWN ? 1 : MOST_REPLANS)
                && passing == Passing.WHERE_IT_PAYS
                && failure == null) {
            replans++;
            throw new Dropped(reason);
        }
    }

    private void pace(int done) {
        BooleanSupplier kept = isKeptNow;
        if (settled) {
            return;
        } else if (!allowance.covers(done)) {
            throw new Dropped(Reason.OVERSPENT);
        } else if (kept != null && kept.getAsBoolean()) {
            throw new Dropped(Reason.KEPT_ROWS);
        }
    }

    private void changeCourse(Throwable stopped) {
        if (settled) {
            throw rethrown(stopped);
        }
        Reason reason = stopped instanceof Dropped dropped ? dropped.reason : null;
        Plan fromRules = chosen.fromRules();
        if (reason == Reason.KEPT_ROWS) {
            choose(first, null);
        } else if (fromRules != null && (stopped instanceof Facts.NotKept || stopped instanceof LimitException)) {
            // Reading a large kept relation can take more memory than streaming it from its rules.
            query.check();
            choose(fromRules, mayAwaitKeptRows && stopped instanceof Facts.NotKept pending ? pending.isKeptNow : null);
            mayAwaitKeptRows = false;
        } else if (reason == Reason.SIZES_KNOWN || reason == Reason.SMALL_INPUT) {
            if (!failed.contains(Passing.WHERE_NEEDED)) {
                allowance.forget();
            }
            retry(passing, true);
        } else if (reason == Reason.OVERSPENT && failure == null) {
            boolean toWhole = passing != Passing.WHERE_NEEDED;
            if (toWhole) {
                allowance.giveToWhole(chosen.alternatives().isCoveredBy(work.goalsKept() - goalsBefore));
            } else {
                allowance.giveToGoals();
            }
            retry(toWhole ? Passing.WHERE_NEEDED : chosen.alternatives().passing(), true);
        } else {
            recover(stopped);
        }
    }

    /** Goes on with a plan that may not fail in the same way, if there is one. */
    private void recover(Throwable stopped) {
        Alternatives others = chosen.alternatives();
        Code code = codeOf(stopped);
        boolean mayBeAvoided = code == Code.ROUND_LIMIT || stopped instanceof InputException;
        if (workspace == null || (!mayBeAvoided && code != Code.MEMORY_LIMIT)) {
            throw rethrown(stopped);
        }
        failed.add(passing);
        allowance.lift();
        if (!failed.contains(others.passing())) {
            retry(others.passing(), code != Code.MEMORY_LIMIT);
        } else if (failure == null && mayBeAvoided && others.wholeMayFail() && !failed.contains(Passing.ALWAYS)) {
            retry(Passing.ALWAYS, true);
        } else {
            Throwable cause = failure == null ? stopped : failure;
            Passing lastResort = others.goalsMayBeTooMany() && !failed.contains(Passing.WHERE_NEEDED)
                    ? Passing.WHERE_NEEDED
                    : others.wholeMayBeTooMuch() && !failed.contains(Passing.ALWAYS) ? Passing.ALWAYS : null;
            if (lastResort == null || codeOf(cause) != Code.MEMORY_LIMIT) {
                throw rethrown(cause);
            }
            failure = cause;
            allowance.giveToLastResort();
            retry(lastResort, false);
        }
    }

    private void retry(Passing next, boolean keepsFinished) {
        forAttempt.release();
        if (next != passing) {
            work.abandon();
        }
        if (workspace != null) {
            workspace.keepOnly(predicate -> keepsFinished || chosen.shared().contains(predicate));
        }
        work.chose(
                next == passing
                        ? Work.Choice.PLANNED_AGAIN
                        : next == Passing.WHERE_NEEDED ? Work.Choice.CHANGED_TO_WHOLE : Work.Choice.CHANGED_TO_GOALS);
        passing = next;
        mustPlan = true;
    }

    /** Starts afresh, since the two plans read different tables. */
    private void choose(Plan plan, @Nullable BooleanSupplier awaited) {
        forAttempt.release();
        work.abandon();
        forTables.release();
        forTables = query.part();
        workspace = null;
        chosen = plan;
        passing = plan.alternatives().passing();
        isKeptNow = awaited;
        mustPlan = false;
        failed.clear();
        failure = null;
        allowance.forget();
    }

    /** A last resort that has passed its allowance counts as having run out of memory too. */
    private static Code codeOf(Throwable stopped) {
        return stopped instanceof HornbeamException known ? known.firstError().code() : Code.MEMORY_LIMIT;
    }

    private static RuntimeException rethrown(Throwable stopped) {
        if (stopped instanceof Error error) {
            throw error;
        }
        return (RuntimeException) stopped;
    }
}
