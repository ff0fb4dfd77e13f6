package dev.hornbeam.sql.plan;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.storage.store.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The lines of EXPLAIN, in the order in which rows flow. They are only worded when they are asked for. */
final class Explainer {
    /** A line, or several. */
    interface Wording {
        String of(Snapshot snapshot, Budget budget);
    }

    private final List<Wording> lines = new ArrayList<>();
    private int depth;

    void note(Supplier<String> line) {
        detail((snapshot, budget) -> line.get());
    }

    void detail(Wording text) {
        int indent = 2 * depth;
        lines.add((snapshot, budget) -> text.of(snapshot, budget).indent(indent));
    }

    <T> T under(Supplier<String> heading, Supplier<T> planner) {
        note(heading);
        depth++;
        T planned = planner.get();
        depth--;
        return planned;
    }

    List<Wording> lines() {
        return lines;
    }
}
