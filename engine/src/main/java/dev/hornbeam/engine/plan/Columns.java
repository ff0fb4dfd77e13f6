package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.relation.TupleSet;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Some columns of a relation, in ascending order. */
public final class Columns implements Serializable {
    private static final long serialVersionUID = 1L;

    static final Columns NONE = new Columns(new int[0]);

    private final int[] columns;

    private Columns(int[] columns) {
        this.columns = columns;
    }

    /** The columns must be in ascending order. */
    static Columns of(int[] columns) {
        return new Columns(columns.clone());
    }

    public static Columns all(int arity) {
        return new Columns(TupleSet.firstSlots(arity));
    }

    /** The array itself, which nobody may change. */
    public int[] toArray() {
        return columns;
    }

    public int size() {
        return columns.length;
    }

    public boolean isEmpty() {
        return columns.length == 0;
    }

    public boolean contains(int column) {
        return Arrays.binarySearch(columns, column) >= 0;
    }

    public Columns with(int column) {
        int place = -Arrays.binarySearch(columns, column) - 1;
        if (place < 0) {
            return this;
        }
        int[] more = Arrays.copyOf(columns, columns.length + 1);
        System.arraycopy(columns, place, more, place + 1, columns.length - place);
        more[place] = column;
        return new Columns(more);
    }

    public Columns without(int column) {
        int place = Arrays.binarySearch(columns, column);
        if (place < 0) {
            return this;
        }
        int[] fewer = Arrays.copyOf(columns, columns.length - 1);
        System.arraycopy(columns, place + 1, fewer, place, fewer.length - place);
        return new Columns(fewer);
    }

    public Columns union(Columns others) {
        Columns both = this;
        for (int column : others.columns) {
            both = both.with(column);
        }
        return both;
    }

    Columns minus(Columns others) {
        Columns rest = this;
        for (int column : others.columns) {
            rest = rest.without(column);
        }
        return rest;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Columns that && Arrays.equals(columns, that.columns);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(columns);
    }
}
