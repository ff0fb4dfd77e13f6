package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.KeyedSets;
import dev.hornbeam.engine.relation.SetIndex;
import dev.hornbeam.engine.relation.SetReader;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.transform.MagicSets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Answers calls of a group that has magic sets. Each call, or batch of calls, adds seeds, and the fixpoint goes on from where it was. */
public final class MagicSolver implements Solver {
    private final StageCopy copy;
    private final Map<Predicate, Entry> entries = new HashMap<>();

    public MagicSolver(Stage stage, long roundLimit, Context context) {
        this.copy = new StageCopy(stage, context.budget().limits().parallelism(), roundLimit, context);
    }

    @Override
    public Cursor solve(Adorned predicate, int[] key) {
        Entry entry = entries.computeIfAbsent(predicate, unused -> new Entry(predicate));
        try {
            return entry.solve(key);
        } finally {
            copy.pool.report();
        }
    }

    @Override
    public void expect(Adorned predicate, int[][] keys, int calls) {
        try {
            copy.last().add(MagicSets.wanted(predicate), keys, calls);
        } finally {
            copy.pool.report();
        }
    }

    /** Reads the answers of one predicate's calls. Its set column is a free one, unless it has none. */
    private final class Entry {
        private final Predicate wanted;
        private final int[] boundColumns;
        private final SetIndex primary;
        private final int[] keyColumns;

        /** Null if a call's arguments are a whole key. */
        private final @Nullable SetIndex directory;

        private final int[] arguments;
        private final int[][] seed;

        Entry(Adorned predicate) {
            this.wanted = MagicSets.wanted(predicate);
            this.boundColumns = predicate.binding().boundPositions();
            this.primary = copy.relations.own(predicate).primary;
            this.keyColumns = Arrays.stream(boundColumns)
                    .filter(column -> column != primary.setColumn())
                    .toArray();
            this.directory = keyColumns.length == primary.keyColumns().length
                    ? null
                    : primary.directory(keyColumns, copy.pool.leader().scratch());
            this.arguments = new int[predicate.arity()];
            this.seed = new int[boundColumns.length][1];
        }

        Cursor solve(int[] key) {
            for (int i = 0; i < boundColumns.length; i++) {
                seed[i][0] = key[i];
                arguments[boundColumns[i]] = key[i];
            }
            copy.last().add(wanted, seed, 1);
            int found = (directory == null ? primary : directory).keys().find(arguments, keyColumns);
            boolean ground = keyColumns.length < boundColumns.length;
            if (found == TupleSet.ABSENT
                    || (ground && !primary.sets().contains(found, arguments[primary.setColumn()]))) {
                return row -> false;
            }
            IntList keys = new IntList(Memory.UNCOUNTED);
            if (directory == null) {
                keys.add(found);
            } else {
                directory.sets().forEach(found, keys::add);
            }
            return ground ? Cursor.ofOneRow() : rowsOf(keys);
        }

        private Cursor rowsOf(IntList keys) {
            return new Cursor() {
                private int next;
                private @Nullable SetReader reader;

                @Override
                public boolean next(int[] row) {
                    while (reader == null || !reader.next(row)) {
                        if (next == keys.size()) {
                            return false;
                        }
                        reader = new SetReader(KeyedSets.of(primary), keys.get(next), keys.get(next++) + 1);
                    }
                    return true;
                }
            };
        }
    }
}
