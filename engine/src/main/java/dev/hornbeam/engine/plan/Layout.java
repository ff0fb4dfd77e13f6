package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.logic.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What the planner of a join knows of one relation.
 *
 * @param setColumn that of its primary index, or {@link #TABLE}
 * @param indexShare how much of the cost of building an index on it falls to one run of the join
 * @param finished whether its rows stay as they are while the stage runs
 * @param improving whether its set column holds a min or max that may yet change, so that no other index may have that column
 */
public record Layout(Profile profile, int setColumn, double indexShare, boolean finished, boolean improving) {
    /** Gives the layouts of the relations in a rule. */
    public interface Source {
        /** Null for a lower predicate that is called with bindings. */
        @Nullable
        Layout of(Predicate predicate);
    }

    /** In place of a set column: the relation is held as rows. */
    public static final int TABLE = -2;

    /** The share for a table that is too large for memory, which must not be copied into sets. */
    public static final double ON_DISK = Double.POSITIVE_INFINITY;

    /** Of a finished relation, for a join that runs once. */
    public static Layout of(Extension relation) {
        return new Layout(
                relation.profile().withRows((double) relation.size()),
                setColumnOf(relation),
                relation.isInMemory() ? 1 : ON_DISK,
                true,
                false);
    }

    public static int setColumnOf(Extension relation) {
        return relation instanceof SetRelation sets ? sets.primary().setColumn() : TABLE;
    }

    boolean isTable() {
        return setColumn == TABLE;
    }
}
