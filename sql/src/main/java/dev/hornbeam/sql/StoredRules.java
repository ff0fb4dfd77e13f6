package dev.hornbeam.sql;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Structure;
import java.util.List;
import java.util.function.Supplier;

/** The rules and the structure of one state of a database, with a cache for what is worked out from them. */
public interface StoredRules {
    Structure structure();

    /** The tables and the views, as rules see them. */
    Schema schema();

    List<ParsedSource> sources();

    CheckedProgram checked();

    /** The relations that are not just a table or a view. */
    List<dev.hornbeam.language.check.Relation> derivedRelations();

    /** The rows of all that {@link #schema} names, and of the kept relations. */
    Facts facts(Snapshot snapshot, Budget budget);

    Statistics statistics(Snapshot snapshot, Budget budget);

    /** The plan for {@code key}, made now unless it is among those used lately. */
    <T> T plan(Object key, Class<T> type, Supplier<T> make);
}
