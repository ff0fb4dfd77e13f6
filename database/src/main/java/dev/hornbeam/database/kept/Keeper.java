package dev.hornbeam.database.kept;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.kept.KeptProgram;
import dev.hornbeam.engine.kept.KeptState;
import dev.hornbeam.engine.kept.Upkeep;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.relation.Versioned;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.TableVersion;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the states of one {@link KeptProgram}. A reader brings a state up to its own snapshot if that is quick. Anything longer is
 * done in the background, for the latest commit, and a reader that cannot wait for it answers from the rules until it is done.
 */
final class Keeper {
    /** How long after its start readers still wait for work in the background. */
    private static final long PATIENCE_NANOS = Duration.ofSeconds(1).toNanos();

    /** A reader spends at most one part in so many of its timeout in waiting. */
    private static final int SHARE_OF_TIMEOUT = 4;

    /** Unless a reader asks, the background rests so many times as long as it has worked. */
    private static final int REST_PER_WORK = 4;

    private static final long LEAST_REST_NANOS = Duration.ofMillis(100).toNanos();

    /** Watches go through the commits one by one, some way behind the writer. */
    private static final int MOST_RECENT = 32;

    /**
     * A state, and the versions of the tables that it is for. {@code state} is null if upkeep could not make it within its
     * limits.
     */
    private record Known(
            List<TableVersion> versions,
            long commit,
            @Nullable KeptState state) {}

    final KeptProgram program;
    private final Keepers keepers;
    private final ReentrantLock working = new ReentrantLock();
    private final AtomicBoolean isScheduled = new AtomicBoolean();

    /** Cancelled when this is closed. */
    private final Budget lifetime = new Budget(Limits.standard());

    /** Of the latest commit that it has been brought up to. */
    private volatile @Nullable Known latest;

    /** Of older commits and of transactions, the newest first. */
    private volatile List<Known> recent = List.of();

    private volatile @Nullable Future<?> background;
    private volatile boolean isInBackground;
    private volatile long backgroundSince;
    private volatile long lastWorkNanos;
    private volatile String obstacle = "";

    private long bytes;

    Keeper(KeptProgram program, Keepers keepers) {
        this.program = program;
        this.keepers = keepers;
    }

    /** Empty if there is no state for the snapshot, and none can be had soon. */
    Optional<KeptState> at(Snapshot snapshot, Budget budget) {
        Known known = find(snapshot);
        if (known == null) {
            known = quickly(snapshot, budget);
        }
        if ((known == null || known.state() == null)
                && obstacle.isEmpty()
                && (latest == null || keepers.isLatest(snapshot))) {
            known = await(startBackground(), budget) ? quickly(snapshot, budget) : null;
        }
        return Optional.ofNullable(known).map(Known::state);
    }

    /** Tells whether the work that is now in the background has given the predicate rows. Null if there is no such work. */
    @SuppressWarnings("ReferenceEquality")
    @Nullable
    BooleanSupplier awaiting(Predicate predicate) {
        Known before = latest;
        return !isInBackground
                ? null
                : () -> latest != before
                        && latestState()
                                .flatMap(state -> state.rowsOf(predicate))
                                .isPresent();
    }

    /** Why a predicate had no rows when it was last looked after; empty if it had, or has not been yet. */
    Optional<String> failureOf(Predicate predicate) {
        return obstacle.isEmpty() ? latestState().flatMap(state -> state.failureOf(predicate)) : Optional.of(obstacle);
    }

    Optional<KeptState> latestState() {
        return Optional.ofNullable(latest).map(Known::state);
    }

    /** Catches up with the commits a little later, so that several are dealt with at once. */
    void follow() {
        if (!lifetime.isCancelled() && !isScheduled.getAndSet(true)) {
            Future<?> unused = keepers.later(Math.max(LEAST_REST_NANOS, REST_PER_WORK * lastWorkNanos), () -> {
                isScheduled.set(false);
                catchUp(Upkeep.Reach.RETRYING);
            });
        }
    }

    void close() {
        lifetime.cancel();
        publish(null);
    }

    private @Nullable Known find(Snapshot snapshot) {
        List<TableVersion> versions = versionsIn(snapshot);
        Known newest = latest;
        if (newest != null && isOf(newest, versions, snapshot)) {
            return newest;
        }
        return recent.stream()
                .filter(known -> isOf(known, versions, snapshot))
                .findFirst()
                .orElse(null);
    }

    private static boolean isOf(Known known, List<TableVersion> versions, Snapshot snapshot) {
        return known.versions().equals(versions)
                && (known.state() == null || snapshot.isCodedBy(known.state().dictionary()));
    }

    private List<TableVersion> versionsIn(Snapshot snapshot) {
        return program.tables().stream().map(snapshot::table).toList();
    }

    private @Nullable Known quickly(Snapshot snapshot, Budget budget) {
        if (!lock(budget)) {
            return null;
        }
        try {
            Known known = find(snapshot);
            Known from = nearest(snapshot);
            if (known != null || from == null) {
                return known;
            }
            KeptState start = requireNonNull(from.state());
            known = new Known(
                    versionsIn(snapshot),
                    snapshot.commit(),
                    snapshot.cached(program.tables(), budget)
                            .filter(tables -> tables.dictionary() == start.dictionary())
                            .flatMap(tables -> advance(start, tables, Upkeep.Reach.QUICK, budget))
                            .orElse(null));
            Known before = latest;
            boolean isNewest = known.state() != null
                    && snapshot.isCommitted()
                    && before != null
                    && known.commit() > before.commit();
            recent = Stream.concat(Stream.of(isNewest ? before : known), recent.stream())
                    .limit(MOST_RECENT)
                    .toList();
            if (isNewest) {
                publish(known);
            }
            return known;
        } finally {
            working.unlock();
        }
    }

