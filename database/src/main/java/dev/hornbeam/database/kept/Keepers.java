package dev.hornbeam.database.kept;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.engine.kept.KeptMemory;
import dev.hornbeam.engine.kept.KeptProgram;
import dev.hornbeam.engine.kept.Upkeep;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Store;
import dev.hornbeam.storage.store.Structure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The keepers of one database, one for each independent part of what its latest rules declare kept. */
public final class Keepers implements AutoCloseable {

    private static final Duration THREAD_IDLE = Duration.ofSeconds(10);

    /** The state of one declared relation. {@code failure} is why it is computed when asked, or empty. */
    public record Status(String name, boolean isKept, String failure) {}

    /** Work in the background, which users can see and cancel. */
    public interface Task extends AutoCloseable {
        Budget budget();

        @Override
        void close();
    }

    /** The keepers for the structure of one commit. */
    private record Staff(Structure structure, long commit, Declared declared, Map<KeptProgram, Keeper> keepers) {}

    public final KeptMemory memory;
    public final Upkeep.Counts counts = new Upkeep.Counts();
    final Store store;
    private final Function<Structure, Declared> declarations;
    private final Function<String, Task> tasks;
    private final ScheduledThreadPoolExecutor timer;

    /** As many as there are keepers at work, so that a slow one holds up no other. */
    private final ExecutorService threads = Executors.newCachedThreadPool(Threads.daemons("hornbeam-upkeep"));

    private volatile @Nullable Staff staff;

    /** {@code tasks} starts a piece of work in the background, given what to call it. */
    public Keepers(
            Store store, Function<Structure, Declared> declarations, long memoryBytes, Function<String, Task> tasks) {
        this.store = store;
        this.declarations = declarations;
        this.tasks = tasks;
        this.memory = new KeptMemory(memoryBytes);
        this.timer = new ScheduledThreadPoolExecutor(1, Threads.daemons("hornbeam-upkeep-timer"));
        timer.setKeepAliveTime(THREAD_IDLE.toMillis(), TimeUnit.MILLISECONDS);
        timer.allowCoreThreadTimeOut(true);
    }

    /** Hears of the latest commit. It never waits, and does no upkeep itself. */
    @SuppressWarnings("ReferenceEquality") // Snapshots share a structure for as long as it stays the same.
    public void follow(Snapshot committed) {
        Staff known = staff;
        if (known != null && known.structure() == committed.structure()) {
            known.keepers().values().forEach(Keeper::follow);
        } else if (memory.capacity() > 0 && (known != null || Declared.mayBeIn(committed.structure()))) {
            Future<?> unused = later(0, () -> latestStaff().keepers().values().forEach(Keeper::follow));
        }
    }

    /** The kept relations as one snapshot sees them. */
    public KeptView on(Snapshot snapshot, Declared declared, Budget budget) {
        return new KeptView(this, snapshot, declared, budget);
    }

    public List<Status> statuses() {
        Staff now = latestStaff();
        List<Status> statuses = new ArrayList<>();
        now.declared()
                .onViews()
                .forEach((predicate, view) ->
                        statuses.add(new Status(predicate.userName(), false, "it reads the view " + view)));
        now.keepers()
                .forEach((program, keeper) -> program.declared()
                        .forEach(predicate -> statuses.add(new Status(
                                predicate.userName(),
                                keeper.latestState()
                                        .flatMap(state -> state.rowsOf(predicate))
                                        .isPresent(),
                                keeper.failureOf(predicate).orElse("")))));
        return statuses;
    }

    /** Empty if the latest rules no longer have such a program. */
    Optional<Keeper> keeperOf(KeptProgram program, Snapshot snapshot) {
        if (memory.capacity() == 0) {
            return Optional.empty();
        }
        Map<KeptProgram, Keeper> keepers = (snapshot.isCommitted() ? staffAfter(snapshot) : latestStaff()).keepers();
        return Optional.ofNullable(keepers.get(program))
                .or(() -> keepers.values().stream()
                        .filter(keeper -> keeper.program.meansTheSameAs(program))
                        .findFirst());
    }

    boolean stillWants(Keeper keeper, Snapshot latest) {
        Staff now = staffAfter(latest);
        return now.commit() <= latest.commit() && now.keepers().containsValue(keeper);
    }

    boolean isLatest(Snapshot snapshot) {
        return snapshot.isCommitted() && snapshot.commit() == store.lastCommit();
    }

    Task startTask(KeptProgram program) {
        return tasks.apply("materialize "
                + program.declared().stream().map(Predicate::userName).collect(joining(", ")));
    }

    Future<?> later(long nanos, Runnable work) {
        try {
            return nanos == 0
                    ? threads.submit(work)
                    : timer.schedule(() -> threads.execute(work), nanos, TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException closed) {
            return CompletableFuture.completedFuture(true);
        }
    }

    private Staff latestStaff() {
        try (Lease lease = store.lease()) {
            return staffAfter(lease.snapshot());
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private Staff staffAfter(Snapshot committed) {
        Staff known = staff;
        return known != null && (known.structure() == committed.structure() || known.commit() >= committed.commit())
                ? known
                : appoint(committed, declarations.apply(committed.structure()));
    }

    /** A keeper whose relations mean what they did stays, with its rows. */
    private synchronized Staff appoint(Snapshot committed, Declared declared) {
        Staff before = staff;
        if (before != null && before.commit() >= committed.commit()) {
            return before;
        }
        List<Keeper> former =
                new ArrayList<>(before == null ? List.of() : before.keepers().values());
        Map<KeptProgram, Keeper> keepers = new HashMap<>();
        for (KeptProgram program : threads.isShutdown() ? List.<KeptProgram>of() : declared.programs()) {
            keepers.put(
                    program,
                    former.stream()
                            .filter(keeper -> keeper.program.meansTheSameAs(program))
                            .findFirst()
                            .orElseGet(() -> new Keeper(program, this)));
        }
        former.stream().filter(keeper -> !keepers.containsValue(keeper)).forEach(Keeper::close);
        Staff appointed = new Staff(committed.structure(), committed.commit(), declared, keepers);
        staff = appointed;
        return appointed;
    }

    @Override
    public synchronized void close() {
        timer.shutdownNow();
        threads.shutdown();
        Optional.ofNullable(staff).ifPresent(last -> last.keepers().values().forEach(Keeper::close));
    }
}
