package dev.hornbeam.database.watch;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Snapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Follows the answers of one query. Whoever reads it also runs the query, for each commit that may have changed them, so a slow
 * reader costs nobody else anything. One thread reads it, and any may close it.
 */
public final class Watch implements AutoCloseable {
    private static final int BYTES_PER_ROW = 96;
    private static final int BYTES_PER_VALUE = 32;
    private static final Duration TIME_TO_NOTICE_CANCELLING = Duration.ofSeconds(1);
    private static final long NO_COMMIT = -2;

    /** How long the answers of a query that reads the clock are trusted. */
    static final Duration CLOCK_PERIOD = Duration.ofMillis(500);

    /** Runs the query on a snapshot. It may have {@code reads} record what it reads. */
    public interface Query {
        Result run(Snapshot snapshot, ReadSet reads);
    }

    /** How the answers of a commit differ from those of the last event. The first event adds them all. */
    public record Event(long commit, List<Column> columns, List<List<Value>> added, List<List<Value>> removed) {}

    /** What one run found. SQL may give a row several times. */
    private record Answers(
            List<Column> columns,
            Map<List<Value>, Integer> counts,
            ReadSet reads,
            Budget memory,
            boolean readsClock,
            long sinceNanos) {}

    private final Watches watches;
    private final Query query;
    private final Budget lifetime;
    private final Runnable whenClosed;
    private final Semaphore wakings = new Semaphore(1);
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile @Nullable HornbeamException end;

    private volatile @Nullable Answers answers;
    private long runs;

    /** The last commit that the answers are known to be right for. */
    private volatile long position = NO_COMMIT;

    /** While this is set the position belongs to the reader, and else to the thread that dispatches. */
    private volatile boolean isDue = true;

    Watch(Watches watches, Query query, Budget lifetime, Runnable whenClosed) {
        this.watches = watches;
        this.query = query;
        this.lifetime = lifetime;
        this.whenClosed = whenClosed;
        lifetime.pause();
    }

    /** Empty if the answers did not change in that time. Once it has thrown, the watch is over. */
    public Optional<Event> next(Duration patience) {
        long start = System.nanoTime();
        try {
            do {
                long left = Collections.min(
                                List.of(patience.minusNanos(System.nanoTime() - start), TIME_TO_NOTICE_CANCELLING))
                        .toNanos();
                boolean isWoken = end == null && wakings.tryAcquire(left, TimeUnit.NANOSECONDS);
                requireAlive();
                Optional<Event> event = isWoken ? advance() : Optional.empty();
                if (event.isPresent()) {
                    return event;
                }
            } while (patience.compareTo(Duration.ofNanos(System.nanoTime() - start)) > 0);
            return Optional.empty();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw stop(new LimitException(Code.CANCELLED, null, "the watch was interrupted", ""));
        } catch (HornbeamException failure) {
            throw stop(failure);
        } catch (OutOfMemoryError full) {
            throw stop(Budget.outOfMemory());
        }
    }

    /** How often its query has run. */
    public long runs() {
        return runs;
    }

    private HornbeamException stop(HornbeamException reason) {
        end(reason);
        close();
        return requireNonNull(end);
    }

    private void requireAlive() {
        HornbeamException reason = end;
        if (reason != null) {
            throw reason;
        }
        lifetime.check();
    }

    private Optional<Event> advance() throws InterruptedException {
        Answers before = answers;
        Answers after;
        while (!watches.turns.tryAcquire(TIME_TO_NOTICE_CANCELLING.toMillis(), TimeUnit.MILLISECONDS)) {
            requireAlive();
        }
        long commit;
        try (Lease lease = watches.leaseAfter(position)) {
            commit = lease.snapshot().commit();
            after = run(lease.snapshot());
        } finally {
            watches.turns.release();
        }
        if (before != null && !Column.names(before.columns()).equals(Column.names(after.columns()))) {
            throw new InputException(
                    Code.CONFLICT, "a commit has changed the columns of the watched query", "watch it anew");
        }
        answers = after;
        position = commit;
        isDue = false;
        watches.resume(this);
        Map<List<Value>, Integer> old = before == null ? Map.of() : before.counts();
        Event event = new Event(commit, after.columns(), surplus(after.counts(), old), surplus(old, after.counts()));
        if (before != null) {
            before.memory().release();
        }
        return before != null && event.added().isEmpty() && event.removed().isEmpty()
                ? Optional.empty()
                : Optional.of(event);
    }

    private Answers run(Snapshot snapshot) {
        runs++;
        long since = System.nanoTime();
        Budget memory = lifetime.part();
        ReadSet reads = new ReadSet(memory);
        Map<List<Value>, Integer> counts = new LinkedHashMap<>();
        try (Result result = query.run(snapshot, reads)) {
            while (result.next()) {
                requireAlive();
                List<Value> row = result.row();
                long bytes = BYTES_PER_ROW;
                for (Value value : row) {
                    bytes += BYTES_PER_VALUE
                            + (value instanceof Value.Text text ? text.text().length() : 0);
                }
                memory.charge(bytes);
                counts.merge(row, 1, Integer::sum);
            }
            return new Answers(
                    result.columns(), counts, reads, memory, result.budget().hasReadClock(), since);
        }
    }

    private static List<List<Value>> surplus(Map<List<Value>, Integer> rows, Map<List<Value>, Integer> others) {
        List<List<Value>> surplus = new ArrayList<>();
        rows.forEach((row, count) ->
                surplus.addAll(Collections.nCopies(Math.max(0, count - others.getOrDefault(row, 0)), row)));
        return surplus;
    }

    /**
     * Moves past those of some consecutive commits that leave the answers as they are. Returns the last that it is done with.
     *
     * @param latest what the commits after {@code since} have changed
     */
    long skipUnconcerning(List<Commit> commits, long since, Touched latest) {
        if (isDue || commits.isEmpty()) {
            return position;
        }
        ReadSet reads = requireNonNull(answers).reads();
        long next = position + 1 - commits.get(0).number();
        try {
            if (position >= since && next >= 0 && next < commits.size() && !reads.isTouchedBy(latest)) {
                position = commits.get(commits.size() - 1).number();
                return position;
            }
            while (next >= 0 && next < commits.size() && !reads.isTouchedBy(commits.get((int) next))) {
                position = commits.get((int) next++).number();
            }
        } catch (RuntimeException | OutOfMemoryError unknown) {
            // It is not known whether the commit matters, so the query runs again.
        }
        long reached = position;
        if (next < commits.size()) {
            isDue = true;
            wakings.release();
        }
        return reached;
    }

    /** Has the query run again if time alone may have changed its answers. Only the thread that dispatches calls this. */
    void wakeIfOutdated() {
        Answers known = isDue ? null : answers;
        if (known != null && known.readsClock() && System.nanoTime() - known.sinceNanos() >= CLOCK_PERIOD.toNanos()) {
            isDue = true;
            wakings.release();
        }
    }

    static HornbeamException shuttingDown() {
        return new StorageException(
                Code.NETWORK_FAILURE, "the database is shutting down", "watch again when it is back", null);
    }

    void end(HornbeamException reason) {
        end = end == null ? reason : end;
        lifetime.cancel();
        wakings.release();
    }

    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            end(new LimitException(Code.CANCELLED, null, "the watch was closed", ""));
            watches.remove(this);
            whenClosed.run();
        }
    }
}
