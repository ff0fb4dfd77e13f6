package dev.hornbeam.engine.graph;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A relation over nodes, as the set of second nodes for each first. */
final class Matrix {
    /** What was known when the round began. It changes only between rounds. */
    final long[] @Nullable [] rows;

    /** The same by second node, where a rule goes that way. Its delta is this one's, turned round. */
    @Nullable
    Matrix transposed;

    /** What this round has found. A row is guarded by its lock. */
    final long[] @Nullable [] fresh;

    /** The rows that the last round found something for, and what it found. */
    final IntList deltaNodes;

    final List<long[]> deltaRows = new ArrayList<>();

    Matrix(int nodes, Memory memory) {
        rows = emptyRows(nodes, memory);
        fresh = emptyRows(nodes, memory);
        deltaNodes = new IntList(memory);
    }

    static long[] @Nullable [] emptyRows(int nodes, Memory memory) {
        memory.charge((long) nodes * Integer.BYTES);
        return new long[nodes][];
    }

    /** Adds an entry to one of some rows, and returns by how many bytes that grew. */
    static long add(long[] @Nullable [] rows, int node, long entry) {
        long[] before = rows[node];
        long[] after = WordSets.add(before, entry, WordSets.wordsOf(rows.length));
        if (after == before) {
            return 0;
        }
        rows[node] = after;
        return WordSets.bytes(after) - WordSets.bytes(before);
    }

    /** Makes the delta known, for those words of nodes that are this worker's. Returns by how many bytes the matrix grew. */
    long absorbDelta(int worker, int workers) {
        long bytes = 0;
        for (int i = 0; i < deltaNodes.size(); i++) {
            int node = deltaNodes.get(i);
            long[] delta = deltaRows.get(i);
            if ((node >>> WordSets.WORD_SHIFT) % workers == worker) {
                bytes += absorbRow(node, delta);
            }
        }
        return bytes;
    }

    private long absorbRow(int node, long[] delta) {
        if (rows[node] == null) {
            // The row can share the delta's array, since it does not change before the delta is dropped.
            rows[node] = delta;
            return WordSets.bytes(delta);
        }
        long bytes = 0;
        for (int i = 0; i < WordSets.end(delta); i++) {
            bytes += delta[i] == 0 ? 0 : add(rows, node, delta[i]);
        }
        return bytes;
    }

    /** Starts the next delta. Returns the bytes of the last. */
    long dropDelta() {
        long bytes = 0;
        for (long[] row : deltaRows) {
            bytes += WordSets.bytes(row);
        }
        deltaNodes.clear();
        deltaRows.clear();
        return bytes;
    }

    /** Moves the fresh rows of some nodes into the delta. */
    void addToDelta(IntList nodes) {
        for (int i = 0; i < nodes.size(); i++) {
            deltaNodes.add(nodes.get(i));
            deltaRows.add(requireNonNull(fresh[nodes.get(i)]));
            fresh[nodes.get(i)] = null;
        }
    }

    Cursor cursor(Graph graph) {
        return new Cursor() {
            private int node;
            private int position;
            private long entry;
            private int bits;

            @Override
            public boolean next(int[] row) {
                if (bits == 0 && !nextEntry()) {
                    return false;
                }
                row[0] = graph.id(node);
                row[1] = graph.id(WordSets.lowestMember(entry, bits));
                bits &= bits - 1;
                return true;
            }

            @Override
            public long count(int[] scratch) {
                long count = 0;
                do {
                    count += Integer.bitCount(bits);
                } while (nextEntry());
                return count;
            }

            private boolean nextEntry() {
                for (; node < rows.length; node++, position = 0) {
                    for (long[] row = rows[node]; row != null && position < WordSets.end(row); ) {
                        entry = row[position++];
                        bits = WordSets.bits(entry);
                        if (bits != 0) {
                            return true;
                        }
                    }
                }
                bits = 0;
                return false;
            }
        };
    }
}
