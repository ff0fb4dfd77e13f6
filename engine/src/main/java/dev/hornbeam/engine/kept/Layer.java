package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.relation.TupleSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Rows that are put into or taken out of what lies beneath. Once it no longer changes, many threads may read it. */
final class Layer {
    final TupleSet rows;
    private final int[] allColumns;
    private final BitSet present = new BitSet();
    private final AtomicLong bytes = new AtomicLong();
    private final Map<List<Integer>, ChainIndex> indexes = new ConcurrentHashMap<>();

    Layer(int arity) {
        this.rows = new TupleSet(arity, bytes::addAndGet);
        this.allColumns = TupleSet.firstSlots(arity);
    }

    long bytes() {
        return bytes.get();
    }

    /** The row's number, or {@link TupleSet#ABSENT} if this layer says nothing of it. */
    int find(int[] row) {
        return rows.find(row, allColumns);
    }

    boolean isPresent(int number) {
        return present.get(number);
    }

    void set(int[] row, boolean isPresent) {
        present.set(rows.intern(row, allColumns), isPresent);
    }

    void forEach(boolean isPresent, Consumer<int[]> action) {
        IntStream.range(0, rows.size())
                .filter(number -> isPresent(number) == isPresent)
                .mapToObj(rows::tuple)
                .forEach(action);
    }

    ChainIndex index(int[] keyColumns) {
        return indexes.computeIfAbsent(
                Arrays.stream(keyColumns).boxed().toList(),
                unused -> new ChainIndex(rows, keyColumns, bytes::addAndGet));
    }

    /** One layer with the effect of this and the one above it. Each must hold only real changes, so a row in both is unchanged. */
    Layer mergedWith(Layer above) {
        Layer merged = new Layer(rows.width());
        copyUnlessIn(above, merged);
        above.copyUnlessIn(this, merged);
        return merged;
    }

    private void copyUnlessIn(Layer other, Layer into) {
        for (int number = 0; number < rows.size(); number++) {
            int[] row = rows.tuple(number);
            if (other.find(row) == TupleSet.ABSENT) {
                into.set(row, isPresent(number));
            }
        }
    }
}
