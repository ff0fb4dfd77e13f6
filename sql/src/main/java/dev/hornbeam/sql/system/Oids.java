package dev.hornbeam.sql.system;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;

/** Gives objects their ids. An id follows from the name, so it stays the same while other objects come and go. */
final class Oids {
    /** PostgreSQL's own objects have the ids below this, and some tools test for that. */
    private static final int FIRST_OF_USERS = 16_384;

    private static final int FIRST_FREE = 5000;

    private final Map<String, Long> byName = new HashMap<>();
    private final Set<Long> taken = new HashSet<>();

    long of(String kind, String name) {
        return draw(kind + " " + name, FIRST_OF_USERS, Integer.MAX_VALUE);
    }

    long ofSystem(String name) {
        return draw(name, FIRST_FREE, FIRST_OF_USERS);
    }

    private long draw(String key, int first, int end) {
        return byName.computeIfAbsent(
                key,
                unused -> new SplittableRandom(key.hashCode())
                        .longs(first, end)
                        .filter(taken::add)
                        .findFirst()
                        .orElseThrow());
    }
}
