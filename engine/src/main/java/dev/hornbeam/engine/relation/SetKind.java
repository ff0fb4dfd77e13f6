package dev.hornbeam.engine.relation;

/**
 * The ways in which a set of ids that spans several words is laid out in an array. Each holds {@linkplain Entries entries}, and
 * none has a word twice.
 */
public enum SetKind {
    /** A few entries in order of arrival, and then zeros. */
    LIST,
    /** Entries hashed by their word, with linear probing. The length is a power of two, and a free slot is zero. */
    HASH,
    /** The number of the first word, which is even, and then the bits of every word from there on, two to an element. */
    BITMAP
}
