package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A kept relation as one query reads it. The rows of a key are put together when that key is first asked for. */
final class QueriedRows implements Rows {
    private static final int BYTES_PER_GROUP = 96;

    private final KeptRows kept;
    private final Memory memory;
    private final long mostRows;
    private final Map<List<Integer>, Index> indexes = new ConcurrentHashMap<>();

    /** It refuses to hand over more than {@code mostRows} at once. */
    QueriedRows(KeptRows kept, Memory memory, long mostRows) {
        this.mostRows = mostRows;
        this.kept = kept;
        this.memory = memory;
    }

    @Override
    public int arity() {
        return kept.arity();
    }

    @Override
    public long size() {
        return kept.size();
    }

    @Override
    public Profile profile() {
        return kept.base.relation().profile().withRows((double) size());
    }

    @Override
    public Index index(int[] keyColumns, int[] readColumns) {
        return indexes.computeIfAbsent(Arrays.stream(keyColumns).boxed().toList(), unused -> new Assembled(keyColumns));
    }

    @Override
    public @Nullable SetRelation sets() {
        return kept.hasLayers() || size() > mostRows
                ? null
                : kept.base.relation().sharedWith(memory);
    }

    /** The threads of a query share it, so that a key has one number. */
    private final class Assembled implements Index {
        private final int[] keyColumns;
        private final RowFinder lookup;
        private final TupleSet keys;
        private final List<@Nullable TableBuilder> groups = new ArrayList<>();
        private final int[] row = new int[arity()];

        Assembled(int[] keyColumns) {
            this.keyColumns = keyColumns.clone();
            this.lookup = kept.by(this.keyColumns);
            this.keys = new TupleSet(keyColumns.length, memory);
        }

        @Override
        public synchronized int find(int[] frame, int[] keySlots) {
            int group = keys.find(frame, keySlots);
            if (group != TupleSet.ABSENT) {
                return group;
            }
            for (int i = 0; i < keyColumns.length; i++) {
                row[keyColumns[i]] = frame[keySlots[i]];
            }
            if (!lookup.any(row)) {
                return NO_GROUP;
            }
            groups.add(null);
            return keys.intern(frame, keySlots);
        }

        @Override
        public synchronized void open(int group, Slice into) {
            TableBuilder rows = groups.get(group);
            if (rows == null) {
                rows = assemble(group);
                groups.set(group, rows);
            }
            rows.show(0, rows.size(), into);
        }

        private TableBuilder assemble(int group) {
            for (int i = 0; i < keyColumns.length; i++) {
                row[keyColumns[i]] = keys.get(group, i);
            }
            if (size() > mostRows && lookup.count(row) > mostRows) {
                throw new LimitException(
                        Code.MEMORY_LIMIT,
                        null,
                        "the query reads more of a kept relation than its memory budget allows",
                        "bind more of its arguments, or raise --query-memory");
            }
            memory.charge(BYTES_PER_GROUP);
            TableBuilder rows = new TableBuilder(arity(), memory);
            rows.reserve(keyColumns.length == 0 ? size() : 1);
            lookup.forAll(row, () -> rows.add(row));
            return rows;
        }

        @Override
        public int groupLimit() {
            return Integer.MAX_VALUE;
        }
    }
}
