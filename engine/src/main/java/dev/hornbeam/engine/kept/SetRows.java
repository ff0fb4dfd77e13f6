package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.relation.Entries;
import dev.hornbeam.engine.relation.SetIndex;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.LimitException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A relation as the engine computed it, with the indexes that look-ups have asked for. Many threads may read it. */
final class SetRows {
    /** Putting a row into another arrangement costs about as much as testing so many keys for a value. */
    private static final int TESTS_PER_ROW = 2;

    private final SetRelation relation;
    private final SetIndex index;
    private final KeptMemory budget;
    private final int[] setSizes;
    private final AtomicLong bytes;
    private final Map<List<Integer>, ChainIndex> directories = new ConcurrentHashMap<>();

    /** The same rows with another column as the set, by that column. */
    private final Map<Integer, SetRows> rearranged = new ConcurrentHashMap<>();

    private final AtomicLong keysTested = new AtomicLong();

    /** The columns whose arrangements have been found worth making, for these rows or those that they replace. */
    private final Set<Integer> wanted = ConcurrentHashMap.newKeySet();

    private final AtomicBoolean isRearranging = new AtomicBoolean();

    SetRows(SetRelation relation, KeptMemory budget) {
        this.relation = relation;
        this.index = relation.primary();
        this.budget = budget;
        this.setSizes = new int[index.keys().size()];
        Entries entries = new Entries();
        for (int key = 0; key < setSizes.length; key++) {
            entries.clear();
            index.sets().read(key, entries);
            setSizes[key] = Entries.idsIn(entries.array(), 0, entries.size());
        }
        this.bytes = new AtomicLong(index.bytes() + (long) Integer.BYTES * setSizes.length);
    }

    SetRows succeeding(SetRows earlier) {
        wanted.addAll(earlier.wanted);
        return this;
    }

    /** Makes the arrangements that the rows before these had. */
    void rearrangeAsBefore() {
        wanted.forEach(this::withSetsOf);
    }

    SetRelation relation() {
        return relation;
    }

    long bytes() {
        return bytes.get()
                + rearranged.values().stream().mapToLong(SetRows::bytes).sum();
    }

    RowFinder by(int[] keyColumns) {
        int[] outsideSet = Arrays.stream(keyColumns)
                .filter(column -> column != index.setColumn())
                .toArray();
        boolean givesValue = outsideSet.length < keyColumns.length || relation.arity() == 0;
        if (outsideSet.length == index.keyColumns().length) {
            return new OneKey(givesValue);
        }
        return givesValue ? new ByValue(keyColumns, new SomeKeys(outsideSet, true)) : new SomeKeys(outsideSet, false);
    }

    private boolean visitSet(int key, boolean givesValue, int[] row, BooleanSupplier visitor) {
        if (givesValue) {
            return !index.sets().contains(key, row.length == 0 ? 0 : row[index.setColumn()]) || visitor.getAsBoolean();
        }
        Entries entries = new Entries();
        index.sets().read(key, entries);
        for (int i = 0; i < entries.size(); i++) {
            long entry = entries.array()[i];
            for (int bits = Entries.bits(entry); bits != 0; bits &= bits - 1) {
                row[index.setColumn()] = Entries.lowestId(entry, bits);
                if (!visitor.getAsBoolean()) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Null if another thread is at it, or the budget has no room. */
    private @Nullable SetRows withSetsOf(int column) {
        if (!rearranged.containsKey(column) && !isRearranging.getAndSet(true)) {
            Budget room = new Budget(new Limits(Duration.ZERO, budget.spare(), 0));
            try {
                rearranged.put(column, new SetRows(relation.withSetsOf(column, room), budget));
                wanted.add(column);
            } catch (LimitException | OutOfMemoryError noRoom) {
                wanted.remove(column);
            } finally {
                keysTested.set(0);
                isRearranging.set(false);
            }
        }
        return rearranged.get(column);
    }

    private final class OneKey implements RowFinder {
        private final boolean givesValue;

        OneKey(boolean givesValue) {
            this.givesValue = givesValue;
        }

        @Override
        public long count(int[] row) {
            int key = index.keys().find(row, index.keyColumns());
            return key == TupleSet.ABSENT ? 0 : givesValue ? 1 : setSizes[key];
        }

        @Override
        public boolean forEach(int[] row, BooleanSupplier visitor) {
            int key = index.keys().find(row, index.keyColumns());
            return key == TupleSet.ABSENT || visitSet(key, givesValue, row, visitor);
        }
    }

    private final class SomeKeys implements RowFinder {
        private final int[] columns;
        private final boolean givesValue;
        private final ChainIndex directory;

        SomeKeys(int[] columns, boolean givesValue) {
            this.columns = columns;
            this.givesValue = givesValue;
            this.directory = directories.computeIfAbsent(
                    Arrays.stream(columns).boxed().toList(),
                    unused -> new ChainIndex(
                            index.keys(),
                            Arrays.stream(columns).map(index::positionOf).toArray(),
                            bytes::addAndGet));
        }

        @Override
        public long count(int[] row) {
            long keys = directory.length(row, columns);
            return givesValue || keys == 0 ? keys : keys * relation.size() / setSizes.length;
        }

        @Override
        public boolean forEach(int[] row, BooleanSupplier visitor) {
            int[] keyColumns = index.keyColumns();
            for (int key = directory.first(row, columns); key != ChainIndex.END; key = directory.next(key)) {
                for (int position = 0; position < keyColumns.length; position++) {
                    row[keyColumns[position]] = index.keys().get(key, position);
                }
                if (!visitSet(key, givesValue, row, visitor)) {
                    return false;
                }
            }
            return true;
        }
    }

    /** Tests every key for a value, until that has cost as much as arranging the rows by that value does. */
    private final class ByValue implements RowFinder {
        private final int[] keyColumns;
        private final int freeColumn;
        private final RowFinder testing;
        private RowFinder current;

        ByValue(int[] keyColumns, RowFinder testing) {
            this.keyColumns = keyColumns;
            this.freeColumn = IntStream.range(0, relation.arity())
                    .filter(column -> Arrays.stream(keyColumns).noneMatch(key -> key == column))
                    .findFirst()
                    .orElseThrow();
            this.testing = testing;
            SetRows other = rearranged.get(freeColumn);
            this.current = other == null ? testing : other.by(keyColumns);
        }

        @Override
        public long count(int[] row) {
            return current.count(row);
        }

        @Override
        public boolean forEach(int[] row, BooleanSupplier visitor) {
            if (current == testing
                    && (rearranged.containsKey(freeColumn)
                            || keysTested.addAndGet(testing.count(row)) > TESTS_PER_ROW * relation.size())) {
                SetRows other = withSetsOf(freeColumn);
                current = other == null ? testing : other.by(keyColumns);
            }
            return current.forEach(row, visitor);
        }
    }
}
