package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One thread's part in a round of a {@link MatrixFixpoint}. */
final class Multiplier {
    /** For each head, the rows in which this thread was the first to find something in this round. */
    final Map<Matrix, IntList> touched = new HashMap<>();

    /** How many pairs it has found since this was last set to zero. */
    long derived;

    private final Object[] locks;
    private final int nullNode;
    private final Budget budget;
    private final long[] news;
    private Frontier starts;
    private Frontier ends;
    private Frontier spare;
    private long unchargedBytes;

    /** The number of {@code locks} is a power of two, or zero for a thread that works alone. */
    Multiplier(int nodes, int nullNode, Object[] locks, Budget budget) {
        this.locks = locks;
        this.nullNode = nullNode;
        this.budget = budget;
        this.starts = new Frontier(nodes, budget);
        this.ends = new Frontier(nodes, budget);
        this.spare = new Frontier(nodes, budget);
        this.news = new long[WordSets.wordsOf(nodes)];
    }

    /** Fires the product for the pairs of {@code node} with each node of {@code row}. */
    void fire(Product product, int node, long[] row) {
        starts.clear();
        ends.clear();
        // Follow the side with the single node first: it often reaches nothing, and then the other is not needed.
        starts.add(WordSets.entryOf(node));
        starts = lead(starts, product.leftwards());
        if (starts.size() > 0) {
            ends.addAll(row);
            ends = lead(ends, product.rightwards());
        }
        for (int i = 0; i < starts.size() && ends.size() > 0; i++) {
            long entry = starts.entry(i);
            for (int bits = WordSets.bits(entry); bits != 0; bits &= bits - 1) {
                addEnds(product, WordSets.lowestMember(entry, bits));
            }
        }
    }

    private Frontier lead(Frontier first, List<long[] @Nullable []> links) {
        Frontier at = first;
        for (int i = 0; i < links.size() && at.size() > 0; i++) {
            Frontier next = spare;
            next.clear();
            budget.spend(next.addImage(at, links.get(i)));
            spare = at;
            at = next;
        }
        return at;
    }

    private void addEnds(Product product, int start) {
        boolean differ = product.chain().endsDiffer();
        long[] known = product.head().rows[start];
        // Read without its lock. A set only gains bits, so what a stale view has is there.
        long[] found = product.head().fresh[start];
        boolean skipsFound = found != null && WordSets.isDense(found);
        int count = 0;
        for (int i = 0; i < ends.size() && !(differ && start == nullNode); i++) {
            long entry = differ ? without(without(ends.entry(i), start), nullNode) : ends.entry(i);
            int missing = known == null ? WordSets.bits(entry) : WordSets.missing(known, entry);
            missing &= skipsFound ? ~WordSets.bits(found[WordSets.word(entry)]) : -1;
            if (missing != 0) {
                news[count++] = WordSets.entry(WordSets.word(entry), missing);
            }
        }
        budget.spend(1 + ends.size() / WordSets.ENTRIES_PER_UNIT);
        if (count > 0 && locks.length == 0) {
            record(product.head(), start, count);
        } else if (count > 0) {
            synchronized (locks[start & (locks.length - 1)]) {
                record(product.head(), start, count);
            }
        }
    }

    private static long without(long entry, int node) {
        return WordSets.word(entry) == node >>> WordSets.WORD_SHIFT
                ? entry & ~Integer.toUnsignedLong(1 << node)
                : entry;
    }

    private void record(Matrix head, int start, int count) {
        long[] before = head.fresh[start];
        long[] row = before == null ? WordSets.withRoom(count, news.length) : before;
        for (int i = 0; i < count; i++) {
            derived += Integer.bitCount(WordSets.missing(row, news[i]));
            row = WordSets.add(row, news[i], news.length);
        }
        if (row != before) {
            head.fresh[start] = row;
            unchargedBytes += WordSets.bytes(row) - WordSets.bytes(before);
        }
        if (before == null) {
            touched.computeIfAbsent(head, unused -> new IntList(Memory.UNCOUNTED))
                    .add(start);
        }
        if (unchargedBytes > 1 << 16) {
            charge();
        }
    }

    /** The budget is shared, so it is charged in lumps. */
    void charge() {
        budget.charge(unchargedBytes);
        unchargedBytes = 0;
    }
}
