package dev.hornbeam.engine.relation;

/** Rows grouped by the values of some key columns. The rows of a group lie together. */
public interface Index {
    int NO_GROUP = -1;

    /** The group of the key that stands in the given slots of the frame, or {@link #NO_GROUP} if it has no rows. */
    int find(int[] frame, int[] keySlots);

    void open(int group, Slice into);

    /** A number above that of every group, or {@code Integer.MAX_VALUE} if that is not known. */
    int groupLimit();
}
