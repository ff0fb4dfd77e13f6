package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.CalledRule;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Evaluates a predicate that groups the rows of another, for all groups at once or for those that a call names. */
public final class Aggregation implements Solver {
    private final Map<Predicate, Grouping> groupings = new HashMap<>();

    public Aggregation(Program group, Context context) {
        group.rules().forEach(rule -> groupings.put(rule.predicate(), new Grouping(rule, context)));
    }

    @Override
    public Cursor solve(Adorned predicate, int[] key) {
        return requireNonNull(groupings.get(predicate)).solve(key);
    }

    private static final class Grouping extends BodyCompiler {
        private final int[] positions;
        private final Aggregate[] aggregates;
        private final int[] headSlots;
        private final int[] groupPositions;
        private final int[] groupSlots;
        private final TupleSet groups;
        private final List<Accumulator> accumulators = new ArrayList<>();

        /** For count_distinct: the accumulators and values that have met. */
        private final TupleSet counted;

        private final int[] meeting = new int[2];
        private final int[] meetingSlots = {0, 1};
        private final CallRanges calls;
        private final CalledRule body;

        Grouping(Rule rule, Context context) {
            super(rule, context);
            positions = rule.aggregates().keySet().stream()
                    .mapToInt(Integer::intValue)
                    .toArray();
            aggregates = rule.aggregates().values().toArray(Aggregate[]::new);
            headSlots = frame.slots(rule.head().arguments());
            groupPositions = IntStream.range(0, headSlots.length)
                    .filter(position -> !rule.aggregates().containsKey(position))
                    .toArray();
            groupSlots = Arrays.stream(groupPositions)
                    .map(position -> headSlots[position])
                    .toArray();
            groups = new TupleSet(groupSlots.length, context.budget());
            counted = new TupleSet(2, context.budget());
            calls = new CallRanges((Adorned) rule.predicate(), context.budget());
            body = new CalledRule(this, rule.body());
        }

        /** Every variable counts, since each distinct binding is one row to aggregate. */
        @Override
        protected Set<Variable> outputs() {
            return Set.copyOf(rule.occurrences());
        }

        @Override
        protected Step solution() {
            return values -> {
                int first = firstAccumulator(values);
                for (int i = 0; i < aggregates.length; i++) {
                    meeting[0] = first + i;
                    meeting[1] = values[headSlots[positions[i]]];
                    if (aggregates[i] != Aggregate.COUNT_DISTINCT || counted.add(meeting, meetingSlots)) {
                        accumulators.get(first + i).add(meeting[1], context.coding());
                    }
                }
            };
        }

        private int firstAccumulator(int[] values) {
            int first = groups.intern(values, groupSlots) * aggregates.length;
            if (first == accumulators.size()) {
                context.budget().charge((long) Accumulator.BYTES * aggregates.length);
                context.work().yieldOf(rule).rows++;
                Arrays.stream(aggregates).map(Accumulator::new).forEach(accumulators::add);
            }
            return first;
        }

        Cursor solve(int[] key) {
            return calls.open(key, groups, () -> placingErrors(() -> compute(key)), (group, row) -> {
                for (int i = 0; i < groupPositions.length; i++) {
                    row[groupPositions[i]] = groups.get(group, i);
                }
                placingErrors(() -> {
                    for (int i = 0; i < aggregates.length; i++) {
                        row[positions[i]] =
                                accumulators.get(group * aggregates.length + i).result(context.coding());
                    }
                });
                return true;
            });
        }

        private void compute(int[] key) {
            boolean ungrouped = Arrays.stream(groupPositions)
                    .allMatch(position -> rule.head().argument(position) instanceof Constant);
            if (body.run(key, 0) && ungrouped && Arrays.stream(aggregates).allMatch(Aggregate::startsAtZero)) {
                firstAccumulator(frame.values());
            }
        }

        private void placingErrors(Runnable work) {
            try {
                work.run();
            } catch (InputException error) {
                throw error.at(rule.origin().span());
            }
        }
    }
}
