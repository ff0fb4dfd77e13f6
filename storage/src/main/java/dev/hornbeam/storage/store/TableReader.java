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
        Found found = by(columns).find(key);
        return new Iterator<>() {
            private boolean more = found.next();

            @Override
            public boolean hasNext() {
                return more;
            }

            @Override
            public Row next() {
                Row row = found.row();
                more = found.next();
                return row;
            }
        };
    }

    /** Rows, one at a time, whose values are decoded only when they are asked for. */
    public interface Found {
        boolean next();

        Value get(int column);

        Row row();
    }

    /** Finds the rows that have a key. */
    public interface Finder {
        Found find(List<Value> key);
    }

    public Finder by(int[] columns) {
        if (columns.length == 0 && cache.isOnDisk(version)) {
            return key -> new Streamed(version.scanDisk());
        }
        Index index = index(columns);
        Coding coding = opened().coding();
        int[] ids = new int[columns.length];
        int[] slots = TupleSet.firstSlots(ids.length);
        Slice slice = new Slice();
        return key -> {
            for (int i = 0; i < ids.length; i++) {
                ids[i] = coding.encode(key.get(i));
            }
            int group = index.find(ids, slots);
            if (group == Index.NO_GROUP) {
                return new Sliced(new Slice(), coding);
            }
            index.open(group, slice);
            return new Sliced(slice, coding);
        };
    }

    private Facts.Tables opened() {
        if (opened == null) {
            opened = cache.open(Map.of("", version), budget);
        }
        return opened;
    }

    private Index index(int[] columns) {
        Rows rows = requireNonNull(opened().byName().get(""));
        return indexes.computeIfAbsent(
                Arrays.stream(columns).boxed().toList(),
                unused -> rows.index(columns, TupleSet.firstSlots(rows.arity())));
    }

    private static final class Sliced implements Found {
        private final int[][] columns;
        private final int end;
        private final Coding coding;
        private int position;

        Sliced(Slice slice, Coding coding) {
            this.columns = slice.columns();
            this.position = slice.from() - 1;
            this.end = slice.to();
            this.coding = coding;
        }

        @Override
        public boolean next() {
            return ++position < end;
        }

        @Override
        public Value get(int column) {
            return coding.decode(columns[column][position]);
        }

        @Override
        public Row row() {
            return Row.of(columns, position, coding);
        }
    }

    private static final class Streamed implements Found {
        private final Iterator<Row> rows;
        private @Nullable Row current;

        Streamed(Iterator<Row> rows) {
            this.rows = rows;
        }

        @Override
        public boolean next() {
            current = rows.hasNext() ? rows.next() : null;
            return current != null;
        }

        @Override
        public Value get(int column) {
            return row().values().get(column);
        }

        @Override
        public Row row() {
            return requireNonNull(current);
        }
    }
}
