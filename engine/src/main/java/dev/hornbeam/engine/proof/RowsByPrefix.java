package dev.hornbeam.engine.proof;

import dev.hornbeam.engine.Lookups;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Answers ground questions that differ only in their last argument from one search. A doubly recursive rule asks about every pair
 * of nodes between a fact's ends, and a search for each pair would be too many.
 */
final class RowsByPrefix {

    private static final int BYTES_PER_ROW = 120;

    private final Lookups lookups;
    private final Budget budget;

    private final Map<Fact, Set<List<Value>>> rows = new HashMap<>();

    RowsByPrefix(Lookups lookups, Budget budget) {
        this.lookups = lookups;
        this.budget = budget;
    }

    /** It must be safe to call the predicate with its last argument free. */
    boolean holds(Predicate predicate, List<Value> row) {
        Fact prefix = new Fact(predicate, row.subList(0, row.size() - 1));

        return rows.computeIfAbsent(prefix, this::search).contains(row);
    }

    private Set<List<Value>> search(Fact prefix) {
        List<@Nullable Value> pattern = new ArrayList<>(prefix.values());
        pattern.add(null);
        List<List<Value>> found = lookups.rows(prefix.predicate(), pattern, Integer.MAX_VALUE);
        budget.charge((long) BYTES_PER_ROW * found.size());
        return new HashSet<>(found);
    }
}
