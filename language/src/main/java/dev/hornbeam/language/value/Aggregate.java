package dev.hornbeam.language.value;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The functions that may stand in a rule's head. */
public enum Aggregate {
    COUNT,
    COUNT_DISTINCT,
    SUM,
    /** A sum that goes on past 64 bits. */
    EXACT_SUM,
    AVG,
    MIN,
    MAX,
    MIN_BY,
    MAX_BY;

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static Optional<Aggregate> named(String id) {
        return Arrays.stream(values())
                .filter(aggregate -> aggregate.id().equals(id))
                .findFirst();
    }

    public boolean isExtreme() {
        return this == MIN || this == MAX;
    }

    /** Whether it picks a value by a second argument, its key. */
    public boolean hasKey() {
        return this == MIN_BY || this == MAX_BY;
    }

    /** For one that has a key: the aggregate that finds the best key. */
    public Aggregate ofKeys() {
        return this == MIN_BY ? MIN : MAX;
    }

    /** Whether it has a value, zero, over no rows. */
    public boolean startsAtZero() {
        return this == COUNT || this == COUNT_DISTINCT || isSum();
    }

    public boolean isSum() {
        return this == SUM || this == EXACT_SUM;
    }

    /** Whether it adds its values up, and so needs numbers. */
    public boolean adds() {
        return isSum() || this == AVG;
    }

    /** For min and max: whether {@code candidate} beats {@code best}. Any value beats null. */
    public boolean improves(Value candidate, Value best) {
        if (candidate.isNull() || best.isNull()) {
            return !candidate.isNull();
        }
        int order = ValueOrder.compare(candidate, best);
        return this == MIN ? order < 0 : order > 0;
    }
}
