package dev.hornbeam.database.watch;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Store;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The watches of one database, and the commits that some of them have yet to see. A writer only adds its commit to that log. One
 * thread then moves each watch past the commits that cannot concern it, and wakes it for one that may.
 */
public final class Watches implements AutoCloseable {
    /** A watch that falls further behind than this goes on from the latest commit. */
    private static final int MOST_COMMITS = 512;

    private static final Duration LONGEST_LAG = Duration.ofSeconds(10);
    private static final Duration TICK = Watch.CLOCK_PERIOD.dividedBy(2);

    /** After going through all watches, the thread waits so many times as long before it does so again, up to a limit. */
    private static final int REST_PER_PASS = 16;

    private static final Duration LONGEST_REST = Duration.ofMillis(20);

    /** Made beforehand, since the heap may be full when it is needed. */
    private final HornbeamException lostTrack =
            new StorageException(Code.STORAGE_FAILURE, "the commits could no longer be followed", "watch again", null);

    /** Finds the rows that are in a table or a kept relation in only one of two snapshots. It may give more. */
    public interface Differences {
        /** Empty if they are too many, or not known. */
        Optional<List<List<Value>>> of(String table, Snapshot before, Snapshot after);
    }

    /** So that one commit does not set a thousand queries running at once. */
    final Semaphore turns = new Semaphore(Math.max(4, 2 * Runtime.getRuntime().availableProcessors()), true);

    private final Store store;
    private final Differences differences;
    private final Set<Watch> open = ConcurrentHashMap.newKeySet();
    /** Those that have just run their query, and may be behind. */
    private final Queue<Watch> resumed = new ConcurrentLinkedQueue<>();

    private final NavigableMap<Long, Commit> log = new TreeMap<>();
    private volatile @Nullable Thread dispatcher;
    private boolean closed;

    public Watches(Store store, Differences differences) {
        this.store = store;
        this.differences = differences;
    }

    /** {@code lifetime} pays for the answers that it remembers, and cancelling it ends the watch. */
    public synchronized Watch start(Watch.Query query, Budget lifetime, Runnable whenClosed) {
        Watch watch = new Watch(this, query, lifetime, whenClosed);
        open.add(watch);
        if (closed) {
            watch.end(Watch.shuttingDown());
        } else if (dispatcher == null) {
            dispatcher = Threads.daemons("hornbeam-watches").newThread(this::dispatchOrFail);
            requireNonNull(dispatcher).start();
        }
        return watch;
    }

    public int count() {
        return open.size();
    }

    /** Hears of each commit, in order. */
    public void committed(Snapshot before, Lease after) {
        if (!open.isEmpty()) {
            synchronized (this) {
                log.put(after.snapshot().commit(), new Commit(before, after.copy(), differences));
                forgetUpTo(after.snapshot().commit() - MOST_COMMITS);
            }
            wake();
        }
    }

    /** The commit after one, or the latest if that is no longer in the log. */
    synchronized Lease leaseAfter(long commit) {
        Commit next = log.get(commit + 1);
        return next == null ? store.lease() : next.lease.copy();
    }

    void resume(Watch watch) {
        resumed.add(watch);
        wake();
    }

    private void wake() {
        LockSupport.unpark(dispatcher);
    }

    void remove(Watch watch) {
        open.remove(watch);
        wake();
    }

    /** Without this thread a watch would stay silent, so if it fails, each is told. */
    private void dispatchOrFail() {
        try {
            dispatch();
        } catch (RuntimeException | Error failure) {
            synchronized (this) {
                dispatcher = null;
                open.forEach(watch -> watch.end(lostTrack));
            }
            throw failure;
        }
    }

    private void dispatch() {
        long passed = -1;
        long nextPass = System.nanoTime();
        while (isNeeded()) {
            long start = System.nanoTime();
            boolean isFullPass = start - nextPass >= 0;
            List<Watch> watches = new ArrayList<>();
            for (Watch watch = resumed.poll(); watch != null; watch = resumed.poll()) {
                watches.add(watch);
            }
            if (isFullPass) {
                passed = pass(open, passed, true);
                open.forEach(Watch::wakeIfOutdated);
                nextPass = System.nanoTime()
                        + Math.min(LONGEST_REST.toNanos(), REST_PER_PASS * (System.nanoTime() - start));
            } else if (!watches.isEmpty()) {
                pass(watches, Long.MAX_VALUE, false);
            }
            LockSupport.parkNanos(isFullPass ? TICK.toNanos() : nextPass - System.nanoTime());
        }
    }

    /** Returns the last commit that the log had. Those after {@code since} are new to most of the watches. */
    private long pass(Collection<Watch> watches, long since, boolean areAll) {
        List<Commit> commits;
        Lease oldest;
        synchronized (this) {
            if (log.isEmpty()) {
                return since;
            }
            commits = List.copyOf(log.values());
            // It keeps all later snapshots readable too.
            oldest = commits.get(0).lease.copy();
        }
        Touched latest = Touched.byAny(
                commits.stream().filter(commit -> commit.number() > since).toList());
        long last = commits.get(commits.size() - 1).number();
        long done = last;
        try (oldest) {
            for (Watch watch : watches) {
                done = Math.min(done, watch.skipUnconcerning(commits, since, latest));
            }
        }
        long tooOld = System.nanoTime() - LONGEST_LAG.toNanos();
        if (areAll) {
            forgetUpTo(commits.stream()
                    .filter(commit -> commit.sinceNanos - tooOld < 0)
                    .mapToLong(Commit::number)
                    .reduce(done, Math::max));
        }
        return last;
    }

    private synchronized boolean isNeeded() {
        if (open.isEmpty() || closed) {
            forgetUpTo(Long.MAX_VALUE);
            dispatcher = null;
        }
        return dispatcher != null;
    }

    private synchronized void forgetUpTo(long commit) {
        while (!log.isEmpty() && log.firstKey() <= commit) {
            requireNonNull(log.pollFirstEntry()).getValue().lease.close();
        }
    }

    /** Ends every watch, and any that is started later. */
    @Override
    public synchronized void close() {
        closed = true;
        open.forEach(watch -> watch.end(Watch.shuttingDown()));
        forgetUpTo(Long.MAX_VALUE);
        wake();
    }
}
