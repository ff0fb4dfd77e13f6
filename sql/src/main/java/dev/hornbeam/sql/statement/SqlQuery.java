package dev.hornbeam.sql.statement;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.algebra.BoundStatement;
import dev.hornbeam.sql.bind.BindingContext;
import dev.hornbeam.sql.catalog.SearchPath;
import dev.hornbeam.sql.parse.SyntaxTree;
import dev.hornbeam.sql.plan.StatementPlan;
import dev.hornbeam.sql.run.Execution;
import dev.hornbeam.sql.run.StatementFrame;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A query or a write with its parameters, on one snapshot. Its plan is kept for as long as the structure stays the same. */
public final class SqlQuery {
    private static final int LONGEST_KEPT = 1 << 16;

    private record PlanKey(String sql, List<DataType> parameters, Dialect dialect, SearchPath path) {}

    private record Inferred(List<DataType> types) {}

    private static final class Kept {
        volatile @Nullable StatementPlan plan;
    }

    private final Tokens written;
    private final StatementPlan plan;
    private final List<Value> parameters;
    private final StoredRules rules;
    private final SessionContext session;
    private final Snapshot snapshot;
    private final Budget budget;

    private final Dialect dialect;

    public SqlQuery(
            Tokens tokens,
            Parameters parameters,
            SessionContext session,
            StoredRules rules,
            Snapshot snapshot,
            Budget budget) {
        this(tokens, session.dialect, parameters, session, rules, snapshot, budget);
    }

    /** For a stored text, which may be in another dialect than the session's. */
    SqlQuery(
            Tokens tokens,
            Dialect dialect,
            Parameters parameters,
            SessionContext session,
            StoredRules rules,
            Snapshot snapshot,
            Budget budget) {
        this.dialect = dialect;
        this.written = tokens;
        this.session = session;
        this.rules = rules;
        this.snapshot = snapshot;
        this.budget = budget;
        QueryPattern pattern =
                parameters.values().isEmpty() ? QueryPattern.of(tokens).orElse(null) : null;
        StatementPlan shared = null;
        try {
            shared = pattern == null ? null : planOf(pattern.tokens(), pattern.parameters());
        } catch (InputException needsItsConstants) {
            // GROUP BY may repeat an expression that has one. Any other error is better told of the statement as
            // written.
        }
        this.plan = shared != null ? shared : planOf(tokens, parameters);
        this.parameters = (shared != null && pattern != null ? pattern.parameters() : parameters).values();
    }

    private StatementPlan planOf(Tokens tokens, Parameters given) {
        PlanKey key = new PlanKey(tokens.sql(), given.types(), dialect, session.searchPath());
        Kept kept = key.sql().length() > LONGEST_KEPT ? new Kept() : rules.plan(key, Kept.class, Kept::new);
        StatementPlan known = kept.plan;
        if (known == null || known.isStale(snapshot)) {
            known = paidFor(tokens, budget, () -> new StatementPlan(bind(tokens, key, rules), rules, snapshot, budget));
            kept.plan = known;
        }
        return known;
    }

    private StatementFrame begin(Execution execution) {
        try {
            return plan.begin(execution, parameters);
        } catch (InputException badValue) {
            // If a constant is at fault, binding it where it stands gives the error a place.
            if (written.parameterCount() == 0) {
                planOf(written, Parameters.NONE);
            }
            throw badValue;
        }
    }

    private static BoundStatement bind(Tokens tokens, PlanKey key, StoredRules rules) {
        return BindingContext.bind(
                SyntaxTree.parse(tokens.rest(), key.dialect()), key.parameters(), rules, key.dialect(), key.path());
    }

    /** Gives each parameter that has no type the one that its place asks for, if it does. */
    public static List<DataType> infer(
            Tokens tokens, List<DataType> declared, SessionContext session, StoredRules rules, Budget budget) {
        if (!declared.contains(DataType.UNKNOWN)) {
            return declared;
        }
        PlanKey key = new PlanKey(tokens.sql(), declared, session.dialect, session.searchPath());
        Supplier<Inferred> inferred = () -> new Inferred(
                paidFor(tokens, budget, () -> bind(tokens, key, rules)).uses());
        return (key.sql().length() > LONGEST_KEPT
                        ? inferred.get()
                        : rules.plan(List.of(Inferred.class, key), Inferred.class, inferred))
                .types();
    }

    /** Parses, binds or plans the tokens, while the budget pays for what that takes. */
    static <T> T paidFor(Tokens tokens, Budget budget, Supplier<T> work) {
        long bytes = tokens.bytesToPlan();
        try {
            budget.charge(bytes);
            return withinLimits(work);
        } finally {
            budget.charge(-bytes);
        }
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
        return (written.parameterCount() == 0 ? planOf(written, Parameters.NONE) : plan).explain(snapshot, budget);
    }

    public List<String> labels() {
        return plan.statement().labels();
    }

    public Heading heading() {
        return plan.heading();
    }

    public SqlRows read() {
        Execution execution = new Execution(snapshot, rules, session, null, budget);
        return new SqlRows(plan, execution, withinLimits(() -> begin(execution)), 0);
    }

    /** Carries out the statement's writes. The rows may still draw from sequences, so they must be read before the commit. */
    SqlRows write(Transaction transaction) {
        Execution execution = new Execution(snapshot, rules, session, transaction, budget);
        try {
            return withinLimits(() -> {
                StatementFrame frame = begin(execution);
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
