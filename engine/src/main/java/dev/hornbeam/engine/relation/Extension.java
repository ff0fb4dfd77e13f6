package dev.hornbeam.engine.relation;

/** The rows of a predicate, in whichever form a join asks for. A form that is not there yet is built, and kept. */
public interface Extension {
    long size();

    Profile profile();

    /** The rows as a table. They must no longer change. */
    Rows rows();

    /** As {@link #rows}, in the order of a column's values, which each group of an index then has too. */
    Rows orderedBy(int column, Coding coding);

    /** The columns must be in ascending order. The caller should {@link #leave} the index when it has no more use for it. */
    SetIndex sets(int[] keyColumns, int setColumn, SetScratch scratch);

    default void leave(SetIndex index) {}

    default boolean isInMemory() {
        return true;
    }
}
