package dev.hornbeam.sql.plan;

import dev.hornbeam.sql.algebra.BoundStatement;
import dev.hornbeam.sql.algebra.CommonQuery;
import dev.hornbeam.sql.algebra.Modification;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import java.util.HashMap;
import java.util.Map;

/** How often a statement reads each query of its WITH clauses. */
final class References {
    private final Map<CommonQuery, Integer> counts = new HashMap<>();

    References(BoundStatement statement) {
        for (Modification write : statement.writes()) {
            Slots.walk(write.rows(), this::count);
            write.expressions().forEach(expression -> Slots.walk(expression, this::count));
        }
        if (statement.result() != null) {
            Slots.walk(statement.result().rows(), this::count);
        }
    }

    private void count(Rel relation) {
        if (relation instanceof Rel.Reference reference && counts.merge(reference.common(), 1, Integer::sum) == 1) {
            Slots.walk(reference.common().query.rows(), this::count);
        }
    }

    /** Whether the query can simply stand in the reference's place. */
    boolean isOnly(Rel.Reference reference) {
        return !reference.common().materialized && counts.getOrDefault(reference.common(), 1) == 1;
    }
}
