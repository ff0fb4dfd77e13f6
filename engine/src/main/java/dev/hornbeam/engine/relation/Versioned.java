package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One state of a relation in memory, which can tell how it differs from another. It holds nothing that must be closed. */
public interface Versioned {
    /** The rows, for one query. */
    Rows rows(Memory memory);

    /** Null if the states are unrelated, or if more than about {@code mostRows} would have to be gone through. */
    @Nullable
    Change since(Versioned other, long mostRows, Memory memory);

    /** The same state, whose changes have the number of each row as a last column. Only a table has one. */
    default Versioned numbered() {
        throw new UnsupportedOperationException();
    }

    /** Some relations by name, whose values are all in one dictionary. */
    record Tables(Map<String, Versioned> byName, Dictionary dictionary) {}
}
