package dev.hornbeam.engine;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.value.Value;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Answers many small questions about a program's relations. Those of one form share an evaluation, and so what it has
 * found. Once the goals have cost as much as a whole relation does, that takes their place.
 */
public final class Lookups {
    private final CheckedProgram program;
    private final Facts facts;
    private final Budget budget;
    private final Map<Adorned, Caller> callers = new HashMap<>();

    public Lookups(CheckedProgram program, Facts facts, Budget budget) {
        this.program = program;
        this.facts = facts;
        this.budget = budget;
    }

    /** At most {@code limit} rows that have the pattern's values. A Java null there matches anything. */
    public List<List<Value>> rows(Predicate predicate, List<@Nullable Value> pattern, int limit) {
        Adorned call = new Adorned(predicate, binding(pattern));
        // An evaluation that throws is in no state to go on, so it is put back only afterwards.
        Caller caller = callers.remove(call);
        caller = caller != null
                ? caller
                : new Caller(
                        Planner.forCalls(program, predicate, call.binding(), Statistics.of(facts, budget)),
                        call.binding());
        List<List<Value>> rows = caller.rows(pattern, call.binding().isAllBound() ? 1 : limit);
        callers.put(call, caller);
        return rows;
    }

    public static Binding binding(List<@Nullable Value> pattern) {
        StringBuilder letters = new StringBuilder();
        pattern.forEach(value -> letters.append(value == null ? 'f' : 'b'));
        return new Binding(letters.toString());
    }

    private final class Caller {
        private final Attempts attempts;
        private final int[] askedColumns;
        private WeakReference<Evaluation> prepared = new WeakReference<>(null);

        Caller(Plan plan, Binding asked) {
            attempts = new Attempts(plan, Attempts.opening(facts), false, budget, new Work(budget));
            askedColumns = asked.boundPositions();
        }

        List<List<Value>> rows(List<@Nullable Value> pattern, int limit) {
            return attempts.run(evaluation -> read(evaluation, pattern, limit));
        }

        private Cursor open(Evaluation evaluation, int[] ids) {
            if (!evaluation.equals(prepared.get())) {
                evaluation.prepare(false);
                prepared = new WeakReference<>(evaluation);
            }
            Adorned served = evaluation.plan.answer();
            return served.isWhole()
                    ? scan(evaluation.rows(served).index(askedColumns, TupleSet.firstSlots(served.arity())), ids)
                    : evaluation
                            .solver(served)
                            .solve(
                                    served,
                                    Arrays.stream(served.binding().boundPositions())
                                            .map(column -> ids[column])
                                            .toArray());
        }

        private List<List<Value>> read(Evaluation evaluation, List<@Nullable Value> pattern, int limit) {
            Coding coding = evaluation.coding();
            int[] ids = pattern.stream()
                    .mapToInt(value -> value == null ? Ids.NONE : coding.encode(value))
                    .toArray();
            Cursor cursor = open(evaluation, ids);
            List<List<Value>> rows = new ArrayList<>();
            for (int[] row = ids.clone(); rows.size() < limit && cursor.next(row); ) {
                budget.spend(row.length + 1);
                if (IntStream.range(0, ids.length).allMatch(i -> ids[i] == Ids.NONE || ids[i] == row[i])) {
                    rows.add(Arrays.stream(row).mapToObj(coding::decode).toList());
                }
            }
            return rows;
        }

        private Cursor scan(Index whole, int[] ids) {
            Slice slice = new Slice();
            int group = whole.find(ids, askedColumns);
            if (group != Index.NO_GROUP) {
                whole.open(group, slice);
            }
            return row -> {
                if (slice.from() == slice.to()) {
                    return false;
                }
                Arrays.setAll(row, column -> slice.columns()[column][slice.from()]);
                slice.show(slice.columns(), slice.from() + 1, slice.to());
                return true;
            };
        }
    }
}