    private @Nullable Known nearest(Snapshot snapshot) {
        return Stream.concat(recent.stream(), Stream.ofNullable(latest))
                .filter(known -> known.state() != null)
                .min(Comparator.comparingLong(known -> Math.abs(known.commit() - snapshot.commit())))
                .orElse(null);
    }

    private Optional<KeptState> advance(KeptState from, Versioned.Tables tables, Upkeep.Reach reach, Budget budget) {
        return Upkeep.advance(from, tables, reach, keepers.memory, room(), keepers.counts, budget);
    }

    private boolean lock(Budget budget) {
        long since = System.nanoTime();
        try {
            while (!working.tryLock(isPatient(since, budget) ? 1 : 0, TimeUnit.MILLISECONDS)) {
                if (!isPatient(since, budget)) {
                    return false;
                }
            }
            return true;
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private boolean await(Future<?> work, Budget budget) {
        long since = System.nanoTime();
        while (!work.isDone() && isPatient(since, budget)) {
            try {
                work.get(1, TimeUnit.MILLISECONDS);
            } catch (TimeoutException stillAtWork) {
                // The loop checks the budget, and waits again.
            } catch (ExecutionException | CancellationException failed) {
                return false;
            } catch (InterruptedException interrupted) {
                Thread.currentThread().interrupt();
                return false;
            }
        }
        return work.isDone();
    }

    private boolean isPatient(long waitingSince, Budget budget) {
        budget.check();
        long now = System.nanoTime();
        long share = budget.limits().timeout().toNanos() / SHARE_OF_TIMEOUT;
        return now - (isInBackground ? backgroundSince : waitingSince) < PATIENCE_NANOS
                && (share == 0 || budget.elapsed().toNanos() < share);
    }

    private synchronized Future<?> startBackground() {
        Future<?> running = background;
        if (running == null || running.isDone()) {
            running = keepers.later(0, () -> catchUp(Upkeep.Reach.THOROUGH));
            background = running;
        }
        return running;
    }

    private void catchUp(Upkeep.Reach reach) {
        working.lock();
        backgroundSince = System.nanoTime();
        isInBackground = true;
        try (Lease lease = keepers.store.lease()) {
            Snapshot snapshot = lease.snapshot();
            if (!lifetime.isCancelled() && keepers.stillWants(this, snapshot) && needsWork(snapshot, reach)) {
                try (Keepers.Task task = keepers.startTask(program)) {
                    bringUp(snapshot, reach, task.budget().cancelledWith(lifetime));
                } finally {
                    lastWorkNanos = System.nanoTime() - backgroundSince;
                }
            }
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError failure) {
            giveUp(
                    failure instanceof HornbeamException known
                            ? known.firstError().message()
                            : failure.toString());
        } finally {
            isInBackground = false;
            working.unlock();
        }
        if (latestState().filter(KeptState::hasStaleFailures).isPresent()) {
            follow();
        }
    }

    private boolean needsWork(Snapshot snapshot, Upkeep.Reach reach) {
        Known newest = latest;
        return newest == null
                || !isOf(newest, versionsIn(snapshot), snapshot)
                || (reach == Upkeep.Reach.RETRYING
                        && newest.state() != null
                        && (newest.state().hasStaleFailures() || newest.state().needsFolding()));
    }

    private void bringUp(Snapshot snapshot, Upkeep.Reach reach, Budget budget) {
        Versioned.Tables tables = snapshot.cached(program.tables(), budget).orElse(null);
        if (tables == null) {
            giveUp("a table beneath it does not fit the cache");
            return;
        }
        KeptState from = latestState()
                .filter(state -> state.dictionary() == tables.dictionary())
                .orElseGet(() -> Upkeep.start(program, tables));
        KeptState next = advance(from, tables, reach, budget).orElseThrow();
        // The others would keep alive the rows that have been replaced.
        recent = Stream.concat(Stream.ofNullable(latest), recent.stream())
                .filter(known -> known.state() != null && known.state().sharesRowsWith(next))
                .limit(MOST_RECENT)
                .toList();
        obstacle = "";
        publish(new Known(versionsIn(snapshot), snapshot.commit(), next));
        Future<?> unused = keepers.later(0, () -> prepare(next));
    }

    /** It only saves time later, so nothing is lost if it fails. */
    private void prepare(KeptState state) {
        try (Keepers.Task task = keepers.startTask(program)) {
            state.prepare(task.budget().cancelledWith(lifetime));
        }
    }

    private void giveUp(String reason) {
        if (obstacle.isEmpty() && !lifetime.isCancelled()) {
            keepers.counts.failed.incrementAndGet();
        }
        obstacle = reason;
        recent = List.of();
        publish(null);
    }

    private synchronized long room() {
        return keepers.memory.capacity() - keepers.memory.used() + bytes;
    }

    private synchronized void publish(@Nullable Known known) {
        latest = lifetime.isCancelled() ? null : known;
        long now = latestState().map(KeptState::bytes).orElse(0L);
        keepers.memory.add(now - bytes);
        bytes = now;
    }
}
