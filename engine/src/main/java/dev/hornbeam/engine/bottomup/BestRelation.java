package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.batch.Worker;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.IdSets;
import dev.hornbeam.language.value.Aggregate;
import org.jspecify.annotations.Nullable;

/** A growing relation that keeps, for each key, only the least or the greatest value. That value is the key's whole set. */
final class BestRelation extends GrowingRelation {
    private final Aggregate aggregate;
    private final Coding coding;
    private final boolean isOutbox;
    private int[] numbers = {};

    /** During best-first evaluation, the heap in which changed keys wait instead of the queue; else null. */
    private BestFirst.@Nullable Waiting ranked;

    BestRelation(
            int arity,
            int column,
            Aggregate aggregate,
            boolean recursive,
            boolean isOutbox,
            Coding coding,
            Memory memory) {
        super(arity, column, recursive, memory);
        this.aggregate = aggregate;
        this.coding = coding;
        this.isOutbox = isOutbox;
    }

    boolean isBetter(int candidate, int other) {
        return Accumulator.improves(aggregate, candidate, other, coding);
    }

    void rankIn(BestFirst.@Nullable Waiting waiting) {
        ranked = waiting;
    }

    @Override
    public Target newOutbox() {
        return new BestRelation(rows.arity(), primary.setColumn(), aggregate, false, true, coding, memory);
    }

    @Override
    public long addRows(int[][] head, int count, Worker worker) {
        numbers = numbers.length == 0 ? new int[worker.batchRows()] : numbers;
        worker.spend(count);
        internKeys(head, count, numbers);
        int[] values = head[primary.setColumn()];
        long improved = 0;
        for (int row = 0; row < count; row++) {
            improved += offer(numbers[row], values[row]) ? 1 : 0;
        }
        return isOutbox ? 0 : improved;
    }

    @Override
    public long absorb(Target other, WorkerPool pool) {
        BestRelation source = (BestRelation) other;
        int[] places = internKeysOf(source, pool.leader());
        long improved = 0;
        for (int key = 0; key < places.length; key++) {
            improved += offer(places[key], source.primary.sets().only(key)) ? 1 : 0;
        }
        return improved;
    }

    private boolean offer(int key, int value) {
        IdSets best = primary.sets();
        if (best.isEmpty(key)) {
            rows.grewBy(1);
        } else if (!isBetter(value, best.only(key))) {
            return false;
        }
        best.setOnly(key, value);
        if (recursive) {
            boolean wasWaiting = !pending.isEmpty(key);
            pending.setOnly(key, value);
            if (ranked != null) {
                ranked.add(key, value, wasWaiting);
            } else if (!wasWaiting) {
                queue.add(key);
            }
        }
        return true;
    }
}
