package dev.hornbeam.storage.store;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A baseline that is too large for the cache, read through an index on the disk. What a query fetches counts against its own budget. */
final class DiskRows implements Rows {
    private static final int WORK_OF_A_LOOK_UP = 100;

    private final Baseline baseline;
    private final Coding coding;
    private final Budget budget;
    private final Map<List<Integer>, Index> indexes = new HashMap<>();

    DiskRows(Baseline baseline, Coding coding, Budget budget) {
        this.baseline = baseline;
        this.coding = coding;
        this.budget = budget;
    }

    @Override
    public int arity() {
        return baseline.table.arity() + 1;
    }

    @Override
    public boolean isInMemory() {
        return false;
    }

    @Override
    public long size() {
        return baseline.totals.rowCount();
    }

    @Override
    public Index index(int[] keyColumns, int[] readColumns) {
        return indexes.computeIfAbsent(
                Arrays.stream(keyColumns).boxed().toList(), unused -> new FetchingIndex(keyColumns));
    }

    private final class FetchingIndex implements Index {
        private final int[] keyColumns;
        private final TupleSet keys;
        private SpilledIndexes.@Nullable Finder finder;
        private final IntList starts = new IntList(budget);
        private final TableBuilder fetched = new TableBuilder(arity(), budget);

        FetchingIndex(int[] keyColumns) {
            this.keyColumns = keyColumns;
            this.keys = new TupleSet(keyColumns.length, budget);
            starts.add(0);
        }

        @Override
        public int find(int[] frame, int[] keySlots) {
            int group = keys.intern(frame, keySlots);
            if (group == starts.size() - 1) {
                budget.spend(WORK_OF_A_LOOK_UP);
                List<Value> key = Arrays.stream(keySlots)
                        .mapToObj(slot -> coding.decode(frame[slot]))
                        .toList();
                (key.isEmpty() ? baseline.scan() : finder().matching(key).iterator()).forEachRemaining(row -> {
                    budget.spend(arity());
                    row.addTo(fetched, coding);
                });
                starts.add(fetched.size());
            }
            return starts.get(group) < starts.get(group + 1) ? group : NO_GROUP;
        }

        private SpilledIndexes.Finder finder() {
            if (finder == null) {
                finder = baseline.table.indexes().over(baseline.blocks, keyColumns, budget);
            }
            return finder;
        }

        @Override
        public void open(int group, Slice into) {
            fetched.show(starts.get(group), starts.get(group + 1), into);
        }

        @Override
        public int groupLimit() {
            return Integer.MAX_VALUE;
        }
    }
}
