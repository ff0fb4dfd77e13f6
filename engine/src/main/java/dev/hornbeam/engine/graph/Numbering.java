package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import java.util.Arrays;
import java.util.List;

/** Turns the ids in some columns into numbers of nodes, from 0. */
final class Numbering {
    private Numbering() {}

    /** Numbers in order of appearance, and returns the id of each number. */
    static int[] asFound(List<IntList> columns, Memory memory) {
        int lowest = Integer.MAX_VALUE;
        int highest = Integer.MIN_VALUE;
        long values = 0;
        for (IntList column : columns) {
            values += column.size();
            for (int i = 0; i < column.size(); i++) {
                lowest = Math.min(lowest, column.get(i));
                highest = Math.max(highest, column.get(i));
            }
        }
        long span = Math.max(0, (long) highest - lowest + 1);
        IntList ids = new IntList(memory);
        if (span <= 4 * values) {
            int[] numbersPlusOne = memory.allocate(span);
            for (IntList column : columns) {
                byTable(column, lowest, numbersPlusOne, ids);
            }
            memory.free(numbersPlusOne);
        } else {
            TupleSet numbers = new TupleSet(1, memory);
            columns.forEach(column -> byHash(column, numbers, ids));
            numbers.clear();
        }
        return Arrays.copyOf(ids.array(), ids.size());
    }

    private static void byTable(IntList column, int lowest, int[] numbersPlusOne, IntList ids) {
        for (int i = 0; i < column.size(); i++) {
            int id = column.get(i);
            if (numbersPlusOne[id - lowest] == 0) {
                numbersPlusOne[id - lowest] = ids.add(id) + 1;
            }
            column.set(i, numbersPlusOne[id - lowest] - 1);
        }
    }

    private static void byHash(IntList column, TupleSet numbers, IntList ids) {
        for (int[] position = {0}; position[0] < column.size(); position[0]++) {
            int number = numbers.intern(column.array(), position);
            if (number == ids.size()) {
                ids.add(column.get(position[0]));
            }
            column.set(position[0], number);
        }
    }
}
