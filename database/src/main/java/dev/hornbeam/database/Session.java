package dev.hornbeam.database;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.database.query.World;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.Definitions;
import dev.hornbeam.sql.statement.SqlQuery;
import dev.hornbeam.sql.statement.SqlRows;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.statement.TemporaryTables;
import dev.hornbeam.sql.statement.Writes;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Transaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One user's run of statements, with the transaction that they share. One thread uses it at a time. */
public final class Session implements AutoCloseable {
    private static final AtomicLong LAST_ID = new AtomicLong();

    private final Database database;
    private final boolean mayWrite;
    private final Dialect dialect;
    private String id = Long.toString(LAST_ID.incrementAndGet());
    private boolean readOnly;
    private boolean autoCommit = true;
    private Transaction.Mode isolation = Transaction.Mode.READ_COMMITTED;
    private @Nullable Transaction transaction;

    public Session(Database database, boolean mayWrite) {
        this(database, mayWrite, Dialect.HORNBEAM);
    }

    public Session(Database database, boolean mayWrite, Dialect dialect) {
        this.dialect = dialect;
        this.database = database;
        this.mayWrite = mayWrite;
    }

    /** Runs a statement that has no session around it. */
    public static Result runAlone(
            Database database, boolean mayWrite, SqlStatement statement, List<Value> parameters, Budget budget) {
        if (statement.kind().compareTo(SqlStatement.Kind.BEGIN) >= 0) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    "here each statement is a transaction of its own",
                    "use JDBC, or put the statements in a script for hornbeam load");
        }
        try (Session session = new Session(database, mayWrite)) {
            session.id = TemporaryTables.NOBODY;
            return session.execute(statement, parameters, budget);
        }
    }

    public boolean isAutoCommit() {
        return autoCommit;
    }

    /** As JDBC says, switching it on commits. */
    public void setAutoCommit(boolean on, Budget budget) {
        boolean commits = on && !autoCommit;
        autoCommit = on;
        if (commits) {
            commit(budget);
        }
    }

    public boolean isReadOnly() {
        return readOnly || !mayWrite;
    }

    public void setReadOnly(boolean on) {
        readOnly = on;
    }

    public Transaction.Mode isolation() {
        return isolation;
    }

    /** Takes effect with the next transaction. */
    public void setIsolation(Transaction.Mode mode) {
        isolation = mode;
    }

    public Result execute(SqlStatement statement, List<Value> parameters, Budget budget) {
        switch (statement.kind()) {
            case WRITE -> {
                Writes done =
                        write(List.of(statement), List.of(parameters), budget).get(0);
                return done.returned()
                        .map(returned -> new Result(returned.rows(), budget).withSqlTypes(returned.types()))
                        .orElseGet(() -> Result.ofCount(done.count(), budget));
            }
            case BEGIN -> begin(statement.isolation(), budget);
            case COMMIT -> commit(budget);
            case ROLLBACK -> rollback();
            case SAVEPOINT -> begun(budget).savepoint(statement.savepoint());
            case RELEASE -> begun(budget).release(statement.savepoint());
            case ROLLBACK_TO -> begun(budget).rollbackTo(statement.savepoint());
            default -> {
                requireParameters(statement, parameters);
                return database.stream(
                        lease(budget), (snapshot, program) -> read(statement, parameters, snapshot, program, budget));
            }
        }
        return Result.ofCount(0, budget);
    }

    /** Runs writes, each with its own parameters, so that all take effect or none does. Returns their counts. */
    public long[] executeAll(List<SqlStatement> statements, List<List<Value>> parameters, Budget budget) {
        return write(statements, parameters, budget).stream()
                .mapToLong(Writes::count)
                .toArray();
    }

    private List<Writes> write(List<SqlStatement> statements, List<List<Value>> parameters, Budget budget) {
        if (isReadOnly()) {
            throw new InputException(
                    Code.FORBIDDEN,
                    "this connection may only read",
                    mayWrite ? "call setReadOnly(false) first" : "use a token that may write");
        }
        Function<Transaction, List<Writes>> work = writer -> IntStream.range(0, statements.size())
                .mapToObj(i -> {
                    budget.spend(1);
                    if (statements.get(i).kind() != SqlStatement.Kind.WRITE) {
                        throw new InputException(
                                Code.NOT_SUPPORTED,
                                "a batch can hold only statements that write",
                                "run statement " + (i + 1) + " by itself");
                    }
                    requireParameters(statements.get(i), parameters.get(i));
                    Writes writes = new Writes(database, writer, parameters.get(i), dialect, id, budget);
                    writes.run(statements.get(i).tokens(), Definitions.Style.OWN);
                    return writes;
                })
                .toList();
        if (autoCommit && transaction == null) {
            return database.write(budget, work);
        }
        Transaction shared = open(budget);
        return shared.statement(() -> work.apply(shared));
    }

    public boolean isInTransaction() {
        return transaction != null;
    }

    /** A lease on what the next statement would see, for describing it. */
    public Lease leaseWithoutBeginning() {
        return transaction == null ? database.store().lease() : transaction.statement(transaction::lease);
    }

    private Lease lease(Budget budget) {
        if (autoCommit && transaction == null) {
            return database.store().lease();
        }
        Transaction shared = open(budget);
        return shared.statement(shared::lease);
    }

    public void commit(Budget budget) {
        Transaction ending = transaction;
        transaction = null;
        if (ending != null) {
            ending.commit(budget);
        }
    }

    public void rollback() {
        if (transaction != null) {
            transaction.close();
            transaction = null;
        }
    }

    @Override
    public void close() {
        rollback();
        if (!id.equals(TemporaryTables.NOBODY)) {
            database.dropTemporaryTables(id::equals);
        }
    }

    private Transaction open(Budget budget) {
        if (transaction == null) {
            transaction = database.begin(isolation, budget);
        }
        return transaction;
    }

    private void begin(Optional<Transaction.Mode> level, Budget budget) {
        if (transaction == null) {
            transaction = database.begin(level.orElse(isolation), budget);
        } else if (level.isPresent()) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "the transaction has begun, so its isolation is fixed",
                    "commit or roll back first");
        }
    }

    private Transaction begun(Budget budget) {
        if (autoCommit && transaction == null) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "a savepoint needs a transaction",
                    "write BEGIN first, or switch auto-commit off");
        }
        return open(budget);
    }

    private Result read(
            SqlStatement statement, List<Value> parameters, Snapshot snapshot, StoredProgram program, Budget budget) {
        if (statement.kind() == SqlStatement.Kind.GOAL) {
            Map<String, Value> named = new HashMap<>();
            statement.goalParameters().forEach(name -> named.put(name, parameters.get(named.size())));
            return Goals.answer(program, snapshot, statement.source(), List.of(), new QueryOptions(named), budget);
        }
        Tokens tokens = statement.tokens();
        if (!tokens.accept("explain")) {
            SqlRows rows = new SqlQuery(tokens, parameters, dialect, program, snapshot, budget).read();
            return new Result(rows, budget).withSqlTypes(rows.types());
        }
        tokens.accept("plan", "for");
        if (tokens.peek(0).is("?") && tokens.peek(1).is("-")) {
            World world = program.on(snapshot, budget);
            SqlStatement goal = SqlStatement.parse(new Source(
                    statement.source().name(),
                    statement.source().text().substring(tokens.place().start())));
            return Result.ofText(
                    "plan",
                    world.explain(world.plan(Goals.parse(goal.source(), List.of()), QueryOptions.DEFAULT)),
                    budget);
        }
        // A plan can be shown without values for its parameters.
        List<Value> padded = Stream.concat(parameters.stream(), Stream.generate(() -> Value.NULL))
                .limit(statement.parameterCount())
                .toList();
        return Result.ofText(
                "plan", new SqlQuery(tokens, padded, dialect, program, snapshot, budget).explain(), budget);
    }

    private static void requireParameters(SqlStatement statement, List<Value> parameters) {
        if (parameters.size() != statement.parameterCount() && statement.kind() != SqlStatement.Kind.EXPLAIN) {
            throw new InputException(
                    Code.MISSING_PARAMETER,
                    "the statement has " + statement.parameterCount() + " parameters, but " + parameters.size()
                            + " values were given",
                    "give one value for each, in order");
        }
    }
}
