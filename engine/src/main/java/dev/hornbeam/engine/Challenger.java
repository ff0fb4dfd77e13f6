package dev.hornbeam.engine;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.language.diagnostic.HornbeamException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Runs a rival: an alternative to the chosen plan, which is called the leader. Its thread acts as a coroutine: it runs only
 * while the leader waits, for as much work as it has been allowed. It gives no answer before it has them all.
 */
final class Challenger {
    /** One that has waited this long takes its query to have been abandoned, and gives up. */
    private static final long PATIENCE_MILLIS = 10_000;

    /** It gives up rather than take more than this part of the query's memory from the leader. */
    private static final int MEMORY_SHARE = 3;

    private enum State {
        NEW,
        RUNNING,
        WAITING,
        WON,
        OUT
    }

    /** Ends its thread. */
    private static final class Stop extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Stop() {
            super(null, null, false, false);
        }
    }

    final Plan.Rival rival;
    final Work work;
    private final Workspace workspace;
    private final Budget budget;
    private State state = State.NEW;
    private long allowed;
    private long spent;
    private boolean stopping;
    private @Nullable Cursor answers;
    private @Nullable Throwable bug;

    Challenger(Plan.Rival rival, Workspace workspace, Budget query) {
        this.rival = rival;
        this.work = new Work(query);
        this.workspace = workspace;
        this.budget = query.pacedPart(this::pace);
    }

    /** Lets it run until it has done so much work in all. Returns its answers if it has finished. */
    synchronized @Nullable Cursor runUpTo(long allowance) {
        if (allowance > spent && (state == State.NEW || state == State.WAITING)) {
            allowed = allowance;
            if (state == State.NEW) {
                work.chose(Work.Choice.RIVALS_STARTED);
                Threads.start(this::run);
            }
            resume();
        }
        if (bug != null) {
            throw new IllegalStateException("a rival plan failed", bug);
        }
        return answers;
    }

    /** Ends it, and waits until it has let go of its memory. */
    synchronized void stop() {
        stopping = true;
        if (state == State.WAITING) {
            resume();
        }
        state = state == State.NEW ? State.OUT : state;
    }

    private void resume() {
        state = State.RUNNING;
        notifyAll();
        while (state == State.RUNNING) {
            pause(0);
        }
    }

    private void run() {
        Cursor found = null;
        Throwable unexpected = null;
        try {
            Plan plan = rival.plan(workspace.statistics());
            found = new Evaluation(plan, workspace, budget, work).finish();
        } catch (Stop | HornbeamException | OutOfMemoryError lost) {
            budget.release();
        } catch (RuntimeException | Error thrown) {
            unexpected = thrown;
        }
        synchronized (this) {
            answers = found;
            bug = unexpected;
            state = found == null ? State.OUT : State.WON;
            notifyAll();
        }
    }

    private synchronized void pace(int done) {
        spent += done;
        stopping |= budget.bytesInUse() > budget.limits().memoryBytes() / MEMORY_SHARE;
        long since = System.nanoTime();
        while (!stopping && spent >= allowed) {
            if (state == State.RUNNING) {
                state = State.WAITING;
                notifyAll();
                since = System.nanoTime();
            }
            pause(PATIENCE_MILLIS);
            stopping |= state == State.WAITING
                    && Duration.ofNanos(System.nanoTime() - since).toMillis() >= PATIENCE_MILLIS;
        }
        if (stopping) {
            throw new Stop();
        }
    }

    /** The two plans share the query's tables, so neither may go on out of turn, even if it is interrupted. */
    @SuppressWarnings("WaitNotInLoop") // Its callers loop.
    private void pause(long millis) {
        try {
            wait(millis);
        } catch (InterruptedException interrupted) {
            budget.cancel();
            stopping = true;
        }
    }
}
