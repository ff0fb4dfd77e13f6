package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Predicate;
import java.util.Set;

/** What the queries that follow one in a file will need of the relations that it computes. */
public interface LaterQueries {
    LaterQueries NONE = new LaterQueries() {};

    /** Those of the user's predicates that should be computed whole, whatever this query asks of them. */
    default Set<Predicate> wantWhole() {
        return Set.of();
    }

    /** The predicates that they will read, if they are given all rows of the {@code available} ones. */
    default Set<Predicate> read(Set<Predicate> available) {
        return Set.of();
    }
}
