package dev.hornbeam.sql.session;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Locks that mean only what applications agree on, as tools for migration use to take turns. One database has one set. */
public final class AdvisoryLocks {
    private static final int MOST_LOCKS = 100_000;

    private static final class Hold {
        final int session;
        int count;
        boolean forTransaction;

        Hold(int session) {
            this.session = session;
        }
    }

    private final Map<Object, Hold> held = new ConcurrentHashMap<>();

    public synchronized boolean tryLock(Object key, int session, boolean forTransaction) {
        if (held.size() >= MOST_LOCKS) {
            throw new LimitException(
                    Code.INPUT_LIMIT, null, MOST_LOCKS + " advisory locks are held already", "release some");
        }
        Hold hold = held.computeIfAbsent(key, unused -> new Hold(session));
        if (hold.session == session) {
            hold.count += forTransaction ? 0 : 1;
            hold.forTransaction |= forTransaction;
        }
        return hold.session == session;
    }

    /** Waits for as long as the budget allows, which is also what ends a deadlock. */
    public void lock(Object key, int session, boolean forTransaction, Budget budget) {
        budget.awaitLock(millis -> tryLock(key, session, forTransaction, millis));
    }

    @SuppressWarnings("WaitNotInLoop") // The budget asks again until it is had.
    private synchronized boolean tryLock(Object key, int session, boolean forTransaction, long millis)
            throws InterruptedException {
        boolean isHad = tryLock(key, session, forTransaction);
        if (!isHad && millis > 0) {
            wait(millis);
        }
        return isHad;
    }

    /** False if the session does not hold it. */
    public synchronized boolean unlock(Object key, int session) {
        Hold hold = held.get(key);
        if (hold == null || hold.session != session || hold.count == 0) {
            return false;
        }
        if (--hold.count == 0 && !hold.forTransaction) {
            held.remove(key);
            notifyAll();
        }
        return true;
    }

    public void unlockAll(int session) {
        weaken(session, hold -> hold.count = 0);
    }

    void endTransaction(int session) {
        weaken(session, hold -> hold.forTransaction = false);
    }

    public boolean anyHeldBy(int session) {
        return !held.isEmpty() && held.values().stream().anyMatch(hold -> hold.session == session);
    }

    private void weaken(int session, Consumer<Hold> change) {
        if (anyHeldBy(session)) {
            synchronized (this) {
                held.values().stream().filter(hold -> hold.session == session).forEach(change);
                held.values().removeIf(hold -> hold.count == 0 && !hold.forTransaction);
                notifyAll();
            }
        }
    }
}
