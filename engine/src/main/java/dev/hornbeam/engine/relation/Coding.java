package dev.hornbeam.engine.relation;

import dev.hornbeam.language.value.Value;

/** A two-way map between values and ids, in which equal values have one id. Many threads may use it. */
public interface Coding {
    int encode(Value value);

    Value decode(int id);

    /** Whether it gives the values that the dictionary had when this was made the same ids. */
    default boolean agreesWith(Dictionary dictionary) {
        return false;
    }
}
