package dev.hornbeam.sql.statement;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.bind.BindingContext;
import dev.hornbeam.sql.catalog.StoredExpression;
import dev.hornbeam.sql.parse.SyntaxTree;
import dev.hornbeam.sql.plan.StatementPlan;
import dev.hornbeam.sql.run.Execution;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** What storage cannot see to in a new row: the spelling of values that it holds as text, and CHECK constraints. */
public final class RowChecks {
    private RowChecks() {}

    /** Throws at once if a constraint is not a valid condition on the table's columns. */
    public static Transaction.RowCheck of(
            TableDefinition table, StoredRules rules, Snapshot snapshot, Budget planning) {
        BiConsumer<List<Value>, Budget> checks = table.constraints(Constraint.Check.class).stream()
                .map(check -> of(check, table, rules, snapshot, planning))
                .reduce((row, budget) -> {}, BiConsumer::andThen);
        int[] opaque = IntStream.range(0, table.columns().size())
                .filter(i -> table.columns().get(i).type().isOpaque())
                .toArray();
        return (row, budget) -> {
            for (int position : opaque) {
                row.set(
                        position,
                        respelt(
                                row.get(position),
                                DataType.of(table.columns().get(position).type()),
                                budget));
            }
            checks.accept(row, budget);
            return row;
        };
    }

    private static Value respelt(Value text, DataType type, Budget budget) {
        if (text.isNull()) {
            return text;
        }
        long bytes = Datums.bytesToParse(text.toString(), type);
        budget.reserve(bytes);
        try {
            return Datums.toValue(
                    Casts.find(DataType.TEXT, type, Dialect.POSTGRESQL)
                            .orElseThrow()
                            .apply(text.toString()),
                    type);
        } finally {
            budget.charge(-bytes);
        }
    }

    private static BiConsumer<List<Value>, Budget> of(
            Constraint.Check check, TableDefinition table, StoredRules rules, Snapshot snapshot, Budget planning) {
        StoredExpression condition = StoredExpression.of(check);
        Tokens tokens = Tokens.stored("a check of " + table.name(), condition.sql());
        StatementPlan plan = SqlQuery.paidFor(
                tokens,
                planning,
                () -> new StatementPlan(
                        BindingContext.bindCheck(
                                SyntaxTree.parse(tokens.rest(), condition.dialect()),
                                condition.dialect(),
                                table,
                                rules),
                        rules,
                        snapshot,
                        planning));
        SessionContext nobody = SessionContext.none(false);
        return (row, budget) -> {
            try (Execution execution = new Execution(snapshot, rules, nobody, null, budget)) {
                SqlRows holds = new SqlRows(plan, execution, plan.begin(execution, row), 0);
                if (holds.next() && holds.get(0).equals(new Value.Bool(false))) {
                    throw new InputException(
                                    Code.CHECK_VIOLATION,
                                    "a row of " + table.name() + " fails the check " + check.name() + ": "
                                            + condition.sql(),
                                    "change the values")
                            .breaching(new InputException.Breach(table.name(), "", check.name(), ""));
                }
            }
        };
    }
}
