package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import java.util.List;

/** Edges grouped by where they start: those of node n are {@code targets[starts[n]]} up to {@code targets[starts[n + 1]]}. */
final class Adjacency {
    final int[] starts;
    final int[] targets;

    /** Each of {@code froms} goes with the list at the same place in {@code tos}. */
    Adjacency(int nodes, List<IntList> froms, List<IntList> tos, Memory memory) {
        starts = memory.allocate(nodes + 1L);
        targets = memory.allocate(froms.stream().mapToLong(IntList::size).sum());
        for (IntList from : froms) {
            for (int i = 0; i < from.size(); i++) {
                starts[from.get(i)]++;
            }
        }
        for (int node = 1; node <= nodes; node++) {
            starts[node] += starts[node - 1];
        }
        for (int list = 0; list < froms.size(); list++) {
            int[] from = froms.get(list).array();
            int[] to = tos.get(list).array();
            for (int i = froms.get(list).size() - 1; i >= 0; i--) {
                targets[--starts[from[i]]] = to[i];
            }
        }
    }
}
