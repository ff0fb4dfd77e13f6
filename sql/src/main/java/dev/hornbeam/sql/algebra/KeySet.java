package dev.hornbeam.sql.algebra;

import dev.hornbeam.sql.type.Datums;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Rows of values, as IN tests them and as a search starts from them. */
public final class KeySet {
    private final Map<Object, @Nullable Object[]> complete = new LinkedHashMap<>();
    private final List<@Nullable Object[]> withNulls = new ArrayList<>();

    public static KeySet of(int width, List<?> values) {
        KeySet set = new KeySet();
        for (int i = 0; i < values.size(); i += width) {
            set.add(values.subList(i, i + width).toArray());
        }
        return set;
    }

    public void add(@Nullable Object[] row) {
        if (hasNull(row)) {
            withNulls.add(row);
        } else {
            complete.putIfAbsent(Datums.keyOfAll(row), row);
        }
    }

    /** The rows that can equal another, each once. */
    public Collection<@Nullable Object[]> rows() {
        return complete.values();
    }

    /** Null if that depends on what a null stands for. */
    public @Nullable Boolean holds(@Nullable Object[] row) {
        boolean partial = hasNull(row);
        if (!partial && complete.containsKey(Datums.keyOfAll(row))) {
            return true;
        }
        return (mayEqualAny(row, withNulls) || (partial && mayEqualAny(row, rows()))) ? null : false;
    }

    private static boolean mayEqualAny(@Nullable Object[] row, Collection<@Nullable Object[]> others) {
        return !others.isEmpty()
                && others.stream()
                        .anyMatch(other -> IntStream.range(0, row.length)
                                .allMatch(i ->
                                        row[i] == null || other[i] == null || Datums.compare(row[i], other[i]) == 0));
    }

    public static boolean hasNull(@Nullable Object[] row) {
        for (Object value : row) {
            if (value == null) {
                return true;
            }
        }
        return false;
    }

    @Override
    public String toString() {
        return complete.size() + withNulls.size() + " rows of constants";
    }
}
