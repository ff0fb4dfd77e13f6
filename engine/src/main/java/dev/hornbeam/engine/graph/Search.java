package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.limit.Budget;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thread's breadth-first search through the states of a group, from one source after another. */
final class Search {
    /** The state in which only the source has been reached. */
    static final int START = 0;

    /** From each node in the state {@code from}, the edges reach nodes in the state {@code to}. Null edges lead to the node itself. */
    record Move(int from, int to, @Nullable Adjacency edges, boolean avoidsSource) {}

    long edgesRead;

    private final Move[] moves;
    private final int nullNode;
    private final Budget budget;

    /** For each state and node, the last search that reached it. This is the history, and it never needs clearing. */
    private final int[][] stamps;

    private final int[][] reached;
    private final int[] counts;

    /** For each move, how many nodes of its first state it has left from. */
    private final int[] done;

    private int stamp;

    Search(List<Move> moves, int states, int nodes, int nullNode, Budget budget) {
        this.moves = moves.toArray(Move[]::new);
        this.nullNode = nullNode;
        this.budget = budget;
        this.stamps = new int[states][];
        this.reached = new int[states][];
        this.counts = new int[states];
        this.done = new int[moves.size()];
        for (int state = 0; state < states; state++) {
            stamps[state] = budget.allocate(state == START ? 0 : nodes);
            reached[state] = budget.allocate(state == START ? 1 : nodes + 1L);
        }
    }

    int[] reached(int state) {
        return reached[state];
    }

    int count(int state) {
        return counts[state];
    }

    void from(int source) {
        stamp++;
        Arrays.fill(counts, 0);
        Arrays.fill(done, 0);
        reached[START][counts[START]++] = source;
        for (boolean moved = true; moved; ) {
            moved = false;
            for (int move = 0; move < moves.length; move++) {
                if (done[move] < counts[moves[move].from()]) {
                    take(move, source);
                    moved = true;
                }
            }
        }
    }

    private void take(int number, int source) {
        Move move = moves[number];
        if (!move.avoidsSource()) {
            follow(number);
        } else if (source == nullNode) {
            done[number] = counts[move.from()];
        } else {
            // The move requires node != source, which is false for null too. So mark both as seen, for this move only.
            int[] seen = stamps[move.to()];
            int other = nullNode == Graph.NO_NODE ? source : nullNode;
            int sourceStamp = seen[source];
            int otherStamp = seen[other];
            seen[source] = stamp;
            seen[other] = stamp;
            follow(number);
            seen[source] = sourceStamp;
            seen[other] = otherStamp;
        }
    }

    private void follow(int number) {
        Move move = moves[number];
        Adjacency edges = move.edges();
        int[] from = reached[move.from()];
        int[] into = reached[move.to()];
        int[] seen = stamps[move.to()];
        boolean loops = move.from() == move.to();
        int end = counts[move.from()];
        int count = counts[move.to()];
        int next = done[number];
        int read = 0;
        for (; next < (loops ? count : end); next++) {
            int node = from[next];
            int first = edges == null ? next : edges.starts[node];
            int last = edges == null ? next + 1 : edges.starts[node + 1];
            count = reach(edges == null ? from : edges.targets, first, last, seen, into, count);
            read += last - first;
        }
        budget.spend(read / 8 + 1);
        edgesRead += read;
        done[number] = next;
        counts[move.to()] = count;
    }

    /** It has no branch, since whether a node is new cannot be predicted: each is written, and counted only if it is. */
    private int reach(int[] nodes, int first, int last, int[] seen, int[] into, int countBefore) {
        int count = countBefore;
        int now = stamp;
        for (int i = first; i < last; i++) {
            int node = nodes[i];
            into[count] = node;
            count += (seen[node] - now) >>> 31;
            seen[node] = now;
        }
        return count;
    }
}
