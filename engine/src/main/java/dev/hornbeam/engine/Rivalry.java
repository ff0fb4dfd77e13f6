package dev.hornbeam.engine;

import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Passing;
import dev.hornbeam.engine.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives a plan's rivals a share of the work, once the plan has done more than reading its tables would explain. The planner's
 * choice between goals and whole relations rests on estimates; a wrong one then costs a constant factor.
 */
final class Rivalry {
    /** The leader's head start, for each stored row that the query can reach, and for each rule that a rival must plan. */
    private static final int WORK_PER_STORED_ROW = 8;

    private static final int GRAINS_PER_RULE = 16;

    /** A rival does one unit of work for so many of the leader's. Goals seldom win where the estimates favour whole relations. */
    private static final int LEAD_OVER_WHOLE = 1;

    private static final int LEAD_OVER_GOALS = 8;

    /** Thrown to stop the leader (the plan that the planner chose) once a rival has all its answers. */
    static final class Overtaken extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Overtaken() {
            super(null, null, false, false);
        }
    }

    /** The budget that the leader must use: it counts the leader's work, and gives the rivals their turns. */
    final Budget leaderBudget;

    private final Plan plan;
    private final Workspace workspace;
    private final Budget query;
    private final List<Challenger> challengers = new ArrayList<>();
    private long headStart = -1;
    private long leaderWork;
    private @Nullable Challenger winner;
    private boolean open = true;

    Rivalry(Plan plan, Workspace workspace, Budget query) {
        this.plan = plan;
        this.workspace = workspace;
        this.query = query;
        this.leaderBudget = query.pacedPart(this::pace);
    }

    boolean isOpen() {
        return open;
    }

    @Nullable
    Challenger winner() {
        return winner;
    }

    /** Ends the rivals, and adds their work to the query's. */
    void close(Work work) {
        open = false;
        for (Challenger challenger : challengers) {
            challenger.stop();
            if (!challenger.equals(winner)) {
                challenger.work.abandon();
            }
            work.takeFrom(challenger.work);
        }
    }

    private synchronized void pace(int done) {
        leaderWork += done;
        if (headStart < 0) {
            long rules = 0;
            for (Group group : plan.groups()) {
                rules += group.rules().rules().size();
            }
            headStart = WORK_PER_STORED_ROW * workspace.rowsReadBy(plan)
                    + GRAINS_PER_RULE * rules * query.limits().parallelism().grain();
        }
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
}
