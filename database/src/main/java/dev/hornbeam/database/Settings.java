package dev.hornbeam.database;

import dev.hornbeam.engine.limit.Limits;

/**
 * How much a database may use.
 *
 * @param totalMemoryBytes for all running queries together
 * @param cacheBytes for tables kept in memory
 */
public record Settings(Limits limits, long totalMemoryBytes, long cacheBytes) {
    /** Half of the heap for queries, and a third for tables. */
    public static Settings standard() {
        return new Settings(
                Limits.standard(),
                Limits.standard().memoryBytes(),
                Runtime.getRuntime().maxMemory() / 3);
    }
}
