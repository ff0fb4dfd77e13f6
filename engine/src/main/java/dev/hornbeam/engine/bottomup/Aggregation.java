package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.BodyLayout;
import dev.hornbeam.engine.join.CalledRule;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Evaluates a predicate that groups the rows of another, for the groups that each call names. */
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
        private final GroupTotals totals;
        private final CallRanges calls;
        private final CalledRule body;

        Grouping(Rule rule, Context context) {
            // Every variable counts, since each distinct binding is one row to aggregate.
            super(BodyLayout.called(rule, rule.body(), Set.copyOf(rule.occurrences())), context);
            totals = new GroupTotals(rule, context.coding(), context.budget());
            calls = new CallRanges((Adorned) rule.predicate(), context.budget());
            body = new CalledRule(this);
        }

        @Override
        protected Step solution() {
            int[] slots = frame.slots(rule.head().arguments());
            int[] head = new int[slots.length];
            return solution -> {
                for (int position = 0; position < head.length; position++) {
                    head[position] = solution[slots[position]];
                }
                totals.add(head);
            };
        }

        Cursor solve(int[] key) {
            return calls.open(key, totals.groups(), () -> compute(key), (group, row) -> {
                totals.read(group, row);
                return true;
            });
        }

        private void compute(int[] key) {
            int before = totals.groups().size();
            if (body.run(key, 0)) {
                totals.addEmptyGroup();
            }
            context.work().yieldOf(rule).add(totals.groups().size() - before);
        }
    }
}
