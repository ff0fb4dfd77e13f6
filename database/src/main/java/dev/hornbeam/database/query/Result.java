package dev.hornbeam.database.query;

import dev.hornbeam.engine.RowStream;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.language.value.ValueOrder;
import dev.hornbeam.sql.statement.Writes;
import dev.hornbeam.sql.type.Heading;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a query or a statement gives: rows, or a count of rows changed. Closing it lets go of all that the query holds. */
public final class Result implements RowStream {
    private static final int BYTES_PER_SORTED_VALUE = 48;

    private final Budget budget;
    private final RowStream source;
    private final Deque<Runnable> onClose = new ArrayDeque<>();
    private RowStream rows;
    private @Nullable Heading heading;
    private List<String> warnings = List.of();
    private long updateCount = -1;
    private long commit = -1;
    private long rowsLeft = Long.MAX_VALUE;
    private boolean truncated;
    private Map<String, Long> counters = Map.of();

    public Result(RowStream rows, Budget budget) {
        this.source = rows;
        this.rows = rows;
        this.budget = budget;
    }

    /** The rows that a write returned, or else its count. */
    public static Result of(Writes done, Budget budget) {
        return done.returned()
                .map(returned -> new Result(returned.rows(), budget).withHeading(returned.heading()))
                .orElseGet(() -> ofCount(done.count(), budget))
                .withWarnings(done.warnings());
    }

    public static Result ofCount(long updateCount, Budget budget) {
        Result result = new Result(
                RowStream.of(
                        List.of(new Column("updated", Type.INTEGER, false)), List.of(List.of(Value.of(updateCount)))),
                budget);
        result.updateCount = updateCount;
        return result;
    }

    public static Result ofText(String column, String text, Budget budget) {
        return ofTexts(column, List.of(text), budget);
    }

    public static Result ofTexts(String column, List<String> texts, Budget budget) {
        return new Result(
                RowStream.of(
                        List.of(new Column(column, Type.TEXT, false)),
                        texts.stream().map(text -> List.of(Value.of(text))).toList()),
                budget);
    }

    public Result withHeading(Heading typed) {
        heading = typed;
        return this;
    }

    public Result withWarnings(List<String> found) {
        warnings = found;
        return this;
    }

    public Result atCommit(long number) {
        commit = number;
        return this;
    }

    /** The commit that it saw or made, or -1 if that is not known. */
    public long commit() {
        return commit;
    }

    public Result whenClosed(Runnable action) {
        onClose.add(action);
        return this;
    }

    /** Some rows that have been read from this result, with all that is known of it by now. They need nothing that it holds. */
    public Result with(List<List<Value>> some) {
        Result part = new Result(RowStream.of(columns(), some), new Budget(budget.limits()));
        part.heading = heading;
        part.warnings = warnings;
        part.updateCount = updateCount;
        part.commit = commit;
        part.truncated = truncated;
        part.counters = stats();
        return part;
    }

    /** Gives at most this many more rows. {@link #isTruncated} then says whether there were others. */
    public Result limit(long count) {
        rowsLeft = count;
        return this;
    }

    /** Reads all rows now, so that {@link #isTruncated} is known before the first is given. */
    public Result readAhead() {
        rows = RowStream.of(columns(), readAll());
        rowsLeft = Long.MAX_VALUE;
        return this;
    }

    /** Reads all rows, which count against the budget. */
    public List<List<Value>> readAll() {
        List<List<Value>> all = new ArrayList<>();
        while (next()) {
            budget.charge((1L + columns().size()) * BYTES_PER_SORTED_VALUE);
            all.add(row());
        }
        return all;
    }

    /** Reads all rows, to give them in order. */
    public Result sort() {
        List<List<Value>> all = readAll();
        all.sort((left, right) -> {
            budget.spend(1);
            return ValueOrder.compareRows(left, right);
        });
        rows = RowStream.of(columns(), all);
        return this;
    }

    public Budget budget() {
        return budget;
    }

    public Heading heading() {
        return heading != null ? heading : Heading.of(columns());
    }

    public List<String> warnings() {
        return warnings;
    }

    /** How many rows the statement changed, or -1 for a query. */
    public long updateCount() {
        return updateCount;
    }

    public boolean isTruncated() {
        return truncated;
    }

    @Override
    public List<Column> columns() {
        return source.columns();
    }

    @Override
    public boolean next() {
        if (rowsLeft == 0) {
            truncated = truncated || rows.next();
            return false;
        }
        rowsLeft -= rowsLeft == Long.MAX_VALUE ? 0 : 1;
        return rows.next();
    }

    @Override
    public long count() {
        return rowsLeft == Long.MAX_VALUE ? rows.count() : RowStream.super.count();
    }

    @Override
    public Value get(int column) {
        return rows.get(column);
    }

    @Override
    public Map<String, Long> stats() {
        Map<String, Long> stats = new LinkedHashMap<>(source.stats());
        stats.put("elapsed_ms", budget.elapsed().toMillis());
        stats.putAll(counters);
        return stats;
    }

    @Override
    public synchronized void close() {
        source.close();
        while (!onClose.isEmpty()) {
            onClose.remove().run();
        }
    }
}
