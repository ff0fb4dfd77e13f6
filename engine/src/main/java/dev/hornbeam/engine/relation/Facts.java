package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.value.Value;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Where a query gets its tables: all that the engine knows of storage. */
public interface Facts {
    /** Some tables by name, and the coding of their values, which is the query's to extend. */
    record Tables(Map<String, Rows> byName, Coding coding) {}

    /** Says that a kept relation has no rows for this state of the tables, so that its rules have to be run. */
    final class NotKept extends RuntimeException {
        private static final long serialVersionUID = 1L;

        /** Tells whether the rows have been computed since. Null if nothing is at work on them. */
        public final transient @Nullable BooleanSupplier isKeptNow;

        public NotKept() {
            this(null);
        }

        public NotKept(@Nullable BooleanSupplier isKeptNow) {
            super(null, null, false, false);
            this.isKeptNow = isKeptNow;
        }
    }

    Tables open(Set<String> names, Budget budget);

    /** These facts and some small tables, which are encoded for each query that opens them. */
    default Facts with(Map<String, List<List<Value>>> more, ToIntFunction<String> arities) {
        return (names, budget) -> {
            Set<String> own = new HashSet<>(names);
            own.removeAll(more.keySet());
            Tables opened = open(own, budget);
            Map<String, Rows> all = new HashMap<>(opened.byName());
            more.forEach((name, rows) -> {
                TableBuilder table = new TableBuilder(arities.applyAsInt(name), budget);
                rows.forEach(row -> table.add(row, opened.coding()));
                all.put(name, table.build());
            });
            return new Tables(all, opened.coding());
        };
    }

    /** Tables in memory that one dictionary encodes. */
    static Facts of(Map<String, ? extends Rows> tables, Dictionary dictionary) {
        return (names, budget) -> new Tables(Map.copyOf(tables), dictionary.forQuery(budget));
    }
}
