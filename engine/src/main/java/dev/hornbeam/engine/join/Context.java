package dev.hornbeam.engine.join;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;

/** What a compiled rule can reach: its query's state, and the relations of the groups below its own. */
public interface Context {
    Budget budget();

    Coding coding();

    Work work();

    /** All rows of a stored predicate, or of a lower one that is called with nothing bound. */
    Extension extension(Predicate predicate);

    default Rows rows(Predicate predicate) {
        return extension(predicate).rows();
    }

    /** Who answers the calls of a lower predicate. */
    Solver solver(Adorned predicate);

    /** Runs a call to a lower group that will use about {@code frames} more of the Java stack. */
    void descend(int frames, Runnable call);
}
