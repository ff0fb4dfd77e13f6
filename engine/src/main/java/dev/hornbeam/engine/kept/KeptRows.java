package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Change;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.SetScratch;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.engine.relation.Versioned;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One state of a kept relation: the rows as they were computed, and layers of changes above them. The highest layer that has a
 * row decides it. States share all but their top layers, so an old snapshot or a transaction has its own at little cost.
 */
final class KeptRows implements Versioned {
    /** Each layer is so many times larger than the one above it, which keeps them few. */
    private static final int LAYER_RATIO = 8;

    /** A row in a layer takes far more room than one in a set, so layers are folded in when they have this share of the rows. */
    private static final int FOLDED_SHARE = 8;

    /** A value that a query reads is copied, and then held again among its distinct answers. */
    private static final int BYTES_PER_READ_VALUE = 24;

    private static final int FEWEST_TO_FOLD = 1 << 12;
    private static final int MOST_UNFOLDED = 1 << 22;

    final SetRows base;
    private final List<Layer> layers;
    private final long size;

    KeptRows(SetRows base) {
        this(base, List.of(), base.relation().size());
    }

    private KeptRows(SetRows base, List<Layer> layers, long size) {
        this.base = base;
        this.layers = layers;
        this.size = size;
    }

    int arity() {
        return base.relation().arity();
    }

    long size() {
        return size;
    }

    boolean hasLayers() {
        return !layers.isEmpty();
    }

    long bytes() {
        return base.bytes() + layers.stream().mapToLong(Layer::bytes).sum();
    }

    /** These rows as a layer that is still being written changes them. Its size is not kept up. */
    KeptRows under(Layer draft) {
        return new KeptRows(
                base, Stream.concat(layers.stream(), Stream.of(draft)).toList(), size);
    }

    /** These rows after a draft. What it really changes is added to {@code change}. */
    KeptRows with(Layer draft, Change change) {
        RowFinder before = byRow();
        Layer top = new Layer(arity());
        for (int number = 0; number < draft.rows.size(); number++) {
            int[] row = draft.rows.tuple(number);
            if (before.any(row) != draft.isPresent(number)) {
                top.set(row, draft.isPresent(number));
                (draft.isPresent(number) ? change.gained() : change.lost()).add(row);
            }
        }
        if (change.size() == 0) {
            return this;
        }
        List<Layer> stack = new ArrayList<>(layers);
        while (!stack.isEmpty() && stack.get(stack.size() - 1).rows.size() < (long) LAYER_RATIO * top.rows.size()) {
            top = stack.remove(stack.size() - 1).mergedWith(top);
        }
        if (top.rows.size() > 0) {
            stack.add(top);
        }
        return new KeptRows(
                base, stack, size + change.gained().size() - change.lost().size());
    }

    boolean needsFolding() {
        return hasLayers()
                && layers.get(0).rows.size() > Math.min(MOST_UNFOLDED, Math.max(FEWEST_TO_FOLD, size / FOLDED_SHARE));
    }

    /** The same rows without layers. */
    KeptRows folded(KeptMemory kept, Memory memory) {
        if (!hasLayers()) {
            return this;
        }
        Layer all = layers.stream().reduce(Layer::mergedWith).orElseThrow();
        SetScratch scratch = new SetScratch(memory);
        SetRelation removed = new SetRelation(arity(), base.relation().primary().setColumn(), memory);
        all.forEach(false, row -> removed.addNew(row, scratch));
        SetRelation sets = base.relation().without(removed, memory);
        all.forEach(true, row -> sets.addNew(row, scratch));
        return new KeptRows(new SetRows(sets, kept).succeeding(base));
    }

    RowFinder byRow() {
        return by(TupleSet.firstSlots(arity()));
    }

    RowFinder by(int[] keyColumns) {
        return layers.isEmpty()
                ? base.by(keyColumns)
                : keyColumns.length == arity() ? new WholeRow(base.by(keyColumns)) : new SomeColumns(keyColumns);
    }

