package dev.hornbeam.engine;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Passing;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answers of a plan, or of a rival if that proves quicker. The planner's choice between goals and whole relations rests on
 * estimates, so once the plan has done more work than reading its tables would explain, its rivals are given a share. A wrong
 * choice then costs a constant factor, and a right one a fraction.
 */
final class Race implements Cursor {
    /** The leader's head start, for each stored row that the query can reach, and for each rule that a rival must plan. */
    private static final int WORK_PER_STORED_ROW = 4;

    private static final int GRAINS_PER_RULE = 16;

    /** A rival does one unit of work for so many of the leader's. Goals seldom win where the estimates favour whole relations. */
    private static final int LEAD_OVER_WHOLE = 2;

    private static final int LEAD_OVER_GOALS = 8;

    /** Unwinds the leader. */
    private static final class Overtaken extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Overtaken() {
            super(null, null, false, false);
        }
    }

    private final Plan plan;
    private final Workspace workspace;
    private final Budget query;
    private final Budget leaderBudget;
    private final Work work;
    private final List<Challenger> challengers = new ArrayList<>();
    private final long headStart;

    /** The leader's answers so far, one after another, for as long as another plan may take over. */
    private final IntList given;

    private long givenCount;
    private long leaderWork;
    private boolean leaderStreamsStage;
    private @Nullable Challenger winner;
    private Cursor answers = row -> false;
    private boolean open = true;

    Race(Plan plan, Workspace workspace, Budget query, Work work) {
        this.plan = plan;
        this.workspace = workspace;
        this.query = query;
        this.leaderBudget = query.pacedPart(this::pace);
        this.work = work;
        this.given = new IntList(query);
        long rules = 0;
        for (Group group : plan.groups()) {
            rules += group.rules().rules().size();
        }
        this.headStart = WORK_PER_STORED_ROW * workspace.rowsReadBy(plan)
                + GRAINS_PER_RULE * rules * query.limits().parallelism().grain();
    }

    /** Does the work that must come before the first answer. */
    void start() {
        try {
            Evaluation leader = new Evaluation(plan, workspace, leaderBudget, work);
            leaderStreamsStage = leader.answersFromStage();
            answers = leader.start(plan.rivals().stream().noneMatch(Plan.Rival::mayAvoidAnError));
        } catch (Overtaken | HornbeamException | OutOfMemoryError stopped) {
            changeCourse(stopped);
        }
    }

    @Override
    public boolean next(int[] row) {
        if (!open) {
            return answers.next(row);
        }
        try {
            boolean found = answers.next(row);
            // A stage's answers are too many to remember, and its first ones show that its work is to some purpose.
            if (!found || leaderStreamsStage) {
                close();
            } else {
                given.addAll(row, row.length);
                givenCount++;
            }
            return found;
        } catch (Overtaken | HornbeamException | OutOfMemoryError stopped) {
            changeCourse(stopped);
            return answers.next(row);
        }
    }

    @Override
    public long count(int[] scratch) {
        long count = 0;
        while (open) {
            if (!next(scratch)) {
                return count;
            }
            count++;
        }
        return count + answers.count(scratch);
    }

    /** Ends the rivals. */
    void close() {
        if (open) {
            open = false;
            for (Challenger challenger : challengers) {
                challenger.stop();
                work.takeFrom(challenger.work);
            }
            given.release();
        }
    }

    private synchronized void pace(int done) {
        leaderWork += done;
        if (open && winner == null && leaderWork > headStart) {
            if (challengers.isEmpty()) {
                plan.rivals().forEach(rival -> challengers.add(new Challenger(rival, workspace, query)));
            }
            for (Challenger challenger : challengers) {
                int lead = challenger.rival.passing() == Passing.ALWAYS ? LEAD_OVER_GOALS : LEAD_OVER_WHOLE;
                if (winner == null && challenger.runUpTo((leaderWork - headStart) / lead) != null) {
                    winner = challenger;
                }
            }
        }
        if (open && winner != null) {
            throw new Overtaken();
        }
    }

    /** Goes on with the winner. If the leader has failed, it goes on with a rival that may not, or else fails too. */
    private void changeCourse(Throwable stopped) {
        Plan.Rival next = winner != null ? winner.rival : successor(stopped);
        answers = row -> false;
        leaderBudget.release();
        TupleSet seen = next == null ? null : givenRows();
        close();
        if (next == null || seen == null) {
            if (stopped instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) stopped;
        }
        work.chose(next.passing() == Passing.ALWAYS ? Work.Choice.CHANGED_TO_GOALS : Work.Choice.CHANGED_TO_WHOLE);
        Cursor all = winner != null
                ? requireNonNull(winner.runUpTo(0))
                : new Evaluation(next.plan(workspace.statistics()), workspace, query, work).start(true);
        int[] slots = TupleSet.firstSlots(seen.width());
        answers = seen.size() == 0
                ? all
                : row -> {
                    while (all.next(row)) {
                        if (seen.find(row, slots) == TupleSet.ABSENT) {
                            return true;
                        }
                    }
                    return false;
                };
    }

    /** Bindings can spare a plan both memory and errors. */
    private Plan.@Nullable Rival successor(Throwable stopped) {
        Code code =
                stopped instanceof HornbeamException known ? known.firstError().code() : Code.MEMORY_LIMIT;
        for (Plan.Rival rival : plan.rivals()) {
            boolean mayHelp = code == Code.MEMORY_LIMIT
                    || (rival.mayAvoidAnError() && (code == Code.ROUND_LIMIT || stopped instanceof InputException));
            if (rival.passing() == Passing.ALWAYS && mayHelp) {
                return rival;
            }
        }
        return null;
    }

    private TupleSet givenRows() {
        int[] row = new int[plan.answer().arity()];
        int[] slots = TupleSet.firstSlots(row.length);
        TupleSet rows = new TupleSet(row.length, query);
        for (int i = 0; i < givenCount; i++) {
            System.arraycopy(given.array(), i * row.length, row, 0, row.length);
            rows.add(row, slots);
        }
        return rows;
    }
}
