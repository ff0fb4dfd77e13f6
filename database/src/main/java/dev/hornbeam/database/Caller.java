package dev.hornbeam.database;

import dev.hornbeam.engine.limit.Budget;
import java.util.function.Consumer;

/**
 * Who is asking.
 *
 * @param name the same for all who hold one token
 * @param onStart is told the budget of the work that a request sets going, so that it can be cancelled if the caller leaves
 */
public record Caller(String name, boolean mayWrite, Consumer<Budget> onStart) {
    /** The process that opened the database. */
    public static final Caller OWNER = new Caller("owner", true, budget -> {});
}
