package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.batch.Worker;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IdSets;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.KeyedSets;
import dev.hornbeam.engine.relation.SetIndex;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.SetScratch;

/**
 * A relation that rules are adding to. In a recursion, the values that are new to a key are also held as pending, and the key waits
 * in a queue until they are followed up. What else it gains in the meantime is followed up with them.
 */
abstract sealed class GrowingRelation implements Target permits UnionRelation, BestRelation {
    final SetRelation rows;
    final SetIndex primary;
    final Memory memory;
    final Delta delta;
    final IdSets pending;

    /** Whether any rule of its own group reads it. */
    final boolean recursive;

    /** The keys with pending values. Those before {@link #front} have been taken. */
    final IntList queue;

    private int front;

    GrowingRelation(int arity, int setColumn, boolean recursive, Memory memory) {
        this.rows = new SetRelation(arity, setColumn, memory);
        this.primary = rows.primary();
        this.memory = memory;
        this.delta = new Delta(primary, memory);
        this.pending = new IdSets(memory);
        this.recursive = recursive;
        this.queue = new IntList(memory);
    }

    /** Whether its secondary indexes grow with it. If not, they are filled once it is complete, since a best value can be beaten. */
    final boolean indexesEachDelta() {
        return recursive && this instanceof UnionRelation;
    }

    /** How many keys wait in the queue. */
    final int waiting() {
        return queue.size() - front;
    }

    /** Makes the delta of the next keys in the queue: at most {@code mostKeys}, and no more once it has {@code mostEntries}. */
    final void takeDelta(int mostKeys, int mostEntries, SetScratch scratch) {
        delta.clear(scratch);
        delta.take(queue, front, front + mostKeys, mostEntries, pending);
        front += delta.count();
        if (front >= waiting()) {
            queue.removeFirst(front);
            front = 0;
        }
    }

    /** Numbers the keys of a batch. */
    final void internKeys(int[][] columns, int count, int[] numbers) {
        primary.internKeys(columns, count, numbers);
        if (recursive) {
            pending.ensure(keyCount());
        }
    }

    /** The numbers that another relation's keys have here. */
    final int[] internKeysOf(GrowingRelation other, Worker worker) {
        int[] numbers = new int[other.keyCount()];
        int[] batch = new int[Math.min(numbers.length, worker.batchRows())];
        int[][] columns = new int[rows.arity()][batch.length];
        KeyedSets keys = KeyedSets.of(other.primary);
        for (int first = 0; first < numbers.length; first += batch.length) {
            int count = Math.min(batch.length, numbers.length - first);
            keys.gatherKeys(first, count, columns, batch);
            internKeys(columns, count, batch);
            System.arraycopy(batch, 0, numbers, first, count);
        }
        worker.spend(numbers.length);
        return numbers;
    }

    @Override
    public final int keyCount() {
        return primary.keys().size();
    }

    /** Nothing may be pending. */
    @Override
    public void clear(SetScratch scratch) {
        rows.clear(scratch);
        delta.clear(scratch);
    }

    /** Gives back the room of everything but the rows. */
    void finish(SetScratch scratch) {
        delta.release(scratch);
        pending.release(scratch);
        queue.release();
    }

    @Override
    public final void release(SetScratch scratch) {
        finish(scratch);
        rows.release(scratch);
    }
}
