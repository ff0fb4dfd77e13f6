package dev.hornbeam.storage.store;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Versioned;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One state of all tables and rule sets. It never changes, and stays readable while a {@link Lease} on it is open. Of the
 * {@linkplain TemporaryNames temporary} ones it shows those of one schema, or none.
 */
public final class Snapshot implements Facts {
    /** All tables, shown or not. */
    final NavigableMap<String, TableVersion> allTables;

    /** The rule sets and the other objects, by their keys, shown or not. */
    final Map<String, String> sources;

    private final NavigableMap<String, TableVersion> tables;
    private final String temporarySchema;
    private final Structure structure;
    private final TableCache cache;
    private final long commit;
    private final boolean isCommitted;

    Snapshot(
            Map<String, TableVersion> tables,
            Map<String, String> sources,
            @Nullable Snapshot before,
            TableCache cache,
            long commit,
            boolean isCommitted) {
        this(tables, sources, "", before, cache, commit, isCommitted);
    }

    private Snapshot(
            Map<String, TableVersion> all,
            Map<String, String> sources,
            String temporarySchema,
            @Nullable Snapshot before,
            TableCache cache,
            long commit,
            boolean isCommitted) {
        this.commit = commit;
        this.isCommitted = isCommitted;
        this.sources = sources;
        this.temporarySchema = temporarySchema;
        this.cache = cache;
        this.allTables = Collections.unmodifiableNavigableMap(new TreeMap<>(all));
        NavigableMap<String, TableVersion> shown = new TreeMap<>(allTables);
        this.tables = shown.keySet().removeIf(name -> !TemporaryNames.isShown(name, temporarySchema))
                ? Collections.unmodifiableNavigableMap(shown)
                : allTables;
        NavigableMap<String, Structure.Layout> layouts = new TreeMap<>();
        tables.forEach((name, version) ->
                layouts.put(name, new Structure.Layout(version.definition(), version.totals.uses())));
        Structure fresh = Structure.of(layouts, shownSources());
        this.structure = before != null && before.structure.equals(fresh) ? before.structure : fresh;
    }

    /** This state as a transaction has changed it, and as one with that temporary schema sees it. */
    Snapshot edited(Map<String, TableVersion> ownTables, Map<String, String> ownSources, String schema) {
        return new Snapshot(ownTables, ownSources, schema, this, cache, commit, false);
    }

    /** The same state with the temporary tables of a schema. This one must show none. */
    Snapshot showing(String schema) {
        return tables.size() == allTables.size()
                        || allTables.tailMap(schema).keySet().stream()
                                .takeWhile(name -> !schema.isEmpty() && name.startsWith(schema))
                                .noneMatch(name -> TemporaryNames.isShown(name, schema))
                ? this
                : new Snapshot(allTables, sources, schema, null, cache, commit, isCommitted);
    }

    Map<String, String> shownSources() {
        Map<String, String> shown = new HashMap<>(sources);
        shown.keySet().removeIf(key -> !TemporaryNames.isShown(SourceEdits.objectNameIn(key), temporarySchema));
        return shown;
    }

    /** The number of the commit that it is, or that a transaction's own changes build on. */
    public long commit() {
        return commit;
    }

    public boolean isCommitted() {
        return isCommitted;
    }

    public NavigableMap<String, TableVersion> tables() {
        return tables;
    }

    public Structure structure() {
        return structure;
    }

    /** A temporary table is also found without its schema, if no other table has that name. */
    public TableVersion table(String name) {
        TableVersion version = tables.get(Schema.tableName(name));
        if (version == null && !temporarySchema.isEmpty()) {
            version = tables.get(temporarySchema + "." + Schema.tableName(name));
        }
        if (version == null) {
            throw noSuchTable(name, tables.keySet());
        }
        return version;
    }

    public static InputException noSuchTable(String name, Collection<String> known) {
        return new InputException(
                Code.UNKNOWN_TABLE,
                "there is no table called " + name,
                Spelling.suggest(name, known, "load or create it first; a relation that rules derive is not a table"));
    }

    public TableReader reader(String table, Budget budget) {
        return new TableReader(table(table), cache, budget);
    }

    @Override
    public Tables open(Set<String> names, Budget budget) {
        return cache.open(versionsOf(names), budget);
    }

    /** The tables in a form that outlives the lease. Empty if one of them is too large for the cache. */
    public Optional<Versioned.Tables> cached(Set<String> names, Budget budget) {
        return cache.hold(versionsOf(names), budget);
    }

    /** Whether the tables that are opened now get their ids from this dictionary. */
    public boolean isCodedBy(Dictionary dictionary) {
        return cache.isCodedBy(dictionary);
    }

    private Map<String, TableVersion> versionsOf(Set<String> names) {
        Map<String, TableVersion> wanted = new HashMap<>();
        names.forEach(name -> wanted.put(name, table(name)));
        return wanted;
    }
}
