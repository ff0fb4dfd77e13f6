package dev.hornbeam.engine.limit;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Meter;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** The time and memory that one query has left. Any thread may cancel it. */
public final class Budget implements Memory, Meter {
    /** A query's place among those that a server lets work at once. */
    public interface Slot {
        Slot NONE = new Slot() {
            @Override
            public void vacate() {}

            @Override
            public void reoccupy() {}
        };

        /** Lets another query work in its place. Throws if too many are waiting like this. */
        void vacate();

        /** Never waits, since the query may by now hold a lock that others want. */
        void reoccupy();
    }

    private static final int GRAINS_BETWEEN_CHECKS = 8;

    private static final int MILLIS_BETWEEN_CHECKS = 50;

    private final Limits limits;
    private final @Nullable MemoryPool pool;
    private Progress progress;
    private @Nullable Budget whole;
    private @Nullable Budget parent;
    private @Nullable IntConsumer pacer;

    private volatile long startNanos = System.nanoTime();
    private volatile long pausedAtNanos;
    private volatile boolean paused;
    private final AtomicLong bytes = new AtomicLong();
    private volatile boolean cancelled;

    private Duration patience = Duration.ZERO;
    private volatile Slot slot = Slot.NONE;
    private volatile boolean hasReadClock;

    /** Threads may race on this; a lost update only delays one look at the clock. */
    private int workUntilCheck;

    public Budget(Limits limits) {
        this(limits, null);
    }

    /** A budget that also draws on a pool, and must be {@linkplain #release released}. */
    public Budget(Limits limits, @Nullable MemoryPool pool) {
        this(limits, pool, new Progress());
    }

    private Budget(Limits limits, @Nullable MemoryPool pool, Progress progress) {
        this.progress = progress;
        this.limits = limits;
        this.pool = pool;
        this.workUntilCheck = workBetweenChecks();
    }

    /** A share for a piece of the query, whose memory can be {@linkplain #release released} when that piece is done. */
    public Budget part() {
        Budget part = new Budget(limits, null, progress);
        part.whole = this;
        return part;
    }

    /** A {@link #part} that now and then tells {@code listener}, on whichever thread is at work, how much work has been done. */
    public Budget pacedPart(IntConsumer listener) {
        Budget part = part();
        part.pacer = listener;

        return part;
    }

    /** Makes this part, with the memory that it holds, one of another budget, so that it outlasts the work that filled it. */
    public void moveTo(Budget other) {
        long held = bytes.get();
        requireNonNull(whole).charge(-held);
        whole = other;
        other.charge(held);
    }

    /** Gives the next of several queries the whole time limit, and its own progress. */
    public void restart() {
        startNanos = System.nanoTime();
        progress = new Progress();
    }

    /** This budget, which from now on counts as cancelled when the other is. */
    public Budget cancelledWith(Budget other) {
        parent = other;
        return this;
    }

    public Progress progress() {
        return progress;
    }

    public long bytesInUse() {
        return bytes.get();
    }

    public void release() {
        charge(-bytes.get());
    }

    /** Stops the clock while a cursor waits for its reader. */
    public void pause() {
        pausedAtNanos = System.nanoTime();
        paused = true;
    }

    public synchronized void resume() {
        if (paused) {
            startNanos += System.nanoTime() - pausedAtNanos;
            paused = false;
        }
    }

    public Limits limits() {
        return limits;
    }

    public Duration elapsed() {
        return whole != null
                ? whole.elapsed()
                : Duration.ofNanos((paused ? pausedAtNanos : System.nanoTime()) - startNanos);
    }

    public boolean isCancelled() {
        return cancelled || (parent != null && parent.isCancelled());
    }

    public void cancel() {
        cancelled = true;
    }

    /** Notes some small steps of work, and now and then looks at the clock. */
    @Override
    public void spend(int work) {
        workUntilCheck -= work;
        if (workUntilCheck < 0) {
            int done = workBetweenChecks() - workUntilCheck;
            workUntilCheck = workBetweenChecks();
            progress.sample();
            check();
            report(done);
        }
    }

