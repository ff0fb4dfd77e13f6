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

    PatchedRows(Rows base, TableCache.EncodedChanges changes, Memory memory) {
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
        return inserted.size() + deleted.size() == 0
                ? base.index(keyColumns, readColumns)
                : new PatchedIndex(keyColumns, readColumns);
    }

    /** A group's number is three times its number in the index that it comes from, plus 0, 1 or 2 for which that is. */
    private final class PatchedIndex implements Index {
        private static final int SOURCES = 3;

        private final int[] keyColumns;
        private final int[] copied;
        private final Index[] sources;
        private final Index deletedById = deleted.index(new int[] {idColumn}, new int[0]);
        private final Map<Integer, TableBuilder> assembled = new HashMap<>();

        PatchedIndex(int[] keyColumns, int[] readColumns) {
            this.keyColumns = keyColumns;
            this.copied = readColumns;
            int[] all = TupleSet.firstSlots(arity());
            int[] withId = Arrays.copyOf(readColumns, readColumns.length + 1);
            withId[readColumns.length] = idColumn;
            this.sources = new Index[] {
                base.index(keyColumns, deleted.size() == 0 ? readColumns : withId),
                inserted.index(keyColumns, all),
                deleted.index(keyColumns, all)
            };
        }

        @Override
        public int find(int[] frame, int[] keySlots) {
            for (int source = SOURCES - 1; source >= 0; source--) {
                int group = sources[source].find(frame, keySlots);
                if (group != NO_GROUP) {
                    return group * SOURCES + source;
                }
            }
            return NO_GROUP;
        }

        @Override
        public void open(int group, Slice into) {
            if (group % SOURCES == 0) {
                sources[0].open(group / SOURCES, into);
            } else {
                TableBuilder rows = assembled.computeIfAbsent(group, this::assemble);
                rows.show(0, rows.size(), into);
            }
        }

        @Override
        public int groupLimit() {
            return (int) Math.min(
                    Integer.MAX_VALUE,
                    (long) SOURCES
                            * Arrays.stream(sources)
                                    .mapToInt(Index::groupLimit)
                                    .max()
                                    .orElseThrow());
        }

        private TableBuilder assemble(int group) {
            Slice slice = new Slice();
            sources[group % SOURCES].open(group / SOURCES, slice);
            int[] key = new int[arity()];
            Arrays.setAll(key, column -> slice.columns()[column][slice.from()]);
            TableBuilder rows = new TableBuilder(arity(), memory);
            for (Index source : List.of(sources[0], sources[1])) {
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
