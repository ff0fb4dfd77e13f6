package dev.hornbeam.database;

import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.session.Setting;
import dev.hornbeam.sql.statement.Assignment;
import dev.hornbeam.sql.statement.Definitions;
import dev.hornbeam.sql.statement.Host;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.SqlQuery;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.statement.Writes;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Transaction;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One user's run of statements, with the transaction that they share. One thread uses it at a time. */
public final class Session implements AutoCloseable {
    private final Database database;
    private final SessionContext context;
    private boolean autoCommit = true;
    /** Whether there has been a BEGIN. The transaction itself opens with the first statement that reads or writes. */
    private boolean begun;

    /** Made by the last write that stood alone. */
    private long lastCommit = -1;

    private volatile @Nullable Transaction transaction;

    Session(Database database, SessionContext context) {
        this.database = database;
        this.context = context;
    }

    static Writes runWrite(
            Host host,
            Transaction transaction,
            SqlStatement statement,
            Parameters parameters,
            SessionContext context,
            Budget budget) {
        Reads.requireParameters(statement, parameters, context.dialect);
        Writes writes = new Writes(host, transaction, parameters, context, budget);
        writes.run(statement.tokens(), Definitions.Style.OWN);
        return writes;
    }

    public SessionContext context() {
        return context;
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

    /** Switches it off, which commits nothing. */
    public void suspendAutoCommit() {
        autoCommit = false;
    }

    public void rollBackToAutoCommit() {
        rollback();
        autoCommit = true;
    }

    public boolean isReadOnly() {
        return !context.mayWrite || context.variables.isOn(Setting.READ_ONLY);
    }

    public void setReadOnly(boolean on) {
        context.variables.setDefault(Setting.DEFAULT + Setting.READ_ONLY, String.valueOf(on));
    }

    public Transaction.Mode isolation() {
        String level = context.variables.get(Setting.ISOLATION);
        return level.startsWith("read")
                ? Transaction.Mode.READ_COMMITTED
                : level.startsWith("repeatable") ? Transaction.Mode.REPEATABLE_READ : Transaction.Mode.SERIALIZABLE;
    }

    /** Takes effect with the next transaction. */
    public void setIsolation(Transaction.Mode mode) {
        context.variables.setDefault(
                Setting.DEFAULT + Setting.ISOLATION, mode.name().replace('_', ' '));
    }

    /** What the session has set for each statement; zero for nothing. */
    public Duration timeout() {
        return context.variables.duration("statement_timeout");
    }

    public boolean isInTransaction() {
        return begun || transaction != null;
    }

    /** Whether it has settings, temporary tables or advisory locks, which a new session would lack. */
    public boolean differsFromNew() {
        return context.variables.hasAny() || context.hasTemporaryTables() || context.holdsLocks();
    }

    public boolean hasBegun() {
        return begun;
    }

    /** Whether others may be waiting for it. Its statements must then never queue behind theirs. Any thread may ask. */
    public boolean holdsLocks() {
        return locksOutWriters() || context.holdsLocks();
    }

    public boolean locksOutWriters() {
        Transaction open = transaction;
        return open != null && open.locksOutWriters();
    }

    public Result execute(SqlStatement statement, List<Value> parameters, Budget budget) {
        return execute(statement, Parameters.of(parameters), budget);
    }

    public Result execute(SqlStatement statement, Parameters parameters, Budget budget) {
        return execute(statement, parameters, DraftRules.NONE, budget);
    }

    /** The statement sees the draft where it reads rows. A definition does not, since it would outlast the draft. */
    public Result execute(SqlStatement statement, Parameters parameters, DraftRules draft, Budget budget) {
        budget.limitWaiting(
                statement.refusesToWait() ? Duration.ofNanos(1) : context.variables.duration("lock_timeout"));
        try {
            return run(statement, parameters, draft, budget).whenClosed(() -> endIfAlone(true));
        } catch (RuntimeException failure) {
            endIfAlone(false);
            throw failure;
        }
    }

    private Result run(SqlStatement statement, Parameters parameters, DraftRules draft, Budget budget) {
        switch (statement.kind()) {
            case WRITE -> {
                Writes done = executeAll(List.of(statement), List.of(parameters), draft, budget)
                        .get(0);
                return Result.of(done, budget).atCommit(lastCommit);
            }
            case SET, BEGIN -> {
                assign(
                        statement.assignments(),
                        transaction != null
                                || (begun
                                        && statement.kind() == SqlStatement.Kind.BEGIN
                                        && context.dialect == Dialect.HORNBEAM));
                begun |= statement.kind() == SqlStatement.Kind.BEGIN;
            }
            case LOCK -> lock(shared("LOCK", budget), budget);
            case COMMIT -> commit(budget);
            case ROLLBACK -> rollback();
            case SAVEPOINT -> {
                shared("a savepoint", budget).savepoint(statement.savepoint());
                context.variables.savepoint(statement.savepoint());
            }
            case RELEASE -> {
                shared("a savepoint", budget).release(statement.savepoint());
                context.variables.release(statement.savepoint());
            }
            case ROLLBACK_TO -> {
                shared("a savepoint", budget).rollbackTo(statement.savepoint());
                context.variables.rollbackTo(statement.savepoint());
            }
            default -> {
                return database.stream(
                        lease(statement, budget),
                        (snapshot, program) -> new Reads(context, snapshot, draft.over(program, budget), budget)
                                .run(statement, parameters));
            }
        }
        return Result.ofCount(0, budget);
    }

    private void assign(List<Assignment> assignments, boolean isolationIsFixed) {
        for (Assignment assignment : assignments) {
            if (isolationIsFixed
                    && assignment.name().equals(Setting.ISOLATION)
                    && !context.variables.get(Setting.ISOLATION).equals(assignment.value())) {
                throw new InputException(
                                Code.BAD_REQUEST,
                                "the transaction has begun, so its isolation is fixed",
                                "commit or roll back first")
                        .inState("25001");
            }
            assignment.applyTo(context);
        }
    }

    /** Runs writes, each with its own parameters, so that all take effect or none does. */
    public List<Writes> executeAll(List<SqlStatement> statements, List<Parameters> parameters, Budget budget) {
        return executeAll(statements, parameters, DraftRules.NONE, budget);
    }

    private List<Writes> executeAll(
            List<SqlStatement> statements, List<Parameters> parameters, DraftRules draft, Budget budget) {
        return write(
                statements.stream().anyMatch(SqlStatement::locks),
                budget,
                writer -> IntStream.range(0, statements.size())
                        .mapToObj(i -> {
                            budget.spend(1);
                            if (statements.get(i).kind() != SqlStatement.Kind.WRITE) {
                                throw new InputException(
                                        Code.NOT_SUPPORTED,
                                        "a batch can hold only statements that write",
                                        "run statement " + (i + 1) + " by itself");
                            }
                            return runWrite(
                                    draft.hostOf(statements.get(i), database, budget),
                                    writer,
                                    statements.get(i),
                                    parameters.get(i),
                                    context,
                                    budget);
                        })
                        .toList());
    }

    /** Inserts all the rows that {@code fill} gives to its consumer, or none. They have values for the named columns. Returns how many there were. */
    public long insertAll(String table, List<String> columns, Consumer<Consumer<List<Value>>> fill, Budget budget) {
        return write(false, budget, writer -> {
            Writes writes = new Writes(database, writer, Parameters.NONE, context, budget);
            TableDefinition target = writer.definition(table);
            fill.accept(writes.inserter(target, target.positions(columns)));
            return writes.count();
        });
    }

    private <T> T write(boolean locks, Budget budget, Function<Transaction, T> work) {
        requireWriting();
        if (standsAlone()) {
            Database.AtCommit<T> done = database.commit(context.temporarySchema(), budget, work);
            lastCommit = done.snapshot().commit();
            return done.value();
        }
        Transaction shared = open(budget);
        if (locks) {
            lock(shared, budget);
        }
        return shared.statement(budget, () -> work.apply(shared));
    }

    public void requireWriting() {
        if (isReadOnly()) {
            throw new InputException(
                    Code.FORBIDDEN,
                    "this connection may only read",
                    !context.mayWrite
                            ? "use a token that may write"
                            : context.dialect == Dialect.HORNBEAM
                                    ? "call setReadOnly(false) first"
                                    : "begin a transaction that is READ WRITE");
        }
    }

    /** {@code declared} has a type for each parameter, which is UNKNOWN where it is to be inferred. */
    public Description describe(SqlStatement statement, List<DataType> declared, Budget budget) {
        if (statement.givesCount() || statement.needsSession()) {
            return new Description(
                    statement.isPlanned()
                            ? onStructure(
                                    program -> SqlQuery.infer(statement.tokens(), declared, context, program, budget))
                            : declared,
                    null,
                    List.of());
        }
        Transaction open = transaction;
        try (Lease lease = open == null ? latest() : open.statement(budget, open::lease)) {
            return new Reads(
                            context,
                            lease.snapshot(),
                            database.program(lease.snapshot().structure()),
                            budget)
                    .describe(statement, declared);
        }
    }

    /** The table that a write to this name would change. */
    public TableDefinition table(List<String> name) {
        return onStructure(program -> {
            String stored = context.searchPath().toChange(name, program.structure());
            return Optional.ofNullable(program.structure().tables().get(stored))
                    .orElseThrow(() -> Snapshot.noSuchTable(
                            stored, program.structure().tables().keySet()))
                    .definition();
        });
    }

    /** Reads the structure that the next statement would see, without beginning a transaction. */
    public <T> T onStructure(Function<StoredProgram, T> reader) {
        Budget budget = database.jobs().forInput();
        try {
            return onStructure(reader, budget);
        } finally {
            budget.release();
        }
    }

    private <T> T onStructure(Function<StoredProgram, T> reader, Budget budget) {
        Transaction open = transaction;
        if (open != null) {
            return reader.apply(database.program(open.statement(budget, open::declarations)));
        }
        try (Lease lease = latest()) {
            return reader.apply(database.program(lease.snapshot().structure()));
        }
    }

    /** The state that a goal asked now would see. */
    public Lease lease(Budget budget) {
        if (standsAlone()) {
            return latest();
        }
        Transaction shared = open(budget);
        return shared.statement(budget, shared::lease);
    }

    private Lease lease(SqlStatement statement, Budget budget) {
        if (standsAlone() && statement.locks()) {
            // Outside a transaction the lock would be released at once, so just wait for whoever holds it.
            requireWriting();
            database.begin(Transaction.Mode.EXCLUSIVE, budget).close();
        }
        if (standsAlone() || statement.kind() == SqlStatement.Kind.SHOW) {
            return latest();
        }
        Transaction shared = open(budget);
        if (statement.locks()) {
            lock(shared, budget);
        }
        return shared.statement(budget, shared::lease);
    }

    private Lease latest() {
        Lease lease = database.store().lease();
        return context.hasTemporaryTables() ? lease.showing(context.temporarySchema()) : lease;
    }

    private void lock(Transaction shared, Budget budget) {
        requireWriting();
        shared.lockOutWriters(budget);
    }

    public void commit(Budget budget) {
        Transaction ending = transaction;
        transaction = null;
        begun = false;
        boolean committed = false;
        try {
            if (ending != null) {
                ending.commit(budget);
            }
            committed = true;
        } finally {
            context.endTransaction(committed);
        }
    }

    public void rollback() {
        Transaction ending = transaction;
        transaction = null;
        begun = false;
        if (ending != null) {
            ending.close();
        }
        context.endTransaction(false);
    }

    /** Lets go of all that the session has set, locked or made for itself. It can go on being used. */
    @Override
    public void close() {
        rollback();
        context.discard();
        context.endTransaction(true);
        if (context.hasTemporaryTables()) {
            database.dropTemporaryTables(context.temporarySchema());
        }
    }

    private boolean standsAlone() {
        return autoCommit && !isInTransaction();
    }

    private void endIfAlone(boolean succeeded) {
        if (standsAlone()) {
            context.endTransaction(succeeded);
        }
    }

    private Transaction open(Budget budget) {
        Transaction open = transaction;
        if (open == null) {
            open = database.begin(isolation(), budget);
            open.show(context.temporarySchema());
            transaction = open;
        }
        return open;
    }

    private Transaction shared(String what, Budget budget) {
        if (standsAlone()) {
            throw new InputException(
                            Code.BAD_REQUEST,
                            what + " needs a transaction",
                            "write BEGIN first, or switch auto-commit off")
                    .inState("25P01");
        }
        return open(budget);
    }
}
