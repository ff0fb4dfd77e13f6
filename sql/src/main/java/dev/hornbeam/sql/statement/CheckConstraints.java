package dev.hornbeam.sql.statement;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.bind.Binding;
import dev.hornbeam.sql.parse.SyntaxTree;
import dev.hornbeam.sql.plan.StatementPlan;
import dev.hornbeam.sql.run.Execution;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Snapshot;
import java.util.List;
import java.util.function.Consumer;

/** Evaluates a table's CHECK constraints on a row. */
public final class CheckConstraints {
    private CheckConstraints() {}

    /** Throws at once if a constraint is not a valid condition on the table's columns. */
    public static Consumer<List<Value>> of(TableDefinition table, StoredRules rules, Snapshot snapshot) {
        return table.constraints(Constraint.Check.class).stream()
                .map(check -> of(check, table, rules, snapshot))
                .reduce(row -> {}, Consumer::andThen);
    }

    private static Consumer<List<Value>> of(
            Constraint.Check check, TableDefinition table, StoredRules rules, Snapshot snapshot) {
        List<SqlToken> condition =
                Tokens.stored("a check of " + table.name(), check.sql()).rest();
        StatementPlan plan = SqlQuery.withinLimits(() -> new StatementPlan(
                Binding.bindCheck(SyntaxTree.parse(condition), table, rules),
                rules,
                snapshot,
                new Budget(Limits.standard())));
        Limits limits = Limits.standard();
        return row -> {
            Execution execution = new Execution(snapshot, snapshot, null, new Budget(limits));
            SqlRows holds = new SqlRows(plan, execution, plan.begin(execution, row), 0);
            if (holds.next() && holds.get(0).equals(new Value.Bool(false))) {
                throw new InputException(
                        Code.CHECK_VIOLATION,
                        "a row of " + table.name() + " fails the check " + check.name() + ": " + check.sql(),
                        "change the values");
            }
        };
    }
}
