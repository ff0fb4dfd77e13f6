package dev.hornbeam.database.sql.plan;

import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.store.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.calcite.linq4j.AbstractEnumerable;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Enumerator;
import org.apache.calcite.linq4j.Linq4j;
import org.apache.calcite.rex.RexDynamicParam;
import org.jspecify.annotations.Nullable;

/** One run of a compiled query, or one round of a recursion inside it. Generated code calls {@link #scan} and {@link #meter}. */
public final class Execution extends Variables {
    private static final int BYTES_PER_ROW = 48;
    private static final int BYTES_PER_FIELD = 24;

    private final Shared shared;
    private final @Nullable Execution outer;
    private final Budget budget;
    private final Map<Feed, List<@Nullable Object[]>> working;
    private final Map<Object, Object> memo = new HashMap<>();

    /** What the rounds have in common. */
    private record Shared(List<Feed> feeds, Snapshot snapshot, Map<String, Long> stats, Set<Answers> running) {}

    private Execution(
            Shared shared,
            @Nullable Execution outer,
            Budget budget,
            Map<Feed, List<@Nullable Object[]>> working,
            Function<String, @Nullable Object> variables) {
        super(variables);
        this.shared = shared;
        this.outer = outer;
        this.budget = budget;
        this.working = working;
    }

    static Execution of(CompiledQuery query, Snapshot snapshot, List<Value> parameters, Budget budget) {
        Map<String, @Nullable Object> variables = new HashMap<>(query.stash());
        long now = System.currentTimeMillis();
        List.of("utcTimestamp", "currentTimestamp", "localTimestamp", "sysTimestamp")
                .forEach(name -> variables.put(name, now));
        for (int i = 0; i < parameters.size(); i++) {
            variables.put("?" + i, SqlTypes.toCalcite(parameters.get(i), Parameters.typeOf(parameters.get(i))));
        }
        return new Execution(
                new Shared(query.feeds(), snapshot, new LinkedHashMap<>(), new HashSet<>()),
                null,
                budget,
                Map.of(),
                name -> {
                    if (name.startsWith("?") && !variables.containsKey(name)) {
                        throw Correlations.unsupported();
                    }
                    return variables.get(name);
                });
    }

    /** A round in which working tables hold the given rows. Its budget is released when it is over. */
    public Execution round(Map<Feed, List<@Nullable Object[]>> rows) {
        return new Execution(shared, this, budget.part(), rows, this::get);
    }

    /** The whole run. What is the same in every round is remembered there. */
    public Execution root() {
        return outer == null ? this : outer.root();
    }

    public Snapshot snapshot() {
        return shared.snapshot();
    }

    public Budget budget() {
        return budget;
    }

    public Value parameter(RexDynamicParam parameter) {
        return SqlTypes.fromCalcite(get(parameter.getName()), parameter.getType());
    }

    /** A run of a subquery, in which some parameters hold the columns of an outer row. */
    Execution forOuterRow(Map<String, @Nullable Object> columns) {
        return new Execution(
                shared,
                this,
                budget.part(),
                Map.of(),
                name -> columns.containsKey(name) ? columns.get(name) : get(name));
    }

    public List<@Nullable Object[]> workingRows(Feed table) {
        return working.containsKey(table) || outer == null
                ? working.getOrDefault(table, List.of())
                : outer.workingRows(table);
    }

    @SuppressWarnings("unchecked") // Each key is used with one type.
    public <T> T remember(Object key, Supplier<T> make) {
        T known = (T) memo.get(key);
        if (known == null) {
            known = make.get();
            memo.put(key, known);
        }
        return known;
    }

    /** The first reader of a costly feed gets a stream. If there is a second, as in a nested loop, the rows are kept for it and all later ones. */
    public Iterator<@Nullable Object[]> streamOnceThenKeep(
            Feed feed, Function<Execution, Iterator<@Nullable Object[]>> stream) {
        Execution owner = feed.variesByRound() ? this : root();
        boolean first = owner.remember(List.of(feed), AtomicBoolean::new).compareAndSet(false, true);
        return first
                ? stream.apply(owner)
                : owner.remember(feed, () -> owner.collect(stream.apply(owner))).iterator();
    }

    /** Reads all rows into memory, at this execution's expense. */
    public List<@Nullable Object[]> collect(Iterator<@Nullable Object[]> rows) {
        List<@Nullable Object[]> all = new ArrayList<>();
        rows.forEachRemaining(row -> {
            budget.charge(bytesOf(row));
            all.add(row);
        });
        return all;
    }

    public static long bytesOf(@Nullable Object[] row) {
        long bytes = BYTES_PER_ROW;
        for (Object field : row) {
            bytes += BYTES_PER_FIELD
                    + (field instanceof String text
                            ? text.length()
                            : field instanceof List<?> list ? 8L * list.size() : 0);
        }
        return bytes;
    }

    public void count(String counter, long amount) {
        shared.stats().merge(counter, amount, Long::sum);
    }

    public void started(Answers answers) {
        shared.running().add(answers);
    }

    public void finished(Answers answers) {
        if (shared.running().remove(answers)) {
            answers.stats().forEach(this::count);
        }
    }

    /** Stops the rules whose answers have not all been read. */
    void close() {
        shared.running().forEach(Answers::close);
    }

    Map<String, Long> stats() {
        Map<String, Long> stats = new LinkedHashMap<>(shared.stats());
        shared.running()
                .forEach(answers ->
                        answers.stats().forEach((counter, amount) -> stats.merge(counter, amount, Long::sum)));
        return stats;
    }

    /** The rows of a feed. As Calcite expects, a row of one column is just its value. */
    public Enumerable<@Nullable Object> scan(int feedNumber) {
        Feed feed = shared.feeds().get(feedNumber);
        boolean scalar = feed.rowType().getFieldCount() == 1;
        Iterable<@Nullable Object> rows = () -> Iterators.map(feed.open(this), row -> {
            budget.spend(row.length);
            return scalar ? row[0] : row;
        });
        return Linq4j.asEnumerable(rows);
    }

    /** Passes rows on, checking the deadline; and charging for them if the reader {@code keeps} them. */
    public Enumerable<@Nullable Object> meter(Enumerable<@Nullable Object> rows, int fields, boolean keeps) {
        Budget held = budget.part();
        return new AbstractEnumerable<>() {
            @Override
            public Enumerator<@Nullable Object> enumerator() {
                held.release();
                return rows.where(row -> {
                            budget.spend(fields);
                            held.charge(
                                    !keeps
                                            ? 0
                                            : row instanceof Object[] values
                                                    ? bytesOf(values)
                                                    : BYTES_PER_ROW + (long) BYTES_PER_FIELD * fields);
                            return true;
                        })
                        .enumerator();
            }
        };
    }
}
