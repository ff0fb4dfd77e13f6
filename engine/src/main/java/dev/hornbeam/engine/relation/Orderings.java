package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.language.value.ValueOrder;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Copies of a relation's rows, each in the order of one column's values. An index on a copy keeps that order within each key. */
final class Orderings {
    private final Memory memory;
    private final Map<Integer, Table> byColumn = new HashMap<>();

    Orderings(Memory memory) {
        this.memory = memory;
    }

    synchronized Rows of(Rows rows, int column, Coding coding) {
        return byColumn.computeIfAbsent(column, unused -> sort(rows, column, coding));
    }

    private Table sort(Rows rows, int column, Coding coding) {
        Slice all = rows.scan(TupleSet.firstSlots(rows.arity()));
        int size = all.to() - all.from();
        int[][] sorted = new int[rows.arity()][];
        Arrays.setAll(sorted, unused -> memory.allocate(size));
        if (size > 0) {
            memory.charge((long) size * Long.BYTES);
            int[] ids = all.columns()[column];
            IntUnaryOperator rank = ranks(ids, all.from(), all.to(), coding);
            long[] order = new long[size];
            Arrays.setAll(order, row -> (long) rank.applyAsInt(ids[all.from() + row]) << Integer.SIZE | row);
            Arrays.sort(order);
            for (int each = 0; each < sorted.length; each++) {
                int[] source = all.columns()[each];
                Arrays.setAll(sorted[each], row -> source[all.from() + (int) order[row]]);
            }
            memory.charge((long) -size * Long.BYTES);
        }
        return new Table(sorted, size, memory);
    }

    /** Maps the ids to numbers that are in the order of their values. Small integers, with null after them, are so already. */
    private static IntUnaryOperator ranks(int[] ids, int from, int to, Coding coding) {
        if (Arrays.stream(ids, from, to).allMatch(id -> Ids.isSmall(id) || id == Ids.NULL)) {
            return id -> id;
        }
        int[] distinct = Arrays.stream(ids, from, to).sorted().distinct().toArray();
        List<Value> values = Arrays.stream(distinct).mapToObj(coding::decode).toList();
        int[] places = IntStream.range(0, distinct.length)
                .boxed()
                .sorted(Comparator.comparing(values::get, ValueOrder::compare))
                .mapToInt(place -> place)
                .toArray();
        int[] ranks = new int[distinct.length];
        for (int rank = 0; rank < places.length; rank++) {
            ranks[places[rank]] = rank;
        }
        return id -> ranks[Arrays.binarySearch(distinct, id)];
    }
}
