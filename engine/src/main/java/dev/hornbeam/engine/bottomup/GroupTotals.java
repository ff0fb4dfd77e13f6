package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.batch.Worker;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.SetScratch;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.value.Aggregate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The aggregates of one rule, for each group of the bindings that it has been given. Groups are numbered in order of arrival. */
public final class GroupTotals implements Target {
    private static final int[] PAIR = {0, 1};

    private final Rule rule;
    private final Coding coding;
    private final Memory memory;
    private final int[] positions;
    private final Aggregate[] aggregates;
    private final int[] groupPositions;
    private final TupleSet groups;
    private final List<Accumulator> accumulators = new ArrayList<>();

    /** For count_distinct: the accumulators and values that have met. */
    private final TupleSet counted;

    private final int[] meeting = new int[2];
    private int[] numbers = {};

    public GroupTotals(Rule rule, Coding coding, Memory memory) {
        this.rule = rule;
        this.coding = coding;
        this.memory = memory;
        this.positions =
                rule.aggregates().keySet().stream().mapToInt(Integer::intValue).toArray();
        this.aggregates = rule.aggregates().values().toArray(Aggregate[]::new);
        this.groupPositions = IntStream.range(0, rule.predicate().arity())
                .filter(position -> !rule.aggregates().containsKey(position))
                .toArray();
        this.groups = new TupleSet(groupPositions.length, memory);
        this.counted = new TupleSet(2, memory);
    }

    public TupleSet groups() {
        return groups;
    }

    /** Takes one binding, as the values of the head. */
    public void add(int[] head) {
        int first = firstAccumulator(groups.intern(head, groupPositions));
        for (int i = 0; i < aggregates.length; i++) {
            accumulate(first + i, head[positions[i]]);
        }
    }

    /** A count or a sum that is grouped by nothing has a row even if it has no bindings. */
    public void addEmptyGroup() {
        int[] head = new int[rule.predicate().arity()];
        for (int position : groupPositions) {
            if (!(rule.head().argument(position) instanceof Constant constant)) {
                return;
            }
            head[position] = coding.encode(constant.value());
        }
        if (Arrays.stream(aggregates).allMatch(Aggregate::startsAtZero)) {
            firstAccumulator(groups.intern(head, groupPositions));
        }
    }

    public void read(int group, int[] row) {
        for (int i = 0; i < groupPositions.length; i++) {
            row[groupPositions[i]] = groups.get(group, i);
        }
        try {
            for (int i = 0; i < aggregates.length; i++) {
                row[positions[i]] =
                        accumulators.get(group * aggregates.length + i).result(coding);
            }
        } catch (InputException error) {
            throw error.at(rule.origin().span());
        }
    }

    /** Writes a row for each group, and is then empty. */
    void moveTo(GrowingRelation relation, Worker worker) {
        addEmptyGroup();
        int[] row = new int[rule.predicate().arity()];
        int[][] batch = new int[row.length][Math.min(groups.size(), worker.batchRows())];
        for (int first = 0; first < groups.size(); first += batch[0].length) {
            int count = Math.min(batch[0].length, groups.size() - first);
            for (int i = 0; i < count; i++) {
                read(first + i, row);
                for (int column = 0; column < row.length; column++) {
                    batch[column][i] = row[column];
                }
            }
            worker.work().yieldOf(rule).add(relation.addRows(batch, count, worker));
        }
        clear(worker.scratch());
    }

    @Override
    public long addRows(int[][] head, int rows, Worker worker) {
        numbers = numbers.length == 0 ? new int[worker.batchRows()] : numbers;
        worker.spend(rows);
        groups.internAll(head, groupPositions, rows, numbers);
        for (int row = 0; row < rows; row++) {
            int first = firstAccumulator(numbers[row]);
            for (int i = 0; i < aggregates.length; i++) {
                accumulate(first + i, head[positions[i]][row]);
            }
        }
        return 0;
    }

    @Override
    public Target newOutbox() {
        return new GroupTotals(rule, coding, memory);
    }

    @Override
    public long absorb(Target other, WorkerPool pool) {
        GroupTotals source = (GroupTotals) other;
        int[] key = new int[groupPositions.length];
        int[] slots = TupleSet.firstSlots(key.length);
        int[] places = new int[source.accumulators.size()];
        for (int group = 0; group < source.groups.size(); group++) {
            System.arraycopy(source.groups.array(), group * key.length, key, 0, key.length);
            int first = firstAccumulator(groups.intern(key, slots));
            for (int i = 0; i < aggregates.length; i++) {
                places[group * aggregates.length + i] = first + i;
                if (aggregates[i] != Aggregate.COUNT_DISTINCT) {
                    accumulators.get(first + i).addAll(source.accumulators.get(group * aggregates.length + i), coding);
                }
            }
        }
        for (int pair = 0; pair < source.counted.size(); pair++) {
            accumulate(places[source.counted.get(pair, 0)], source.counted.get(pair, 1));
        }
        pool.leader().spend(places.length + source.counted.size());
        return 0;
    }

    @Override
    public int keyCount() {
        return groups.size() + counted.size();
    }

    @Override
    public void clear(SetScratch scratch) {
        memory.charge(-(long) Accumulator.BYTES * accumulators.size());
        accumulators.clear();
        groups.reset();
        counted.reset();
    }

    @Override
    public void release(SetScratch scratch) {
        clear(scratch);
        groups.clear();
        counted.clear();
    }

    private int firstAccumulator(int group) {
        int first = group * aggregates.length;
        if (first == accumulators.size()) {
            memory.charge((long) Accumulator.BYTES * aggregates.length);
            for (Aggregate aggregate : aggregates) {
                accumulators.add(new Accumulator(aggregate));
            }
        }
        return first;
    }

    private void accumulate(int number, int id) {
        Accumulator accumulator = accumulators.get(number);
        meeting[0] = number;
        meeting[1] = id;
        try {
            if (!accumulator.countsDistinct() || counted.add(meeting, PAIR)) {
                accumulator.add(id, coding);
            }
        } catch (InputException error) {
            throw error.at(rule.origin().span());
        }
    }
}
