package dev.hornbeam.engine;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Passing;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/** The answers of a plan, or of a rival if that proves quicker or the plan fails. None is given twice. */
final class Race implements Cursor {
    private final Plan plan;
    private final Workspace workspace;
    private final Budget query;
    private final Rivalry rivalry;
    private final Work work;

    /** The leader's answers so far, one after another, for as long as another plan may take over. */
    private final IntList given;

    private long givenCount;

    private boolean leaderStreamsStage;

    private Cursor answers = row -> false;

    Race(Plan plan, Workspace workspace, Budget query, Work work) {
        this.plan = plan;
        this.workspace = workspace;
        this.query = query;
        this.rivalry = new Rivalry(plan, workspace, query);
        this.work = work;
        this.given = new IntList(query);
    }

    /** Does the work that must come before the first answer. */
    void start() {
        try {
            Evaluation leader = new Evaluation(plan, workspace, rivalry.leaderBudget, work);
            leaderStreamsStage = leader.answersFromStage();
            answers = leader.start(plan.rivals().stream().noneMatch(Plan.Rival::mayAvoidAnError));
        } catch (Rivalry.Overtaken | HornbeamException | OutOfMemoryError stopped) {
            changeCourse(stopped);
        }
    }

    @Override
    public boolean next(int[] row) {
        if (!rivalry.isOpen()) {
            return answers.next(row);
        }
        try {
            boolean found = answers.next(row);
            // Stop racing once a stage streams answers: they are too many to keep for filtering a rival's repeats.
            if (!found || leaderStreamsStage) {
                close();
            } else {
                given.addAll(row, row.length);
                givenCount++;
            }
            return found;
        } catch (Rivalry.Overtaken | HornbeamException | OutOfMemoryError stopped) {
            changeCourse(stopped);
            return answers.next(row);
        }
    }

    @Override
    public long count(int[] scratch) {
        long count = 0;
        while (rivalry.isOpen()) {
            if (!next(scratch)) {
                return count;
            }
            count++;
        }
        return count + answers.count(scratch);
    }

    /** Ends the rivals. */
    void close() {
        if (rivalry.isOpen()) {
            rivalry.close(work);
            given.release();
        }
    }

    /** Goes on with the winner. If the leader has failed, it goes on with a rival that may not, or else fails too. */
    private void changeCourse(Throwable stopped) {
        Challenger winner = rivalry.winner();
        Plan.Rival next = winner != null ? winner.rival : successor(stopped);
        answers = row -> false;
        rivalry.leaderBudget.release();
        TupleSet seen = next == null ? null : givenRows();
        if (next != null) {
            work.abandon();
        }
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

    /** The rival to run after a failure, or null. One that passes bindings derives less, so it may avoid the limit or the error. */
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
