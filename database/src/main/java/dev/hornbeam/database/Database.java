package dev.hornbeam.database;

import dev.hornbeam.database.kept.Keepers;
import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.session.AdvisoryLocks;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.statement.Host;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.TemporaryTables;
import dev.hornbeam.sql.statement.Writes;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Store;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.TemporaryNames;
import dev.hornbeam.storage.store.Transaction;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;

/** An open database. Any number of threads may use it. */
public final class Database implements Host, AutoCloseable {
    private static final int MAX_PROGRAMS = 4;
    private static final int MAX_PRIVATE_PROGRAMS = 32;

    /** Works something out about the goal that {@code sources} hold. */
    public interface Inquiry<T> {
        T about(KnowledgeBase knowledge, List<ParsedSource> sources, Budget budget);
    }

    /** A value, and the state that it was read from or that its write has left. The rows of that may no longer be readable. */
    public record AtCommit<T>(T value, Snapshot snapshot) {}

    private final Store store;
    private final Jobs jobs;
    private final Keepers keepers;
    private final LiveQueries liveQueries;
    private final AdvisoryLocks advisoryLocks = new AdvisoryLocks();
    private final AtomicInteger lastSession = new AtomicInteger();
    private final Deque<StoredProgram> programs = new ArrayDeque<>();

    /** Those that sessions with temporary tables see, which must not push out the ones that all share. */
    private final Deque<StoredProgram> privatePrograms = new ArrayDeque<>();

    private Database(Store store, Settings settings) {
        this.store = store;
        this.jobs = new Jobs(settings);
        this.keepers =
                new Keepers(store, structure -> program(structure).declared(), settings.keptBytes(), jobs::background);
        this.liveQueries = new LiveQueries(this);
        store.setListener((before, after) -> {
            liveQueries.watches().committed(before, after);
            keepers.follow(after.snapshot());
        });
        try (Lease lease = store.lease()) {
            keepers.follow(lease.snapshot());
        }
    }

    public static Database open(Path folder, Settings settings) {
        Database database = new Database(Store.open(folder, settings.cacheBytes()), settings);
        database.dropTemporaryTables(TemporaryNames.ALL_SCHEMAS);
        return database;
    }

    public static Database inMemory(Settings settings) {
        return new Database(Store.inMemory(settings.cacheBytes()), settings);
    }

    public Jobs jobs() {
        return jobs;
    }

    public Keepers keepers() {
        return keepers;
    }

    public LiveQueries liveQueries() {
        return liveQueries;
    }

    public Session openSession(Dialect dialect, String user, boolean mayWrite) {
        return new Session(
                this,
                new SessionContext(
                        lastSession.updateAndGet(last -> last % Integer.MAX_VALUE + 1),
                        dialect,
                        user,
                        mayWrite,
                        advisoryLocks));
    }

    public Session openSession(boolean mayWrite) {
        return openSession(Dialect.HORNBEAM, Schemas.DATABASE, mayWrite);
    }

