package dev.hornbeam.sql.run;

import dev.hornbeam.engine.RowStream;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.function.Temporaries;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Transaction;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One run of a statement: what it reads, and what its operators keep. */
public final class Execution implements AutoCloseable {
    public final Snapshot snapshot;
    public final Budget budget;
    public final StoredRules rules;
    public final SessionContext session;

    /** The tables and the views, as rules read them. */
    public final Facts facts;

    final Temporaries temporaries;
    private final LocalDateTime start = LocalDateTime.now(ZoneOffset.UTC).truncatedTo(ChronoUnit.MICROS);
    long rowsRead;
    private final @Nullable Transaction transaction;
    private final IdentityHashMap<Object, Object> states = new IdentityHashMap<>();
    private final IdentityHashMap<Object, Budget> holdings = new IdentityHashMap<>();
    private final Map<String, Long> stats = new LinkedHashMap<>();
    private final Set<RowStream> running = ConcurrentHashMap.newKeySet();

    public Execution(
            Snapshot snapshot,
            StoredRules rules,
            SessionContext session,
            @Nullable Transaction transaction,
            Budget budget) {
        this.snapshot = snapshot;
        this.rules = rules;
        this.session = session;
        this.facts = rules.facts(snapshot, budget);
        this.transaction = transaction;
        this.budget = budget;
        this.temporaries = new Temporaries(budget);
    }

    /** When the statement began. */
    public LocalDateTime now() {
        budget.noteClockRead();
        return start;
    }

    public Transaction transaction() {
        if (transaction == null) {
            throw Failures.unsupported("drawing from a sequence in a view");
        }
        return transaction;
    }

    @SuppressWarnings("unchecked") // Each owner keeps one type of thing.
    public <T> T stateOf(Object owner, Supplier<T> make) {
        T state = (T) states.get(owner);
        if (state == null) {
            state = make.get();
            states.put(owner, state);
        }
        return state;
    }

    /** Pays for the rows that an operator keeps. A cursor is never closed, so what the last one held is released here. */
    Budget holdingOf(Object owner) {
        Budget holding = holdings.computeIfAbsent(owner, unused -> budget.part());
        holding.release();
        return holding;
    }

    void count(String counter, long amount) {
        stats.merge(counter, amount, Long::sum);
    }

    void started(RowStream answers) {
        running.add(answers);
    }

    void finished(RowStream answers) {
        if (running.remove(answers)) {
            answers.stats().forEach(this::count);
            answers.close();
        }
    }

    public Map<String, Long> stats() {
        Map<String, Long> all = new LinkedHashMap<>(stats);
        running.forEach(answers -> answers.stats().forEach((counter, amount) -> all.merge(counter, amount, Long::sum)));
        all.put("rows_read", rowsRead);
        return all;
    }

    /** Stops the rules whose answers have not all been read. */
    @Override
    public void close() {
        running.forEach(RowStream::close);
        temporaries.release();
    }
}
