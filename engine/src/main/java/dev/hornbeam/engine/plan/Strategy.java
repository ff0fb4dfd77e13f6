package dev.hornbeam.engine.plan;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** Which evaluator the user asks for. The answers are the same. */
public enum Strategy {
    AUTO,
    GOAL,
    BOTTOM_UP;

    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public static Optional<Strategy> named(String id) {
        return Arrays.stream(values())
                .filter(strategy -> strategy.id().equalsIgnoreCase(id))
                .findFirst();
    }
}
