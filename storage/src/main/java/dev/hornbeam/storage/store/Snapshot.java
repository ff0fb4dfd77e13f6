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

/** One state of all tables and rule sets. It never changes, and stays readable while a {@link Lease} on it is open. */
public final class Snapshot implements Facts {
    private final NavigableMap<String, TableVersion> tables;
    /** The rule sets and the other objects, by their keys. */
    final Map<String, String> sources;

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
        this.commit = commit;
        this.isCommitted = isCommitted;
        NavigableMap<String, Structure.Layout> layouts = new TreeMap<>();
        tables.forEach((name, version) ->
                layouts.put(name, new Structure.Layout(version.definition(), version.totals.uses())));
        Structure fresh = Structure.of(layouts, sources);
        this.sources = sources;
        this.tables = Collections.unmodifiableNavigableMap(new TreeMap<>(tables));
        this.structure = before != null && before.structure.equals(fresh) ? before.structure : fresh;
        this.cache = cache;
    }

    /** This state as a transaction has changed it. */
    Snapshot edited(Map<String, TableVersion> ownTables, Map<String, String> ownSources) {
        return new Snapshot(ownTables, ownSources, this, cache, commit, false);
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

    public TableVersion table(String name) {
        TableVersion version = tables.get(Schema.tableName(name));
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
