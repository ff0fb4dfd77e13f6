package dev.hornbeam.sql.run;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.sql.algebra.AggregateCall;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.type.Datums;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** GROUP BY. It fills the slots of the keys, the aggregates and the set's number, in that order. */
public record Grouper(
        Operator input,
        List<Evaluator> keys,
        List<Set<Integer>> sets,
        List<AggregateCall> calls,
        List<Evaluator[]> arguments,
        List<Expr.Variable> into)
        implements Operator {
    private static final int BYTES_PER_TALLY = 96;

    private static final class Group {
        final @Nullable Object[] key;
        final Tally[] tallies;

        Group(@Nullable Object[] key, List<AggregateCall> calls, Budget holding) {
            holding.charge(2 * Datums.bytes(key) + (long) BYTES_PER_TALLY * calls.size());
            this.key = key;
            this.tallies = new Tally[calls.size()];
            Arrays.setAll(tallies, i -> new Tally(calls.get(i), holding));
        }
    }

    @Override
    public SlotCursor open(StatementFrame frame) {
        if (keys.isEmpty()
                && sets.size() == 1
                && calls.size() == 1
                && calls.get(0).expressions().equals(List.of(Exprs.TRUE))) {
            // Only count(*) has no argument, and rules can count their answers without spelling them out.
            return frame.replay(
                    Collections.<@Nullable Object[]>singleton(
                                    new Object[] {input.open(frame).count(), 0L})
                            .iterator(),
                    Slots.of(into));
        }
        List<Map<Object, Group>> groups = gather(frame);
        Iterator<Integer> numbers = IntStream.range(0, sets.size()).iterator();
        return SlotCursor.chain(() -> {
            if (!numbers.hasNext()) {
                return null;
            }
            int set = numbers.next();
            return frame.replay(
                    groups.get(set).values().stream()
                            .<@Nullable Object[]>map(group -> row(group, set))
                            .iterator(),
                    Slots.of(into));
        });
    }

    private List<Map<Object, Group>> gather(StatementFrame frame) {
        Budget holding = frame.execution().holdingOf(this);
        List<Map<Object, Group>> groups = new ArrayList<>();
        for (Set<Integer> set : sets) {
            groups.add(new LinkedHashMap<>());
            if (set.isEmpty()) {
                @Nullable Object[] nulls = new Object[keys.size()];
                groups.get(groups.size() - 1).put(Datums.keyOfAll(nulls), new Group(nulls, calls, holding));
            }
        }
        Evaluator[] allKeys = keys.toArray(Evaluator[]::new);
        @Nullable Object[][] inputs = new Object[calls.size()][];
        for (SlotCursor rows = input.open(frame); rows.next(); ) {
            @Nullable Object[] values = Evaluator.all(allKeys, frame);
            for (int i = 0; i < inputs.length; i++) {
                inputs[i] = Tally.inputs(arguments.get(i), frame);
            }
            for (int set = 0; set < sets.size(); set++) {
                @Nullable Object[] key = only(values, sets.get(set));
                Group group =
                        groups.get(set).computeIfAbsent(Datums.keyOfAll(key), unused -> new Group(key, calls, holding));
                for (int i = 0; i < inputs.length; i++) {
                    group.tallies[i].add(inputs[i]);
                }
            }
        }
        return groups;
    }

    private static @Nullable Object[] only(@Nullable Object[] values, Set<Integer> set) {
        if (set.size() == values.length) {
            return values;
        }
        @Nullable Object[] key = new Object[values.length];
        set.forEach(position -> key[position] = values[position]);
        return key;
    }

    private @Nullable Object[] row(Group group, long set) {
        @Nullable Object[] row = Arrays.copyOf(group.key, into.size());
        for (int i = 0; i < calls.size(); i++) {
            row[keys.size() + i] = group.tallies[i].result();
        }
        row[row.length - 1] = set;
        return row;
    }
}
