package dev.hornbeam.storage.store;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.engine.relation.TupleSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A baseline's rows with some added and some taken away, for one query. A key that the changes do not touch is served
 * from the baseline's own index; the rows of one that they do are put together when it is opened.
 */
final class PatchedRows implements Rows {
    private final Rows base;
    private final Table inserted;
    private final Table deleted;
    private final Memory memory;
    private final int idColumn;

    /** The layers apply in their order. */
    static Rows of(Rows baseline, List<TableCache.EncodedChanges> layers, Memory memory) {
        Rows rows = baseline;
        for (TableCache.EncodedChanges layer : layers) {
            rows = new PatchedRows(rows, layer, memory);
        }
        return rows;
    }

    private PatchedRows(Rows base, TableCache.EncodedChanges changes, Memory memory) {
        this.base = base;
        this.inserted = changes.inserted();
        this.deleted = changes.deleted();
        this.memory = memory;
        this.idColumn = base.arity() - 1;
    }

    @Override
    public int arity() {
        return base.arity();
    }

    @Override
    public boolean isInMemory() {
        return base.isInMemory();
    }

    @Override
    public long size() {
        return base.size() + inserted.size() - deleted.size();
    }

    /** The changes are few beside the baseline, unless that is small. */
    @Override
    public Profile profile() {
        return inserted.size() > base.size() ? inserted.profile() : base.profile();
    }

    @Override
    public Index index(int[] keyColumns, int[] readColumns) {
        return new PatchedIndex(keyColumns, readColumns);
    }

    /** Its groups are numbered one index after another: those of the deleted rows, of the inserted ones, and of the base. */
    private final class PatchedIndex implements Index {
        private final int[] keyColumns;
        private final int[] copied;
        private final Index ofDeleted;
        private final Index ofInserted;
        private final Index ofBase;
        private final int firstInserted;
        private final int firstOfBase;
        private final Index deletedById = deleted.index(new int[] {idColumn}, new int[0]);
        private final Map<Integer, TableBuilder> assembled = new HashMap<>();

        PatchedIndex(int[] keyColumns, int[] readColumns) {
            this.keyColumns = keyColumns;
            this.copied = readColumns;
            int[] all = TupleSet.firstSlots(arity());
            int[] withId = Arrays.copyOf(readColumns, readColumns.length + 1);
            withId[readColumns.length] = idColumn;
            this.ofDeleted = deleted.index(keyColumns, all);
            this.ofInserted = inserted.index(keyColumns, all);
            this.ofBase = base.index(keyColumns, deleted.size() == 0 ? readColumns : withId);
            this.firstInserted = ofDeleted.groupLimit();
            this.firstOfBase = firstInserted + ofInserted.groupLimit();
        }

        @Override
        public int find(int[] frame, int[] keySlots) {
            int group = ofDeleted.find(frame, keySlots);
            if (group != NO_GROUP) {
                return group;
            }
            group = ofInserted.find(frame, keySlots);
            if (group != NO_GROUP) {
                return firstInserted + group;
            }
            group = ofBase.find(frame, keySlots);
            return group == NO_GROUP ? NO_GROUP : firstOfBase + group;
        }

        @Override
        public void open(int group, Slice into) {
            if (group >= firstOfBase) {
                ofBase.open(group - firstOfBase, into);
            } else {
                TableBuilder rows = assembled.computeIfAbsent(group, this::assemble);
                rows.show(0, rows.size(), into);
            }
        }

        @Override
        public int groupLimit() {
            return (int) Math.min(Integer.MAX_VALUE, (long) firstOfBase + ofBase.groupLimit());
        }

        private TableBuilder assemble(int group) {
            Slice slice = new Slice();
            if (group < firstInserted) {
                ofDeleted.open(group, slice);
            } else {
                ofInserted.open(group - firstInserted, slice);
            }
            int[] key = new int[arity()];
            Arrays.setAll(key, column -> slice.columns()[column][slice.from()]);
            TableBuilder rows = new TableBuilder(arity(), memory);
            for (Index source : List.of(ofBase, ofInserted)) {
                int found = source.find(key, keyColumns);
                if (found != NO_GROUP) {
                    source.open(found, slice);
                    copyKept(slice, rows);
                }
            }
            return rows;
        }

        private void copyKept(Slice slice, TableBuilder rows) {
            int[] rowSlot = new int[1];
            rows.reserve((long) rows.size()
                    + slice.to()
                    - slice.from()
                    + inserted.size() * (keyColumns.length == 0 ? 1 : 0));
            for (int row = slice.from(); row < slice.to(); row++) {
                rowSlot[0] = row;
                if (deleted.size() == 0 || deletedById.find(slice.columns()[idColumn], rowSlot) == NO_GROUP) {
                    rows.startRow();
                    for (int column : copied) {
                        rows.set(column, slice.columns()[column][row]);
                    }
                }
            }
        }
    }
}
