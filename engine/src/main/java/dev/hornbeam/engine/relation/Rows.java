package dev.hornbeam.engine.relation;

import org.jspecify.annotations.Nullable;

/** A relation that no longer changes. It may hold a row twice. */
public interface Rows {
    int arity();

    long size();

    /** Whether look-ups are cheap, and each thread may use an index of its own. */
    default boolean isInMemory() {
        return true;
    }

    /**
     * An index on {@code keyColumns}, whose slices have at least {@code readColumns}. Within a query, a key has the
     * same group in every index on the same key columns.
     */
    Index index(int[] keyColumns, int[] readColumns);

    /** All rows, with at least the given columns. */
    default Slice scan(int[] readColumns) {
        Index all = index(new int[0], readColumns);
        int group = all.find(new int[0], new int[0]);
        Slice slice = new Slice();
        if (group != Index.NO_GROUP) {
            all.open(group, slice);
        }
        return slice;
    }

    /** The same rows as sets, if they are held so. */
    default @Nullable SetRelation sets() {
        return null;
    }

    default Profile profile() {
        return Profile.ofSize((double) size());
    }
}
