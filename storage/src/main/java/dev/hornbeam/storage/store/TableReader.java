package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads one version of a table as values, whole or by key. One thread uses it. */
public final class TableReader {
    private final TableVersion version;
    private final TableCache cache;
    private final Budget budget;
    private final Map<List<Integer>, Index> indexes = new HashMap<>();
    private Facts.@Nullable Tables opened;

    TableReader(TableVersion version, TableCache cache, Budget budget) {
        this.version = version;
        this.cache = cache;
        this.budget = budget;
    }

    public Iterator<Row> all() {
        return cache.isOnDisk(version) ? version.scanDisk() : matching(new int[0], List.of());
    }

    /** The rows whose columns have the given values. Here null is the same as null. */
    public Iterator<Row> matching(int[] columns, List<Value> key) {
        if (opened == null) {
            opened = cache.open(Map.of("", version), budget);
        }
        Coding coding = opened.coding();
        Rows rows = requireNonNull(opened.byName().get(""));
        Index index = indexes.computeIfAbsent(
                Arrays.stream(columns).boxed().toList(),
                unused -> rows.index(columns, TupleSet.firstSlots(rows.arity())));
        int group = index.find(key.stream().mapToInt(coding::encode).toArray(), TupleSet.firstSlots(columns.length));
        Slice slice = new Slice();
        if (group != Index.NO_GROUP) {
            index.open(group, slice);
        }
        return IntStream.range(slice.from(), slice.to())
                .mapToObj(row -> Row.of(slice.columns(), row, coding))
                .iterator();
    }
}
