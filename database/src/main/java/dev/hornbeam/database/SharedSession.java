package dev.hornbeam.database;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/** A session that a server holds for a client. Requests take turns on it, and it ends when it has been idle for too long. */
public final class SharedSession {
    private final Session session;
    private final String owner;
    private final Runnable beforeEnd;
    private final ReentrantLock lock = new ReentrantLock();
    private long lastUsedNanos = System.nanoTime();
    private boolean hasEnded;

    /** {@code beforeEnd} closes whatever still reads from the session. */
    public SharedSession(Database database, Caller caller, Runnable beforeEnd) {
        this.session = database.openSession(caller.mayWrite());
        this.owner = caller.name();
        this.beforeEnd = beforeEnd;
    }

    public Session session() {
        return session;
    }

    public boolean belongsTo(Caller caller) {
        return owner.equals(caller.name());
    }

    /** Waits for a turn, which the caller must {@link #leave}. Returns false, with no turn, if the session has ended. */
    public boolean enter() {
        lock.lock();
        return keepTurn();
    }

    /** The same, but throws if another request keeps its turn for longer than {@code patience}. */
    public boolean enter(Duration patience) {
        try {
            if (lock.tryLock(patience.toMillis(), TimeUnit.MILLISECONDS)) {
                return keepTurn();
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        throw new InputException(
                Code.CONFLICT, "the session is busy with another request", "send its requests one at a time");
    }

    private boolean keepTurn() {
        if (hasEnded) {
            lock.unlock();
            return false;
        }
        return true;
    }

    public void leave() {
        lastUsedNanos = System.nanoTime();
        lock.unlock();
    }

    /**
     * Ends it if it has been idle for too long, which is sooner while it keeps writers waiting. Returns whether it has ended.
     * {@code tidy} runs if no request has its turn, and does not count as a use.
     */
    public boolean expire(Duration idle, Duration idleWithLock, Runnable tidy) {
        if (!lock.tryLock()) {
            return false;
        }
        try {
            if (System.nanoTime() - lastUsedNanos >= (session.locksOutWriters() ? idleWithLock : idle).toNanos()) {
                end();
            }
            tidy.run();
            return hasEnded;
        } finally {
            lock.unlock();
        }
    }

    /** Rolls back what it has not committed. */
    public void end() {
        lock.lock();
        try {
            if (!hasEnded) {
                hasEnded = true;
                beforeEnd.run();
                session.close();
            }
        } finally {
            lock.unlock();
        }
    }
}
