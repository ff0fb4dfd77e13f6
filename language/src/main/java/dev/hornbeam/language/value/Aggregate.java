package dev.hornbeam.language.value;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The functions that may stand in a rule's head. */
public enum Aggregate {
    COUNT,
    COUNT_DISTINCT,
    SUM,
    AVG,
    MIN,
    MAX;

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

    /** Whether it has a value, zero, over no rows. */
    public boolean startsAtZero() {
        return this == COUNT || this == COUNT_DISTINCT || this == SUM;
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
