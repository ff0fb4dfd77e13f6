package dev.hornbeam.sql.statement;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.bind.BindingContext;
import dev.hornbeam.sql.parse.SyntaxTree;
import dev.hornbeam.sql.plan.StatementPlan;
import dev.hornbeam.sql.run.Execution;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Snapshot;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** What storage cannot see to in a new row: the spelling of values that it holds as text, and CHECK constraints. */
public final class RowChecks {
    private RowChecks() {}

    /** Throws at once if a constraint is not a valid condition on the table's columns. */
    public static UnaryOperator<List<Value>> of(TableDefinition table, StoredRules rules, Snapshot snapshot) {
        Consumer<List<Value>> checks = table.constraints(Constraint.Check.class).stream()
                .map(check -> of(check, table, rules, snapshot))
                .reduce(row -> {}, Consumer::andThen);
        int[] opaque = IntStream.range(0, table.columns().size())
                .filter(i -> table.columns().get(i).type().isOpaque())
                .toArray();
        return row -> {
            for (int position : opaque) {
                row.set(
                        position,
                        respelt(
                                row.get(position),
                                DataType.of(table.columns().get(position).type())));
            }
            checks.accept(row);
            return row;
        };
    }

    private static Value respelt(Value text, DataType type) {
        return text.isNull()
                ? text
                : Datums.toValue(
                        Casts.find(DataType.TEXT, type, Dialect.POSTGRESQL)
                                .orElseThrow()
                                .apply(text.toString()),
                        type);
    }

    private static Consumer<List<Value>> of(
            Constraint.Check check, TableDefinition table, StoredRules rules, Snapshot snapshot) {
        List<SqlToken> condition =
                Tokens.stored("a check of " + table.name(), check.sql()).rest();
        StatementPlan plan = SqlQuery.withinLimits(() -> new StatementPlan(
                BindingContext.bindCheck(SyntaxTree.parse(condition, Dialect.HORNBEAM), table, rules),
                rules,
                snapshot,
                new Budget(Limits.standard())));
        Limits limits = Limits.standard();
        SessionContext nobody = SessionContext.none(false);
        return row -> {
            Execution execution = new Execution(snapshot, rules, nobody, null, new Budget(limits));
            SqlRows holds = new SqlRows(plan, execution, plan.begin(execution, row), 0);
            if (holds.next() && holds.get(0).equals(new Value.Bool(false))) {
                throw new InputException(
                                Code.CHECK_VIOLATION,
                                "a row of " + table.name() + " fails the check " + check.name() + ": " + check.sql(),
                                "change the values")
                        .breaching(new InputException.Breach(table.name(), "", check.name(), ""));
            }
        };
    }
}
