package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.batch.Worker;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.relation.Entries;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.IdSet;
import dev.hornbeam.engine.relation.SetIndex;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.Slice;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The keys of a split stage, in ascending order, from which threads take one block after another. */
final class KeyBlocks {
    private static final int FEW_WORDS = 4;

    /** Which keys a run is for. */
    private final long[] entries;

    private int taken;

    /** Takes the keys whose bitmap word, a run of 32 ids, has a number that {@code wanted} accepts. */
    KeyBlocks(Stage.Split split, IntPredicate wanted, boolean keysShareSets, Context context) {
        Budget memory = context.budget().part();
        IdSet keys = new IdSet(memory);
        for (Stage.KeySource source : split.sources()) {
            Extension relation = context.extension(source.predicate());
            if (relation instanceof SetRelation sets) {
                addColumn(sets.primary(), source.column(), keys);
            } else {
                Slice rows = relation.rows().scan(new int[] {source.column()});
                for (int row = rows.from(); row < rows.to(); row++) {
                    keys.add(rows.columns()[source.column()][row]);
                }
            }
        }
        long[] words = Arrays.stream(keys.entries())
                .filter(entry -> wanted.test(Entries.word(entry)))
                .toArray();
        // The keys of a word stay together for the sake of their sets, unless they share none and are too few to go
        // round.
        entries = keysShareSets || words.length >= FEW_WORDS
                ? words
                : Arrays.stream(words).flatMap(KeyBlocks::singleKeys).toArray();
        memory.release();
    }

    private static LongStream singleKeys(long entry) {
        return IntStream.iterate(Entries.bits(entry), bits -> bits != 0, bits -> bits & (bits - 1))
                .mapToLong(bits -> Entries.ofId(Entries.lowestId(entry, bits)));
    }

    private static void addColumn(SetIndex index, int column, IdSet keys) {
        Entries set = new Entries();
        int position = index.positionOf(column);
        for (int key = 0; key < index.keys().size(); key++) {
            if (position >= 0) {
                keys.add(index.keys().get(key, position));
            } else {
                set.clear();
                index.sets().read(key, set);
                keys.addAll(set);
            }
        }
    }

    /** How many words of keys there are. A block is made of whole words. */
    int words() {
        return entries.length;
    }

    synchronized int wordsLeft() {
        return entries.length - taken;
    }

    /** Ends the run early. */
    synchronized void dropRest() {
        taken = entries.length;
    }

    /** Adds the next block, of at most so many words, to a relation of one column. Returns how many words it has. */
    int take(int words, GrowingRelation into, Worker worker) {
        int from;
        int to;
        synchronized (this) {
            from = taken;
            taken += Math.min(words, entries.length - taken);
            to = taken;
        }
        // One at a time, since several may be of one word.
        for (int entry = from; entry < to; entry++) {
            into.addSets(new int[1][0], new int[] {entry}, new int[] {entry + 1}, entries, 1, worker);
        }
        return to - from;
    }
}