    @Override
    public Rows rows(Memory memory) {
        // A query that would run out of memory midway must do so before its first answer, while its rules can still
        // take over.
        return new QueriedRows(
                this,
                memory,
                memory instanceof Budget query
                        ? query.limits().memoryBytes() / (BYTES_PER_READ_VALUE * (arity() + 1L))
                        : Long.MAX_VALUE);
    }

    /** The rows for computing a group above them. */
    Rows allRows(Memory memory) {
        return new QueriedRows(this, memory, Long.MAX_VALUE);
    }

    @Override
    public @Nullable Change since(Versioned other, long mostRows, Memory memory) {
        if (!(other instanceof KeptRows earlier) || earlier.arity() != arity()) {
            return null;
        }
        List<Layer> unshared = Stream.concat(layers.stream(), earlier.layers.stream())
                .filter(layer -> !layers.contains(layer) || !earlier.layers.contains(layer))
                .toList();
        long suspects = base == earlier.base
                ? unshared.stream().mapToLong(layer -> layer.rows.size()).sum()
                : size + earlier.size;
        if (suspects > mostRows) {
            return null;
        }
        Change change = new Change(arity(), memory);
        RowFinder before = earlier.byRow();
        RowFinder after = byRow();
        int[] row = new int[arity()];
        Runnable compare = () -> {
            boolean isThere = after.any(row);
            if (isThere != before.any(row)) {
                (isThere ? change.gained() : change.lost()).add(row);
            }
        };
        if (base != earlier.base) {
            List.of(this, earlier).forEach(state -> state.by(new int[0]).forAll(row, compare));
            return change;
        }
        for (Layer layer : unshared) {
            for (int number = 0; number < layer.rows.size(); number++) {
                layer.rows.read(number, row);
                compare.run();
            }
        }
        return change;
    }

    private final class WholeRow implements RowFinder {
        private final RowFinder beneath;

        WholeRow(RowFinder beneath) {
            this.beneath = beneath;
        }

        @Override
        public long count(int[] row) {
            return 1;
        }

        @Override
        public boolean forEach(int[] row, BooleanSupplier visitor) {
            for (int level = layers.size() - 1; level >= 0; level--) {
                int number = layers.get(level).find(row);
                if (number != TupleSet.ABSENT) {
                    return !layers.get(level).isPresent(number) || visitor.getAsBoolean();
                }
            }
            return beneath.forEach(row, visitor);
        }
    }

    private final class SomeColumns implements RowFinder {
        private final int[] keyColumns;
        private final RowFinder beneath;
        private final ChainIndex[] indexes;

        SomeColumns(int[] keyColumns) {
            this.keyColumns = keyColumns;
            this.beneath = base.by(keyColumns);
            this.indexes = layers.stream().map(layer -> layer.index(keyColumns)).toArray(ChainIndex[]::new);
        }

        @Override
        public long count(int[] row) {
            long count = beneath.count(row);
            for (ChainIndex index : indexes) {
                index.catchUp();
                count += index.length(row, keyColumns);
            }
            return count;
        }

        @Override
        public boolean forEach(int[] row, BooleanSupplier visitor) {
            // The layers that say something of this key, as bits.
            int above = 0;
            for (int level = indexes.length - 1; level >= 0; level--) {
                Layer layer = layers.get(level);
                indexes[level].catchUp();
                int first = indexes[level].first(row, keyColumns);
                for (int number = first; number != ChainIndex.END; number = indexes[level].next(number)) {
                    if (layer.isPresent(number)) {
                        layer.rows.read(number, row);
                        if (!isDecided(row, above) && !visitor.getAsBoolean()) {
                            return false;
                        }
                    }
                }
                above |= first == ChainIndex.END ? 0 : 1 << level;
            }
            int all = above;
            return beneath.forEach(row, all == 0 ? visitor : () -> isDecided(row, all) || visitor.getAsBoolean());
        }

        private boolean isDecided(int[] row, int levels) {
            for (int rest = levels; rest != 0; rest &= rest - 1) {
                if (layers.get(Integer.numberOfTrailingZeros(rest)).find(row) != TupleSet.ABSENT) {
                    return true;
                }
            }
            return false;
        }
    }
}
