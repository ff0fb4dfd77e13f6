package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import java.util.Arrays;

/** One thread's part in turning a matrix's delta round. The rows of one word's nodes are taken together, so each gives one entry. */
final class Transposer {
    /** The nodes whose rows in the transposed matrix this thread has begun. */
    final IntList begun = new IntList(Memory.UNCOUNTED);

    /** For each second node, the bits of the first nodes in hand that lead to it. */
    private final int[] leadingTo;

    private final IntList reached = new IntList(Memory.UNCOUNTED);

    Transposer(int nodes, Memory memory) {
        leadingTo = memory.allocate(nodes);
    }

    /** The places in a delta, each in the lower half of a number, in the order of their nodes. */
    static long[] inOrder(IntList nodes) {
        long[] order = new long[nodes.size()];
        for (int place = 0; place < order.length; place++) {
            order[place] = (long) nodes.get(place) << Integer.SIZE | place;
        }
        Arrays.sort(order);
        return order;
    }

    /** Fills those fresh rows of {@code into} whose words are this worker's. Returns their bytes. */
    long transpose(Matrix from, long[] order, Matrix into, int worker, int workers) {
        begun.clear();
        long bytes = 0;
        for (int i = 0; i < order.length; i++) {
            int node = from.deltaNodes.get((int) order[i]);
            int word = node >>> WordSets.WORD_SHIFT;
            spread(from.deltaRows.get((int) order[i]), 1 << node, worker, workers);
            if (i + 1 == order.length || from.deltaNodes.get((int) order[i + 1]) >>> WordSets.WORD_SHIFT != word) {
                bytes += flush(word, into);
            }
        }
        return bytes;
    }

    private void spread(long[] row, int bit, int worker, int workers) {
        for (int i = 0; i < WordSets.end(row); i++) {
            long entry = row[i];
            if (entry != 0 && WordSets.word(entry) % workers == worker) {
                for (int bits = WordSets.bits(entry); bits != 0; bits &= bits - 1) {
                    int second = WordSets.lowestMember(entry, bits);
                    if (leadingTo[second] == 0) {
                        reached.add(second);
                    }
                    leadingTo[second] |= bit;
                }
            }
        }
    }

    private long flush(int word, Matrix into) {
        long bytes = 0;
        while (!reached.isEmpty()) {
            int second = reached.pop();
            if (into.fresh[second] == null) {
                begun.add(second);
            }
            bytes += Matrix.add(into.fresh, second, WordSets.entry(word, leadingTo[second]));
            leadingTo[second] = 0;
        }
        return bytes;
    }
}
