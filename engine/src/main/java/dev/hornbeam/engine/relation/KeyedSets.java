package dev.hornbeam.engine.relation;

/** Some rows of a relation, as sets numbered from 0, each of which goes with one key of an index. */
public interface KeyedSets {
    SetIndex index();

    IdSets sets();

    int count();

    /** The number of the key that a set goes with. */
    int keyOf(int set);

    /** Writes the keys of some sets into a batch, which has an array for each column of the relation. */
    default void gatherKeys(int first, int rows, int[][] columns, int[] scratch) {
        for (int row = 0; row < rows; row++) {
            scratch[row] = keyOf(first + row);
        }
        int[] keyColumns = index().keyColumns();
        for (int position = 0; position < keyColumns.length; position++) {
            index().keys().gather(position, scratch, rows, columns[keyColumns[position]]);
        }
    }

    /** All rows of an index. */
    static KeyedSets of(SetIndex index) {
        return new KeyedSets() {
            @Override
            public SetIndex index() {
                return index;
            }

            @Override
            public IdSets sets() {
                return index.sets();
            }

            @Override
            public int count() {
                return index.keys().size();
            }

            @Override
            public int keyOf(int set) {
                return set;
            }
        };
    }
}
