package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Budget;
import java.util.Map;
import java.util.Set;

/** Where a query gets its tables: all that the engine knows of storage. */
public interface Facts {
    /** Some tables by name, and the coding of their values, which is the query's to extend. */
    record Tables(Map<String, Rows> byName, Coding coding) {}

    Tables open(Set<String> names, Budget budget);

    /** Tables in memory that one dictionary encodes. */
    static Facts of(Map<String, ? extends Rows> tables, Dictionary dictionary) {
        return (names, budget) -> new Tables(Map.copyOf(tables), dictionary.forQuery(budget));
    }
}