    private int workBetweenChecks() {
        return GRAINS_BETWEEN_CHECKS * limits.parallelism().grain();
    }

    private void report(int done) {
        if (pacer != null) {
            pacer.accept(done);
        }
        if (whole != null) {
            whole.report(done);
        }
    }

    /** How long the query may wait for any one lock; zero for as long as it may run. */
    public void limitWaiting(Duration longest) {
        patience = longest;
    }

    public void occupy(Slot own) {
        slot = own;
    }

    /** Notes that the query's answers may change with no commit. */
    public void noteClockRead() {
        hasReadClock = true;
        if (whole != null) {
            whole.noteClockRead();
        }
    }

    public boolean hasReadClock() {
        return hasReadClock;
    }

    /** One try for a lock, which waits for at most so long. */
    public interface LockAttempt {
        boolean succeeds(long millis) throws InterruptedException;
    }

    /** Waits for a lock for as long as the limits allow. Meanwhile the query holds no slot, so waiting keeps nobody from working. */
    public void awaitLock(LockAttempt attempt) {
        if (whole != null) {
            whole.awaitLock(attempt);
            return;
        }
        long since = System.nanoTime();
        try {
            if (attempt.succeeds(0)) {
                return;
            }
            Slot own = slot;
            own.vacate();
            try {
                while (!attempt.succeeds(MILLIS_BETWEEN_CHECKS)) {
                    checkWaiting(since);
                }
            } finally {
                own.reoccupy();
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new LimitException(Code.CANCELLED, null, "the thread was interrupted as it asked for a lock", "");
        }
    }

    private void checkWaiting(long sinceNanos) {
        String remedy = "another transaction holds it; end that one, or try again";
        if (!patience.isZero() && System.nanoTime() - sinceNanos > patience.toNanos()) {
            throw new InputException(Code.CONFLICT, "the lock could not be had in time", remedy).inState("55P03");
        } else if (isOverdue()) {
            throw new LimitException(Code.TIME_LIMIT, null, "the time limit passed in waiting for a lock", remedy);
        }
        check();
    }

    private boolean isOverdue() {
        return !limits.timeout().isZero() && elapsed().compareTo(limits.timeout()) > 0;
    }

    public void check() {
        if (whole != null) {
            whole.check();
        } else if (isCancelled()) {
            throw new LimitException(Code.CANCELLED, null, "the query was cancelled", "");
        } else if (isOverdue()) {
            String seconds = BigDecimal.valueOf(limits.timeout().toMillis(), 3)
                    .stripTrailingZeros()
                    .toPlainString();
            throw new LimitException(
                    Code.TIME_LIMIT,
                    null,
                    "the query passed its time limit of " + seconds + " s",
                    "bind more of its arguments, or raise --timeout");
        }
    }

    @Override
    public void charge(long more) {
        long own = bytes.addAndGet(more);
        if (whole != null) {
            whole.charge(more);
        } else if (pool != null) {
            // A part may free its memory after the whole query has been released.
            pool.draw(Math.max(0, own) - Math.max(0, own - more), own);
        }
        if (whole == null && own > limits.memoryBytes() && more > 0) {
            throw new LimitException(
                    Code.MEMORY_LIMIT,
                    null,
                    "the query passed its memory budget of " + (limits.memoryBytes() >> 20) + " MB",
                    "ask for less at once: bound any recursion with a test, or bind more arguments; or raise --query-memory");
        }
    }

    /** Charges all of it or nothing, for a budget that outlasts a refusal. */
    public void reserve(long more) {
        try {
            charge(more);
        } catch (LimitException refused) {
            charge(-more);
            throw refused;
        }
    }

    /** For when the heap gives out before the budget does. */
    public static LimitException outOfMemory() {
        return new LimitException(
                Code.MEMORY_LIMIT,
                null,
                "the Java heap of " + (Runtime.getRuntime().maxMemory() >> 20) + " MB is full",
                "give it more with HORNBEAM_JAVA_OPTS=-Xmx8g, or ask for less");
    }
}
