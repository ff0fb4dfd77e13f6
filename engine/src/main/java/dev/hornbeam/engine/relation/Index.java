package dev.hornbeam.engine.relation;

/** Rows grouped by the values of some key columns. The rows of a group lie together. */
public interface Index {
    int NO_GROUP = -1;

    /** The group of the key that stands in the given slots of the frame, or {@link #NO_GROUP} if it has no rows. */
    int find(int[] frame, int[] keySlots);

    /** {@link #find} for each of the first rows of a batch, which has an array for each key column. */
    default void findAll(int[][] keys, int rows, int[] groups) {
        int[] key = new int[keys.length];
        int[] slots = TupleSet.firstSlots(key.length);
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < key.length; column++) {
                key[column] = keys[column][row];
            }
            groups[row] = find(key, slots);
        }
    }

    void open(int group, Slice into);

    /** A number above that of every group, or {@code Integer.MAX_VALUE} if that is not known. */
    int groupLimit();
}