    public Store store() {
        return store;
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // Comparing whole structures is the slow way, kept for when this fails.
    public synchronized StoredProgram program(Structure structure) {
        for (StoredProgram known : programs) {
            if (known.structure() == structure) {
                return known;
            }
        }
        boolean isShared = TemporaryTables.in(structure).isEmpty();
        Deque<StoredProgram> recent = isShared ? programs : privatePrograms;
        StoredProgram program = recent.stream()
                .filter(known -> known.structure().equals(structure))
                .findFirst()
                .orElseGet(() -> new StoredProgram(structure, keepers));
        recent.remove(program);
        recent.addFirst(program);
        if (recent.size() > (isShared ? MAX_PROGRAMS : MAX_PRIVATE_PROGRAMS)) {
            recent.removeLast();
        }
        return program;
    }

    @Override
    public List<Diagnostic> putRules(Transaction transaction, String name, Source rules) {
        return RuleSets.put(this, transaction, name, rules);
    }

    @Override
    public void dropRules(Transaction transaction, String name) {
        RuleSets.drop(transaction, name);
    }

    /** Reads the latest state. What is returned must not need the snapshot afterwards. */
    public <T> T read(BiFunction<Snapshot, StoredProgram, T> reader) {
        try (Lease lease = store.lease()) {
            return reader.apply(lease.snapshot(), program(lease.snapshot().structure()));
        }
    }

    /** Produces a result that holds the lease until it is closed. */
    public Result stream(Lease lease, BiFunction<Snapshot, StoredProgram, Result> reader) {
        try {
            return reader.apply(lease.snapshot(), program(lease.snapshot().structure()))
                    .atCommit(lease.snapshot().commit())
                    .whenClosed(lease::close);
        } catch (RuntimeException | Error failure) {
            lease.close();
            throw failure;
        }
    }

    /** Answers {@code goal}. The {@code rules} last for this query. */
    public Result query(Source goal, List<Source> rules, QueryOptions options, Budget budget) {
        return query(store.lease(), goal, rules, options, budget);
    }

    /** The same on the snapshot of a lease, which it takes over. */
    public Result query(Lease lease, Source goal, List<Source> rules, QueryOptions options, Budget budget) {
        return stream(lease, (snapshot, stored) -> {
            StoredProgram program = DraftRules.without(options).over(stored, budget);
            return Goals.answer(program, program.on(snapshot, budget), snapshot, goal, rules, options, budget);
        });
    }

    /** Works something out about a goal, on the snapshot of a lease, which it closes. */
    public <T> AtCommit<T> ask(
            Lease lease, Source goal, List<Source> rules, QueryOptions options, Budget budget, Inquiry<T> inquiry) {
        try (lease) {
            Snapshot snapshot = lease.snapshot();
            StoredProgram program = DraftRules.without(options).over(program(snapshot.structure()), budget);
            KnowledgeBase knowledge =
                    Goals.tablesOf(program, goal, rules, options, budget).addTo(program.on(snapshot, budget));
            return new AtCommit<>(inquiry.about(knowledge, Goals.parse(goal, rules, budget), budget), snapshot);
        }
    }

    public Transaction begin(Transaction.Mode mode, Budget budget) {
        return new Transaction(store, mode, new Guard(this), budget);
    }

    /** Runs the work alone among writers, and commits it. */
    public <T> T write(Budget budget, Function<Transaction, T> work) {
        return commit(budget, work).value();
    }

    /** The work is in no session, so any temporary table that it makes ends with it. */
    public <T> AtCommit<T> commit(Budget budget, Function<Transaction, T> work) {
        return commit(SessionContext.none(true).temporarySchema(), budget, transaction -> {
            T result = work.apply(transaction);
            TemporaryTables.in(transaction.declarations()).forEach(table -> dropTemporary(table, transaction));
            return result;
        });
    }

    <T> AtCommit<T> commit(String temporarySchema, Budget budget, Function<Transaction, T> work) {
        try (Transaction transaction = begin(Transaction.Mode.EXCLUSIVE, budget)) {
            transaction.show(temporarySchema);
            T result = transaction.statement(budget, () -> work.apply(transaction));
            return new AtCommit<>(result, transaction.commit(budget));
        }
    }

    /** One that cannot be dropped now, perhaps because the disk is full, is tried again at the next opening. */
    void dropTemporaryTables(String schema) {
        List<String> tables;
        try (Lease lease = store.lease().showing(schema)) {
            Structure structure = lease.snapshot().structure();
            tables = schema.equals(TemporaryNames.ALL_SCHEMAS)
                    ? TemporaryTables.leftIn(structure)
                    : TemporaryTables.in(structure);
        }
        for (String table : tables) {
            try (Jobs.Job job = jobs.background("drop a temporary table")) {
                commit(schema, job.budget(), transaction -> {
                    dropTemporary(table, transaction);
                    return table;
                });
            } catch (HornbeamException stays) {
                // Nobody else can see it meanwhile.
            }
        }
    }

    private void dropTemporary(String table, Transaction transaction) {
        TemporaryTables.drop(
                table, new Writes(this, transaction, Parameters.NONE, SessionContext.none(true), transaction.budget()));
    }

    @Override
    public void close() {
        liveQueries.watches().close();
        keepers.close();
        jobs.running().forEach(job -> job.budget().cancel());
        store.close();
    }
}
