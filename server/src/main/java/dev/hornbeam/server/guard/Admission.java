package dev.hornbeam.server.guard;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Lets a fixed number of requests work at once, a fixed number wait their turn, and refuses the rest. One that waits for a lock is
 * counted apart from both, so that readers never queue behind it.
 */
public final class Admission {
    /** One request's turn. */
    public interface Place extends Budget.Slot, AutoCloseable {
        /** For a request that does not queue. */
        Place FREE = new Place() {
            @Override
            public void vacate() {}

            @Override
            public void reoccupy() {}

            @Override
            public void close() {}
        };

        @Override
        void close();
    }

    private final int maxRunning;
    private final int maxWaiting;
    private final int maxBlocked;
    private final Places places;
    private final AtomicInteger admitted = new AtomicInteger();
    private final AtomicInteger blocked = new AtomicInteger();

    public Admission(int maxRunning, int maxWaiting, int maxBlocked) {
        this.maxRunning = maxRunning;
        this.maxWaiting = maxWaiting;
        this.maxBlocked = maxBlocked;
        this.places = new Places(maxRunning);
    }

    public Place enter() {
        if (admitted.incrementAndGet() > maxRunning + maxWaiting) {
            admitted.decrementAndGet();
            throw new LimitException(
                    Code.BUSY,
                    null,
                    maxRunning + " queries are running and " + maxWaiting + " are waiting",
                    "try again shortly, or raise --max-queries or --max-queue");
        }
        places.acquireUninterruptibly();
        return new Taken();
    }

    public int waiting() {
        return Math.max(0, admitted.get() - maxRunning);
    }

    /** How many are waiting for a lock. */
    public int blocked() {
        return blocked.get();
    }

    private void leave() {
        places.release();
        admitted.decrementAndGet();
    }

    /** A cursor's budget outlives its request, and may then still name this place. */
    private final class Taken implements Place {
        private boolean isOccupied = true;
        private boolean isClosed;

        @Override
        public synchronized void vacate() {
            if (blocked.incrementAndGet() > maxBlocked) {
                blocked.decrementAndGet();
                throw new LimitException(
                        Code.BUSY,
                        null,
                        maxBlocked + " requests are waiting for a lock",
                        "end the transaction that holds it, or raise --max-connections");
            }
            giveUp();
        }

        @Override
        public synchronized void reoccupy() {
            blocked.decrementAndGet();
            if (!isOccupied && !isClosed) {
                isOccupied = true;
                admitted.incrementAndGet();
                places.overdraw();
            }
        }

        @Override
        public synchronized void close() {
            isClosed = true;
            giveUp();
        }

        private void giveUp() {
            if (isOccupied) {
                isOccupied = false;
                leave();
            }
        }
    }

    private static final class Places extends Semaphore {
        private static final long serialVersionUID = 1L;

        Places(int count) {
            super(count, true);
        }

        /** Takes one even if there is none, so that the next to be released goes to nobody. */
        void overdraw() {
            reducePermits(1);
        }
    }
}
