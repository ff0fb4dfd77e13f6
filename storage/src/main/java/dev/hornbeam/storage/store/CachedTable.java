package dev.hornbeam.storage.store;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Change;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.engine.relation.Versioned;
import dev.hornbeam.language.value.Value;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One version of a table, as the cache has it. It stays readable when the cache and the file have let go of it. */
final class CachedTable implements Versioned {
    private final TableVersion version;
    private final Table baseline;
    private final List<TableCache.EncodedChanges> layers;
    private final Dictionary dictionary;

    /** Of its changes: the table's columns, and perhaps the id. */
    private final int width;

    CachedTable(TableVersion version, Table baseline, List<TableCache.EncodedChanges> layers, Dictionary dictionary) {
        this(version, baseline, layers, dictionary, version.arity());
    }

    private CachedTable(
            TableVersion version,
            Table baseline,
            List<TableCache.EncodedChanges> layers,
            Dictionary dictionary,
            int width) {
        this.width = width;
        this.version = version;
        this.baseline = baseline;
        this.layers = layers;
        this.dictionary = dictionary;
    }

    @Override
    public Rows rows(Memory memory) {
        return PatchedRows.of(baseline, layers, memory);
    }

    @Override
    public Versioned numbered() {
        return new CachedTable(version, baseline, layers, dictionary, version.arity() + 1);
    }

    @Override
    public @Nullable Change since(Versioned other, long mostRows, Memory memory) {
        if (!(other instanceof CachedTable earlier) || earlier.version.number() != version.number()) {
            return null;
        }
        Change change = new Change(width, memory);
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
                .forEach(row -> into.add(Stream.concat(row.values().stream(), Stream.of(Value.of(row.id())))
                        .limit(width)
                        .mapToInt(dictionary::encode)
                        .toArray()));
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
        int[] values = new int[arity + 1];
        for (int row = own.from(); row < own.to() && into.size() <= mostRows; row++) {
            id[0] = own.columns()[arity][row];
            int match = ids.find(id, all);
            boolean isSame = match != TupleSet.ABSENT;
            for (int column = 0; column < arity; column++) {
                values[column] = own.columns()[column][row];
                isSame = isSame && values[column] == theirs.columns()[column][theirs.from() + match];
            }
            if (!isSame) {
                values[arity] = id[0];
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
