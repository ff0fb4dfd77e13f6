package dev.hornbeam.engine.relation;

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
}
