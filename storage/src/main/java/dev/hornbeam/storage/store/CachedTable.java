package dev.hornbeam.storage.store;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Change;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.engine.relation.Versioned;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One version of a table, as the cache has it. It stays readable when the cache and the file have let go of it. */
final class CachedTable implements Versioned {
    private final TableVersion version;
    private final Table baseline;
    private final TableCache.EncodedChanges changes;
    private final Dictionary dictionary;

    CachedTable(TableVersion version, Table baseline, TableCache.EncodedChanges changes, Dictionary dictionary) {
        this.version = version;
        this.baseline = baseline;
        this.changes = changes;
        this.dictionary = dictionary;
    }

    @Override
    public Rows rows(Memory memory) {
        return version.changes.size() == 0 ? baseline : new PatchedRows(baseline, changes, memory);
    }

    @Override
    public @Nullable Change since(Versioned other, long mostRows, Memory memory) {
        if (!(other instanceof CachedTable earlier) || earlier.version.number() != version.number()) {
            return null;
        }
        Change change = new Change(version.arity(), memory);
        List<Collection<Row>> known = version.differenceFrom(earlier.version);
        boolean isWhole = known != null
                ? add(known.get(0), change.gained(), mostRows) && add(known.get(1), change.lost(), mostRows)
                : addMissingFrom(earlier, change.gained(), mostRows, memory)
                        && earlier.addMissingFrom(this, change.lost(), mostRows, memory);
        return isWhole ? change : null;
    }

    private boolean add(Collection<Row> rows, TupleSet into, long mostRows) {
        rows.stream()
                .limit(mostRows)
                .forEach(row -> into.add(
                        row.values().stream().mapToInt(dictionary::encode).toArray()));
        return rows.size() <= mostRows;
    }

    /** Rows are matched by their ids. Two transactions may give one id to different rows, so the values are compared too. */
    private boolean addMissingFrom(CachedTable other, TupleSet into, long mostRows, Memory memory) {
        int arity = version.arity();
        int[] all = TupleSet.firstSlots(arity + 1);
        Slice theirs = other.rows(memory).scan(all);
        TupleSet ids = new TupleSet(1, memory);
        int[] id = new int[1];
        for (int row = theirs.from(); row < theirs.to(); row++) {
            id[0] = theirs.columns()[arity][row];
            ids.add(id, all);
        }
        Slice own = rows(memory).scan(all);
        int[] values = new int[arity];
        for (int row = own.from(); row < own.to() && into.size() <= mostRows; row++) {
            id[0] = own.columns()[arity][row];
            int match = ids.find(id, all);
            boolean isSame = match != TupleSet.ABSENT;
            for (int column = 0; column < arity; column++) {
                values[column] = own.columns()[column][row];
                isSame = isSame && values[column] == theirs.columns()[column][theirs.from() + match];
            }
            if (!isSame) {
                into.add(values, all);
            }
        }
        ids.clear();
        return into.size() <= mostRows;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CachedTable that && version == that.version && dictionary == that.dictionary;
    }

    @Override
    public int hashCode() {
        return System.identityHashCode(version);
    }
}
