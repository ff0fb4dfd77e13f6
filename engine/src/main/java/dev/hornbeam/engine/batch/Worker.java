package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Entries;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.SetKind;
import dev.hornbeam.engine.relation.SetScratch;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One thread's part in whole joins: its counters, and the buffers that its pipelines use in turn. */
public final class Worker implements Context {
    /** A budget counts in steps of the goal evaluator, each of which takes about as long as this many steps of a join. */
    private static final int STEPS_PER_UNIT = 8;

    private final Context shared;
    private final Budget budget;
    private final Work work;
    private final SetScratch scratch;
    private final int batchRows;
    private final List<int[]> columns = new ArrayList<>();
    private final List<Entries> entryLists = new ArrayList<>();
    private final Map<Integer, int[]> constants = new HashMap<>();

    private int[] positions = {};

    /** {@code memory} pays for the sets that it makes. */
    public Worker(Context shared, Memory memory) {
        this.shared = shared;
        this.budget = shared.budget().part();
        this.work = new Work(budget);
        this.scratch = new SetScratch(memory, this::spend);
        this.batchRows = budget.limits().parallelism().batchRows();
    }

    public SetScratch scratch() {
        return scratch;
    }

    public int batchRows() {
        return batchRows;
    }

    public void spend(int steps) {
        work.joinSteps += steps;
        budget.spend(steps / STEPS_PER_UNIT + 1);
    }

    /** Hands its counts to the query's. No other thread may be at work. */
    public void report() {
        work.chose(Work.Choice.LIST_SETS, scratch.takeCount(SetKind.LIST));
        work.chose(Work.Choice.HASH_SETS, scratch.takeCount(SetKind.HASH));
        work.chose(Work.Choice.BITMAP_SETS, scratch.takeCount(SetKind.BITMAP));
        shared.work().takeFrom(work);
    }

    int[] column(int number) {
        while (columns.size() <= number) {
            columns.add(new int[batchRows]);
        }
        return columns.get(number);
    }

    Entries entryList(int number) {
        while (entryLists.size() <= number) {
            entryLists.add(new Entries());
        }
        return entryLists.get(number);
    }

    /** The numbers from 0 up to the length of a batch, inclusive. */
    int[] positions() {
        positions = positions.length == 0 ? TupleSet.firstSlots(batchRows + 1) : positions;
        return positions;
    }

    /** A column in which every row has the id. Nobody may write to it. */
    int[] constant(int id) {
        int[] column = constants.get(id);
        if (column == null) {
            column = new int[batchRows];
            Arrays.fill(column, id);
            constants.put(id, column);
        }
        return column;
    }

    @Override
    public Budget budget() {
        return budget;
    }

    @Override
    public Coding coding() {
        return shared.coding();
    }

    @Override
    public Work work() {
        return work;
    }

    @Override
    public Extension extension(Predicate predicate) {
        return shared.extension(predicate);
    }

    @Override
    public Solver solver(Adorned predicate) {
        return shared.solver(predicate);
    }

    @Override
    public void descend(int frames, Runnable call) {
        shared.descend(frames, call);
    }
}
