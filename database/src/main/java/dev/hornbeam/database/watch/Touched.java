package dev.hornbeam.database.watch;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.TupleSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What one or more commits have changed. */
interface Touched {
    boolean restructures();

    /** The hashes of the keys of the rows that came or went; null if they are not known. */
    @Nullable
    TupleSet keysChanged(ReadSet.Access access);

    /** All that some commits have changed, so that a watch can pass them with one test. One thread uses it. */
    static Touched byAny(List<Commit> commits) {
        boolean restructures = commits.stream().anyMatch(Commit::restructures);
        Map<ReadSet.Access, Optional<TupleSet>> keys = new HashMap<>();
        return new Touched() {
            @Override
            public boolean restructures() {
                return restructures;
            }

            @Override
            public @Nullable TupleSet keysChanged(ReadSet.Access access) {
                return keys.computeIfAbsent(access, this::union).orElse(null);
            }

            private Optional<TupleSet> union(ReadSet.Access access) {
                TupleSet all = new TupleSet(1, Memory.UNCOUNTED);
                for (Commit commit : commits) {
                    TupleSet own = commit.keysChanged(access);
                    if (own == null) {
                        return Optional.empty();
                    }
                    IntStream.range(0, own.size()).forEach(i -> all.add(own.tuple(i)));
                }
                return Optional.of(all);
            }
        };
    }
}
