package dev.hornbeam.database;

import dev.hornbeam.engine.limit.Limits;

/**
 * How much a database may use.
 *
 * @param totalMemoryBytes for all running queries together
 * @param cacheBytes for tables kept in memory
 * @param keptBytes for kept relations; with none, they are computed when asked
 */
public record Settings(Limits limits, long totalMemoryBytes, long cacheBytes, long keptBytes) {
    /** Half of the heap for queries, a third for tables, and an eighth for kept relations. */
    public static Settings standard() {
        return new Settings(
                Limits.standard(),
                Limits.standard().memoryBytes(),
                Runtime.getRuntime().maxMemory() / 3,
                Runtime.getRuntime().maxMemory() / 8);
    }
}
