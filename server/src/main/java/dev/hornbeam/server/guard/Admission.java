package dev.hornbeam.server.guard;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

/** Lets a fixed number of requests work at once, a fixed number wait their turn, and refuses the rest. */
public final class Admission {
    /** One request's turn. */
    public interface Place extends AutoCloseable {
        @Override
        void close();
    }

    private final int maxRunning;
    private final int maxWaiting;
    private final Semaphore places;
    private final AtomicInteger admitted = new AtomicInteger();

    public Admission(int maxRunning, int maxWaiting) {
        this.maxRunning = maxRunning;
        this.maxWaiting = maxWaiting;
        this.places = new Semaphore(maxRunning, true);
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
        return () -> {
            places.release();
            admitted.decrementAndGet();
        };
    }

    public int waiting() {
        return Math.max(0, admitted.get() - maxRunning);
    }
}
