package dev.hornbeam.sql.run;

import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.RowStream;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.type.Datums;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Asks the Datalog engine for a relation: a derived one, or a recursion that has been turned into rules. */
public final class RuleScan implements Operator {
    /** A table that exists for one run, and is filled by an operator. */
    public record Input(Operator rows, List<Expr.Variable> columns) {}

    private final RuleGoal goal;
    private final List<KeyValues> keys;
    private final Map<String, Input> inputs;
    private final List<Expr.Variable> columns;
    private final int[] needed;

    private static final class Running {
        @Nullable
        RowStream answers;
    }

    public RuleScan(
            RuleGoal goal,
            List<KeyValues> keys,
            Map<String, Input> inputs,
            List<Expr.Variable> columns,
            BitSet needed) {
        this.goal = goal;
        this.keys = keys;
        this.inputs = inputs;
        this.columns = columns;
        this.needed = IntStream.range(0, columns.size())
                .filter(i -> needed.get(columns.get(i).slot()))
                .toArray();
    }

    @Override
    public SlotCursor open(StatementFrame frame) {
        Execution execution = frame.execution();
        Running last = execution.stateOf(this, Running::new);
        if (last.answers != null) {
            execution.finished(last.answers);
        }
        Budget holding = execution.holdingOf(this);
        List<List<List<Value>>> wanted = keys.stream()
                .map(each -> goal.possible(each.columns(), each.rows(frame)))
                .toList();
        if (wanted.contains(List.<List<Value>>of())) {
            return SlotCursor.EMPTY;
        }
        Plan plan = goal.plan(
                IntStream.range(0, keys.size())
                        .mapToObj(i -> RuleGoal.KeyTable.of(
                                keys.get(i).columns(), wanted.get(i).size()))
                        .toList(),
                execution.snapshot,
                holding);
        StatementFrame own = frame.copy();
        RowStream answers = Answers.of(plan, (names, unused) -> tables(names, wanted, own, holding), holding);
        last.answers = answers;
        execution.started(answers);
        int[] positions = goal.positionsIn(answers.columns());
        return new SlotCursor() {
            @Override
            public boolean next() {
                if (!answers.next()) {
                    finish();
                    return false;
                }
                for (int i : needed) {
                    frame.slots[columns.get(i).slot()] = Datums.fromValue(
                            answers.get(positions[i]), columns.get(i).type());
                }
                return true;
            }

            @Override
            public long count() {
                long count = answers.count();
                finish();
                return count;
            }

            private void finish() {
                execution.finished(answers);
                holding.release();
            }
        };
    }

    private Facts.Tables tables(
            Set<String> names, List<List<List<Value>>> wanted, StatementFrame frame, Budget holding) {
        Set<String> stored = new HashSet<>(names);
        stored.removeIf(name -> inputs.containsKey(name) || name.startsWith(RuleGoal.KEYS_TABLE));
        Facts.Tables opened = frame.execution().facts.open(stored, holding);
        Map<String, Rows> all = new HashMap<>(opened.byName());
        for (int i = 0; i < wanted.size(); i++) {
            TableBuilder table = new TableBuilder(keys.get(i).columns().size(), holding);
            wanted.get(i).forEach(row -> table.add(row, opened.coding()));
            all.put(RuleGoal.KEYS_TABLE + i, table.build());
        }
        inputs.forEach((name, input) -> {
            if (names.contains(name)) {
                TableBuilder table = new TableBuilder(input.columns().size(), holding);
                for (SlotCursor rows = input.rows().open(frame); rows.next(); ) {
                    table.add(
                            input.columns().stream()
                                    .map(column -> Datums.toValue(frame.slots[column.slot()], column.type())
                                            .canonical())
                                    .toList(),
                            opened.coding());
                }
                all.put(name, table.build());
            }
        });
        return new Facts.Tables(all, opened.coding());
    }
}
