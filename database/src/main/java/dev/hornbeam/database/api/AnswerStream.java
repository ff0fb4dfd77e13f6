package dev.hornbeam.database.api;

import dev.hornbeam.database.query.Result;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.JavaValues;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * The answers of a query, worked out as they are read, and read once. Each row holds a {@code String}, {@code Long},
 * {@code BigDecimal}, {@code Boolean}, {@code LocalDate}, {@code LocalDateTime} or null for each column. Close it when
 * you are done.
 */
public final class AnswerStream implements Iterable<List<@Nullable Object>>, AutoCloseable {
    private final Result result;
    private boolean read;

    AnswerStream(Result result) {
        this.result = result;
    }

    /** The query's variables. */
    public List<String> columns() {
        return Column.names(result.columns());
    }

    /** Reading may throw {@link DatabaseException}; the rows before it are then not all of the answers. */
    @Override
    public Iterator<List<@Nullable Object>> iterator() {
        if (read) {
            throw new IllegalStateException("the answers have been read already");
        }
        read = true;
        return Stream.generate(() -> DatabaseException.translating(result::next)
                        ? Optional.of(toJava(result.row(), result.columns()))
                        : Optional.<List<@Nullable Object>>empty())
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow)
                .iterator();
    }

    public Stream<List<@Nullable Object>> stream() {
        return StreamSupport.stream(spliterator(), false).onClose(this::close);
    }

    /** Stops the query. Any thread may call this. */
    public void cancel() {
        result.budget().cancel();
    }

    @Override
    public void close() {
        result.close();
    }

    static List<@Nullable Object> toJava(List<Value> values, List<Column> columns) {
        List<@Nullable Object> row = new ArrayList<>();
        for (Column column : columns) {
            Value value = values.get(row.size());
            row.add(JavaValues.toJava(
                    column.type() == Type.DECIMAL && value instanceof Value.Int whole
                            ? new Value.Decimal(whole.decimal())
                            : value));
        }
        return row;
    }
}
