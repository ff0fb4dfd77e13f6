package dev.hornbeam.sql.algebra;

import dev.hornbeam.sql.type.Datums;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One item of ORDER BY. */
public record SortKey(Expr value, boolean descending, boolean nullsFirst) {
    public int compare(@Nullable Object left, @Nullable Object right) {
        if (left == null || right == null) {
            return nullsFirst
                    ? Boolean.compare(right == null, left == null)
                    : Boolean.compare(left == null, right == null);
        }
        return descending ? Datums.compare(right, left) : Datums.compare(left, right);
    }

    public static List<Expr> values(List<SortKey> keys) {
        return keys.stream().map(SortKey::value).toList();
    }

    /** For rows that hold the keys' values from {@code first} on. */
    public static Comparator<@Nullable Object[]> comparator(List<SortKey> keys, int first) {
        return (left, right) -> {
            int order = 0;
            for (int i = 0; order == 0 && i < keys.size(); i++) {
                order = keys.get(i).compare(left[first + i], right[first + i]);
            }
            return order;
        };
    }
}
