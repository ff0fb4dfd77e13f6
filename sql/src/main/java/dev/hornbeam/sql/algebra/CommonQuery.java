package dev.hornbeam.sql.algebra;

import java.util.BitSet;

/** A query of a WITH clause, which any number of references may read. */
public final class CommonQuery {
    public final String name;
    public final BoundQuery query;

    /** Whether it is worked out whole and once, whatever reads it. */
    public final boolean materialized;

    final BitSet free;

    public CommonQuery(String name, BoundQuery query, boolean materialized) {
        this.name = name;
        this.query = query;
        this.materialized = materialized || Slots.isVolatile(query.rows());
        this.free = Slots.free(query.rows());
    }
}
