package dev.hornbeam.database.watch;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;

/**
 * The keys that one run of a query looked up, found or not. A commit that changes no row with such a key leaves the answers as
 * they were. Keys are held as hashes, since a false alarm costs only another run.
 */
public final class ReadSet {
    private static final int MOST_KEYS = 1 << 15;
    private static final int[] ONLY_SLOT = {0};

    /** Some columns of a table or a kept relation. With no columns, the key is that of every row. */
    record Access(String table, List<Integer> columns) {}

    private final Map<Access, TupleSet> hashes = new ConcurrentHashMap<>();
    private final Memory memory;
    private volatile boolean readsAll = true;

    ReadSet(Memory memory) {
        this.memory = memory;
    }

    /** The same facts, which note what is read of them. Until this is called, the query is taken to read everything. */
    public Facts recording(Facts facts) {
        readsAll = false;
        return (names, budget) -> {
            Facts.Tables opened = facts.open(names, budget);
            Map<String, Rows> recorded = new HashMap<>();
            opened.byName().forEach((name, rows) -> recorded.put(name, new Recorded(name, rows, opened.coding())));
            return new Facts.Tables(recorded, opened.coding());
        };
    }

    boolean isTouchedBy(Touched commit) {
        if (readsAll || commit.restructures()) {
            return true;
        }
        for (Map.Entry<Access, TupleSet> read : hashes.entrySet()) {
            TupleSet changed = commit.keysChanged(read.getKey());
            if (changed == null || meet(changed, read.getValue())) {
                return true;
            }
        }
        return false;
    }

    static int hash(List<Integer> columns, IntFunction<Value> row) {
        int hash = 0;
        for (int column : columns) {
            hash = (hash + row.apply(column).canonical().hashCode()) * 0x9E3779B9;
        }
        return hash;
    }

    private static boolean meet(TupleSet some, TupleSet others) {
        if (some.size() > others.size()) {
            return meet(others, some);
        }
        int[] hash = new int[1];
        for (int i = 0; i < some.size(); i++) {
            some.read(i, hash);
            if (others.find(hash, ONLY_SLOT) != TupleSet.ABSENT) {
                return true;
            }
        }
        return false;
    }

    private TupleSet keysOf(Access access) {
        return hashes.computeIfAbsent(access, unused -> new TupleSet(1, memory));
    }

    private void noteAllOf(String table) {
        hashes.computeIfAbsent(new Access(table, List.of()), access -> {
            TupleSet everyRow = new TupleSet(1, memory);
            everyRow.add(new int[] {hash(List.of(), column -> Value.NULL)});
            return everyRow;
        });
    }

    private final class Recorded implements Rows {
        private final String name;
        private final Rows rows;
        private final Coding coding;

        Recorded(String name, Rows rows, Coding coding) {
            this.name = name;
            this.rows = rows;
            this.coding = coding;
            if (rows.size() == 0) {
                // An evaluator may skip its look-ups in an empty relation, so record all of it as read.
                noteAllOf(name);
            }
        }

        @Override
        public int arity() {
            return rows.arity();
        }

        @Override
        public long size() {
            return rows.size();
        }

        @Override
        public boolean isInMemory() {
            return rows.isInMemory();
        }

        @Override
        public Profile profile() {
            return rows.profile();
        }

        @Override
        public Index index(int[] keyColumns, int[] readColumns) {
            Index index = rows.index(keyColumns, readColumns);
            List<Integer> columns = Arrays.stream(keyColumns).boxed().toList();
            if (columns.isEmpty()) {
                noteAllOf(name);
                return index;
            }
            TupleSet keys = keysOf(new Access(name, columns));
            return new Index() {
                @Override
                public int find(int[] frame, int[] keySlots) {
                    synchronized (keys) {
                        if (keys.size() < MOST_KEYS) {
                            keys.add(
                                    new int[] {
                                        hash(columns, column -> coding.decode(frame[keySlots[columns.indexOf(column)]]))
                                    },
                                    ONLY_SLOT);
                        } else {
                            noteAllOf(name);
                        }
                    }
                    return index.find(frame, keySlots);
                }

                @Override
                public void open(int group, Slice into) {
                    index.open(group, into);
                }

                @Override
                public int groupLimit() {
                    return index.groupLimit();
                }
            };
        }
    }
}
