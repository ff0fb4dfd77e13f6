package dev.hornbeam.sql.plan;

import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import java.util.BitSet;
import java.util.Collection;

/**
 * What the reader of a relation wants of it.
 *
 * @param needed the slots that it reads
 * @param runs a guess at how often it opens the relation, which is 1 only if that is certain
 * @param mayStop whether it may stop before the last row
 */
record Demand(BitSet needed, double runs, boolean mayStop) {
    static Demand once(BitSet needed) {
        return new Demand(needed, 1, false);
    }

    Demand also(Collection<? extends Expr> expressions) {
        return new Demand(Slots.union(needed, Slots.free(expressions)), runs, mayStop);
    }

    Demand only(Collection<? extends Expr> expressions) {
        return new Demand(Slots.free(expressions), runs, mayStop);
    }

    Demand stopping(boolean may) {
        return new Demand(needed, runs, may);
    }

    /** Opened for each of some rows. */
    Demand times(double rows) {
        return new Demand(needed, runs * Math.max(2, rows), mayStop);
    }

    boolean isOnce() {
        return runs == 1;
    }

    /** The needed slots among those that the relation fills. */
    int[] from(Rel relation) {
        return Slots.both(needed, Slots.filled(relation)).stream().toArray();
    }
}
