package dev.hornbeam.sql.statement;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.algebra.BoundStatement;
import dev.hornbeam.sql.bind.Binding;
import dev.hornbeam.sql.parse.SyntaxTree;
import dev.hornbeam.sql.plan.StatementPlan;
import dev.hornbeam.sql.run.Execution;
import dev.hornbeam.sql.run.Frame;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A query or a write with its parameters, on one snapshot. Its plan is kept for as long as the structure stays the same. */
public final class SqlQuery {
    private static final int LONGEST_KEPT = 1 << 16;

    private record PlanKey(String sql, List<DataType> parameters, Dialect dialect) {}

    private static final class Kept {
        volatile @Nullable StatementPlan plan;
    }

    private final StatementPlan plan;
    private final List<Value> parameters;
    private final StoredRules rules;
    private final Snapshot snapshot;
    private final Budget budget;

    public SqlQuery(
            Tokens tokens,
            List<Value> parameters,
            Dialect dialect,
            StoredRules rules,
            Snapshot snapshot,
            Budget budget) {
        PlanKey key = new PlanKey(
                tokens.sql(), parameters.stream().map(Datums::typeOf).toList(), dialect);
        Kept kept = key.sql().length() > LONGEST_KEPT ? new Kept() : rules.plan(key, Kept.class, Kept::new);
        StatementPlan known = kept.plan;
        if (known == null || known.isStale(snapshot)) {
            known = withinLimits(() -> new StatementPlan(
                    Binding.bind(SyntaxTree.parse(tokens.rest()), key.parameters(), rules, dialect),
                    rules,
                    snapshot,
                    budget));
            kept.plan = known;
        }
        this.plan = known;
        this.parameters = parameters;
        this.rules = rules;
        this.snapshot = snapshot;
        this.budget = budget;
    }

    /** Names the limit where the stack or the heap gives out. */
    static <T> T withinLimits(Supplier<T> work) {
        try {
            return work.get();
        } catch (StackOverflowError | OutOfMemoryError exhausted) {
            throw explain(exhausted);
        }
    }

    static LimitException explain(VirtualMachineError exhausted) {
        return exhausted instanceof OutOfMemoryError
                ? Budget.outOfMemory()
                : new LimitException(
                        Code.INPUT_LIMIT,
                        null,
                        "this statement is too deeply nested to plan",
                        "split it up, or put long lists of values in a table");
    }

    public String explain() {
        return plan.explain(snapshot, budget);
    }

    public List<String> labels() {
        return plan.statement().labels();
    }

    public List<SqlType> types() {
        return plan.statement().resultColumns().stream()
                .map(column -> column.type().stored())
                .toList();
    }

    public SqlRows read() {
        Execution execution = new Execution(snapshot, rules.facts(snapshot), null, budget);
        return new SqlRows(plan, execution, withinLimits(() -> plan.begin(execution, parameters)), 0);
    }

    /** Carries out the statement's writes. The rows may still draw from sequences, so they must be read before the commit. */
    SqlRows write(Transaction transaction) {
        Execution execution = new Execution(snapshot, rules.facts(snapshot), transaction, budget);
        try {
            return withinLimits(() -> {
                Frame frame = plan.begin(execution, parameters);
                return new SqlRows(plan, execution, frame, plan.write(frame));
            });
        } catch (RuntimeException failure) {
            execution.close();
            throw failure;
        }
    }

    BoundStatement statement() {
        return plan.statement();
    }
}
