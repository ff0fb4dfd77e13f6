package dev.hornbeam.engine.kept;

import java.util.function.BooleanSupplier;

/** Finds the rows of a relation that agree with a given row in some key columns. A visitor may use the same look-up again. */
interface RowFinder {
    /** About how many rows {@link #forEach} would go through. */
    long count(int[] row);

    /** Fills in the other columns of {@code row} with each match in turn. Returns false as soon as the visitor does. */
    boolean forEach(int[] row, BooleanSupplier visitor);

    default void forAll(int[] row, Runnable visitor) {
        forEach(row, () -> {
            visitor.run();
            return true;
        });
    }

    default boolean any(int[] row) {
        return !forEach(row, () -> false);
    }
}
