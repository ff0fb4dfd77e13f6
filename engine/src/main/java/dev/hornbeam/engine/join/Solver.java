package dev.hornbeam.engine.join;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.engine.relation.TableExtension;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;

/** Answers calls to some predicates, and remembers what it has worked out for the next call. */
public interface Solver {
    /** Opens the distinct rows whose bound arguments are {@code key}. */
    Cursor solve(Adorned predicate, int[] key);

    /** Says that a batch of calls is coming, with an array for each bound argument, in case they are cheaper answered together. */
    default void expect(Adorned predicate, int[][] keys, int calls) {}

    /** Whether a cursor stays good when another is opened. */
    default boolean keepsCursors() {
        return false;
    }

    /** All rows of a predicate that takes no bindings. */
    default Extension all(Predicate predicate, Memory memory) {
        TableBuilder table = new TableBuilder(predicate.arity(), memory);
        int[] row = new int[predicate.arity()];
        Cursor rows = solve((Adorned) predicate, new int[0]);
        while (rows.next(row)) {
            table.add(row);
        }
        return new TableExtension(table.build(), memory);
    }
}
