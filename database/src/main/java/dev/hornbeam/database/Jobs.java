package dev.hornbeam.database;

import dev.hornbeam.database.kept.Keepers;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.MemoryPool;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** The queries and writes that are running. */
public final class Jobs {
    private static final int LONGEST_TEXT = 1000;

    private final Limits limits;
    private final MemoryPool pool;
    private final AtomicLong lastId = new AtomicLong();
    private final Map<Long, Job> running = new ConcurrentHashMap<>();

    /** One of them. {@code owner} is whoever may see and cancel it. */
    public final class Job implements Keepers.Task {
        private final long id = lastId.incrementAndGet();
        private final String text;
        private final String owner;
        private final String tag;
        private final Budget budget;

        private Job(String text, String owner, String tag, Budget budget) {
            this.text = text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) + "…" : text;
            this.owner = owner;
            this.tag = tag;
            this.budget = budget;
        }

        public long id() {
            return id;
        }

        public String text() {
            return text;
        }

        public String owner() {
            return owner;
        }

        /** What its client calls it, to find it in the list before any answer has come. It may be empty. */
        public String tag() {
            return tag;
        }

        @Override
        public Budget budget() {
            return budget;
        }

        /** One of the queries that a lasting job runs. It has limits of its own, is cancelled with this job, and is not listed. */
        public Job step(Duration timeout) {
            return new Job(text, owner, tag, new Budget(limits.within(timeout), pool).cancelledWith(budget));
        }

        /** Produces a result that ends this job when it is closed. If there is none, the job ends now. */
        public Result produce(Function<Budget, Result> work) {
            try {
                return work.apply(budget).whenClosed(this::close);
            } catch (RuntimeException | Error failure) {
                close();
                throw failure;
            }
        }

        @Override
        public void close() {
            running.remove(id);
            budget.release();
        }
    }

    Jobs(Settings settings) {
        this.limits = settings.limits();
        this.pool = new MemoryPool(settings.totalMemoryBytes());
    }

    /** A {@code timeout} other than zero can shorten the database's own, and never lengthen it. */
    public Job start(String text, String owner, Duration timeout) {
        return start(text, owner, "", timeout);
    }

    public Job start(String text, String owner, String tag, Duration timeout) {
        return list(new Job(text, owner, tag, new Budget(limits.within(timeout), pool)));
    }

    /** For work that the database does by itself, for as long as it takes. */
    public Job background(String text) {
        return list(new Job(text, Caller.OWNER.name(), "", new Budget(limits.withTimeout(Duration.ZERO), pool)));
    }

    /** Pays for what a client has sent while it is received, parsed and held, which is outside any job. The caller releases it. */
    public Budget forInput() {
        return new Budget(limits.withTimeout(Duration.ZERO), pool);
    }

    private Job list(Job job) {
        running.put(job.id, job);
        return job;
    }

    public List<Job> running() {
        return running.values().stream()
                .sorted(Comparator.comparingLong(Job::id))
                .toList();
    }

    public long memoryInUse() {
        return pool.used();
    }
}
