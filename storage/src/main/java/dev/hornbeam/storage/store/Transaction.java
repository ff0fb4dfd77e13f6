package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Changes that take effect together or not at all. They are kept in memory, where only this transaction sees them, and
 * the file gets them at the commit; the first of two transactions to change a row wins.
 *
 * <p>An {@link Mode#EXCLUSIVE} transaction keeps other writers waiting instead. It cannot conflict, and writes large
 * inserts ahead as blocks, so their size is not bounded by memory.
 */
public final class Transaction implements AutoCloseable {
    /** What a transaction sees of others. */
    public enum Mode {
        READ_COMMITTED,
        REPEATABLE_READ,
        /** Repeatable reads, and a commit that fails if any other came between. */
        SERIALIZABLE,
        EXCLUSIVE
    }

    /** Checks a new row, and gives it with its {@linkplain SqlType#isOpaque opaque} values in their one spelling. */
    public interface RowCheck {
        List<Value> apply(List<Value> row, Budget budget);
    }

    /** The checks that need more than storage knows. Each throws {@link InputException} to refuse. */
    public interface Guard {
        RowCheck rowCheck(TableDefinition table, Budget budget);

        void checkStructure(Structure before, Structure after);
    }

    private final Store store;
    private final Mode mode;
    private final Guard guard;
    private final Lease lease;
    private final PendingMemory memory;
    private final TableEdits edits;
    private final SourceEdits sources;
    private final IdentityHashMap<TableDefinition, RowCheck> rowChecks = new IdentityHashMap<>();
    private final BlockWriter blocks;
    private final UndoLog undo = new UndoLog();
    private final Integrity integrity = new Integrity(this);

    private Budget budget;

    private @Nullable Snapshot view;
    private @Nullable Structure declarations;

    private long lastTemporaryId;

    /** What the writers before it have left, once it holds the writing lock. */
    private Store.@Nullable State base;

    private @Nullable Receipt receipt;
    private boolean locked;
    private boolean mayRetireBlocks = true;
    private boolean wrote;
    private boolean closed;

    public Transaction(Store store, Mode mode, Guard guard, Budget budget) {
        this.store = store;
        this.mode = mode;
        this.guard = guard;
        this.budget = budget;
        this.sources = new SourceEdits(store.counters);
        this.memory = new PendingMemory(budget.limits().memoryBytes());
        this.blocks = new BlockWriter(store.file);
        if (mode == Mode.EXCLUSIVE) {
            base = store.lockWriting(budget);
            locked = true;
        }
        this.lease = store.lease();
        this.edits = new TableEdits(store, blocks, base != null ? base.snapshot : lease.snapshot());
    }

    /** Runs one statement: it sees the latest commits if the mode says so, and leaves no trace if it fails. */
    public <T> T statement(Budget own, Supplier<T> work) {
        budget = own;
        if (mode == Mode.READ_COMMITTED) {
            rebase(store.latest());
        }
        try {
            T result = work.get();
            if (mode != Mode.EXCLUSIVE && undo.statementHasChanges()) {
                settle();
            }
            return result;
        } catch (RuntimeException | OutOfMemoryError failure) {
            if (mode == Mode.EXCLUSIVE) {
                close();
            }
            undo.undoStatement();
            forgetUndone();
            throw failure;
        } finally {
            undo.endStatement();
        }
    }

    /** That of the statement in hand. */
    public Budget budget() {
        return budget;
    }

    /** From now on it sees the {@linkplain TemporaryNames temporary} tables of a schema, and may make some there. */
    public void show(String temporarySchema) {
        edits.temporarySchema = temporarySchema;
        view = null;
        declarations = null;
    }

    /** Keeps other writers waiting until this ends, so that what it reads from now on stays true. */
    public void lockOutWriters(Budget budget) {
        if (locked) {
            return;
        }
        Store.State latest = store.lockWriting(budget);
        try {
            store.publish(latest);
            if (mode != Mode.READ_COMMITTED && latest.snapshot != edits.committed()) {
                throw conflict("the database");
            }
        } catch (RuntimeException failure) {
            store.unlockWriting();
            throw failure;
        }
        base = latest;
        locked = true;
    }

    public boolean locksOutWriters() {
        return locked;
    }

    public void savepoint(String name) {
        if (mode == Mode.EXCLUSIVE) {
            throw new IllegalStateException("an exclusive transaction keeps no log to undo");
        }
        undo.mark(name);
    }

    /** Forgets a savepoint and those after it, and keeps the changes. */
    public void release(String savepoint) {
        undo.release(savepoint);
    }

    /** Takes back all since a savepoint, which stays. */
    public void rollbackTo(String savepoint) {
        undo.rollbackTo(savepoint);
        forgetUndone();
    }

    private void forgetUndone() {
        integrity.forgetOpenQuestions();
        view = null;
        declarations = null;
    }

    /** The structure, for looking up names. It costs nothing after a change of rows, and so its uses of columns may be out of date. */
    public Structure declarations() {
        if (declarations == null) {
            declarations = structure(edits.temporarySchema);
        }
        return declarations;
    }

    private Structure structure(String temporarySchema) {
        Snapshot committed = edits.committed();
        return edits.byName().isEmpty() && !sources.restructures()
                ? committed.showing(temporarySchema).structure()
                : committed
                        .edited(edits.tables(), sources.appliedTo(committed.sources), temporarySchema)
                        .structure();
    }

    /** What the transaction sees now, its own changes included. */
    public Snapshot snapshot() {
        if (view == null) {
            Snapshot committed = edits.committed();
            view = edits.changeAnything() || sources.needsCommit()
                    ? committed.edited(
                            edits.tablesWithRowChanges(), sources.appliedTo(committed.sources), edits.temporarySchema)
                    : committed.showing(edits.temporarySchema);
        }
        return view;
    }

    public Lease lease() {
        return lease.extendTo(snapshot());
    }

    public Optional<TableDefinition> find(String table) {
        return edits.find(table);
    }

    public TableDefinition definition(String table) {
        return edits.definition(table);
    }

    /** Creates a table, or replaces the one of that name, with the rows that {@code fill} gives to its consumer. */
    public void define(TableDefinition definition, Consumer<Consumer<List<Value>>> fill) {
        replace(definition.name(), store.stage(definition));
        TableEdit edit = edits.of(definition.name());
        fill.accept(values -> add(edit, values, true));
    }

    public void drop(String table) {
        replace(definition(table).name(), null);
    }

    /** Whether deleting every row is the same as defining the table anew, which is far quicker. */
    public boolean mayEmpty(String table) {
        return mode == Mode.EXCLUSIVE
                && definitions().stream()
                        .flatMap(other -> other.constraints(Constraint.ForeignKey.class).stream())
                        .noneMatch(key -> key.target().equals(table));
    }

    /** A failed insert changes nothing. */
    public void insert(String table, List<Value> values) {
        add(edits.of(table), values, mode == Mode.EXCLUSIVE);
    }

    /** Whether {@link #insertColumns} may be given rows of these columns: the table has nothing to check, and nothing to convert. */
    public boolean takesColumns(String table, List<Column> found) {
        TableDefinition definition = definition(table);
        return mode == Mode.EXCLUSIVE
                && definition.constraints().isEmpty()
                && definition.columns().stream().noneMatch(TableColumn::notNull)
                && definition.columns().stream()
                        .map(TableColumn::type)
                        .toList()
                        .equals(found.stream()
                                .map(column -> SqlType.of(column.type()))
                                .toList());
    }

    /** Inserts rows that are columns of ids, with no object made for a row. {@code check} is called now and then, and may throw. */
    public void insertColumns(
            String table, int[][] columns, int rows, long bytesPerRow, Coding coding, Runnable check) {
        edits.appendColumns(table, columns, rows, bytesPerRow, coding, check);
        view = null;
    }

    /** The most memory that its changes may take. */
    public long memoryBytes() {
        return memory.limit;
    }

    /** Deletes rows of {@link #snapshot}, and does to the rows that refer to them what their foreign keys say. */
    public void delete(String table, List<Row> rows) {
        integrity.deleteWithDependants(definition(table), rows);
    }

    /** Replaces rows of {@link #snapshot}. All go before any comes back, so keys may change places. */
    public void update(String table, List<Row> rows, List<List<Value>> replacements) {
        rows.forEach(row -> remove(table, row));
        replacements.forEach(values -> add(edits.of(table), values, false));
    }

    /** An empty {@code source} drops the rule set. */
    public void setRules(String name, Optional<String> source) {
        TableDefinition.requireName("rule set", name);
        setSource(name, source);
    }

    /** An empty {@code text} drops the object. */
    public void setObject(String kind, String name, Optional<String> text) {
        TableDefinition.requireName(kind, name);
        requireShown(name);
        setSource(SourceEdits.key(kind, name), text);
    }

    void setSource(String key, Optional<String> text) {
        declarations = null;
        changed(sources.set(key, text));
    }

    /** Moves a counter on, for good, and returns the value that it had. */
    public long advance(String counter, LongUnaryOperator step) {
        return sources.advance(SourceEdits.key(Structure.COUNTER, counter), step, edits.committed().sources);
    }

    /** Throws unless the key would pass the commit as things stand. */
    public void checkForeignKey(TableDefinition table, Constraint.ForeignKey key) {
        integrity.checkWhole(table, key);
    }

    /** The row that has a key, as the transaction sees the table at this moment. If there is none, another's insert of it is a conflict. */
    public Optional<Row> withKey(String table, int[] columns, List<Value> key) {
        integrity.noteLookedUp(definition(table).name());
        return matching(table, columns, key, 1).stream().findFirst();
    }

    /** The row as the table would store it. Throws if it would refuse the row's values. */
    public List<Value> asStored(String table, List<Value> values) {
        return asStored(definition(table), values);
    }

    /** From now on this transaction does not hold the table's new rows to its CHECK constraints. */
    void skipChecks(String table) {
        TableDefinition definition = definition(table);
        rowChecks.put(
                definition,
                guard.rowCheck(new TableDefinition(definition.name(), definition.columns(), List.of()), budget));
    }

    private List<Value> asStored(TableDefinition definition, List<Value> values) {
        return rowChecks
                .computeIfAbsent(definition, table -> guard.rowCheck(table, budget))
                .apply(definition.coerce(values), budget);
    }

    /** The copies of a row that is {@linkplain #asStored as stored}. */
    public List<Row> rowsEqualTo(String table, List<Value> values) {
        return matching(table, TupleSet.firstSlots(values.size()), values, Integer.MAX_VALUE);
    }

    /** What a recent commit stored under the name. This must be exclusive, or that commit might be about to happen. */
    public Optional<byte[]> receipt(String name) {
        return requireNonNull(base).catalog.receipts().find(name);
    }

    /** Its contents are asked for at the commit, which then takes place even if nothing else has changed. */
    public void setReceipt(Receipt stored) {
        receipt = stored;
    }

    /** The number that an exclusive transaction's commit would have now. One that changes nothing makes no new commit. */
    public long commitNumber() {
        return edits.committed().commit() + (needsCommit() ? 1 : 0);
    }

    private boolean needsCommit() {
        return receipt != null || sources.needsCommit() || edits.changeAnything();
    }

    /** Returns the snapshot after the commit, once that is on the disk. The transaction is over afterwards, even if this throws. */
    public Snapshot commit(Budget own) {
        budget = own;
        try {
            if (closed) {
                throw new IllegalStateException("the transaction is over");
            } else if (!needsCommit()) {
                // It may have found nothing to do because of a commit that is not yet on the disk.
                if (base != null) {
                    store.publish(base);
                }
                return edits.committed();
            }
            Store.State before = base != null ? base : store.lockWriting(budget);
            locked = true;
            if (mode != Mode.EXCLUSIVE && before.snapshot != lease.snapshot()) {
                recheckAgainst(before.snapshot);
            }
            settle();
            // If this fails midway, the file may still come to name the blocks.
            mayRetireBlocks = false;
            Store.State after = store.commit(
                    edits.tables(), edits.rowChanges(), sources.forCommit(before.snapshot.sources), receipt, blocks);
            locked = false;
            store.unlockWriting();
            store.publish(after);
            if (!blocks.written().isEmpty()) {
                after.snapshot
                        .allTables
                        .values()
                        .forEach(table -> table.baseline.blocks.forEach(
                                block -> blocks.written().remove(block.key())));
            }
            mayRetireBlocks = true;
            wrote = true;
            return after.snapshot;
        } finally {
            close();
        }
    }

    /** Rolls back, unless it has committed. */
    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        edits.forgetUncommitted();
        if (locked) {
            store.unlockWriting();
        }
        store.leases.retire(mayRetireBlocks ? blocks.written() : Set.of());
        lease.close();
        if (wrote || !blocks.written().isEmpty()) {
            store.file.reclaim();
        }
    }

    static InputException conflict(String what) {
        return new InputException(
                Code.CONFLICT,
                "another transaction has changed " + what + " in the meantime",
                "roll back, and run the transaction again");
    }

    Map<String, TableEdit> edits() {
        return edits.byName();
    }

    List<TableDefinition> definitions() {
        return edits.definitions();
    }

    List<Row> matching(String table, int[] columns, List<Value> key, int limit) {
        return edits.of(table).matching(columns, key, limit, store.cache, budget);
    }

    /** Returns false if this transaction has removed the row already. */
    boolean remove(String table, Row row) {
        TableEdit edit = edits.of(table);
        if (edit.pending().deletes(row.id())) {
            return false;
        }
        memory.charge(row);
        edit.delete(row);
        integrity.noteRemoved(edit.table().definition(), row);
        changed(() -> edit.insert(row));
        return true;
    }

    private void add(TableEdit edit, List<Value> given, boolean mayWriteAhead) {
        TableDefinition definition = edit.table().definition();
        Row row = new Row(--lastTemporaryId, asStored(definition, given));
        budget.spendOnBytes(row.bytes());
        integrity.checkNew(definition, row, 0);
        memory.charge(row);
        edit.insert(row);
        view = null;
        if (!mayWriteAhead) {
            changed(() -> edit.delete(row));
        } else if (memory.isWorthWritingAhead()) {
            (mode == Mode.EXCLUSIVE ? edits.byName().values() : List.of(edit)).forEach(edits::writeAhead);
            memory.clear();
        }
    }

    private void changed(Runnable reversal) {
        view = null;
        if (mode != Mode.EXCLUSIVE) {
            undo.add(reversal);
        }
    }

    private void requireShown(String name) {
        if (!TemporaryNames.isShown(name, edits.temporarySchema)) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    name + " would be in the temporary schema of another session",
                    "choose another name");
        }
    }

    private void replace(String name, @Nullable TableVersion version) {
        requireShown(name);
        changed(edits.replace(name, version));
        integrity.noteRedefined(name);
        declarations = null;
    }

    /** Answers the questions that the changes have left open: foreign keys, and whether the rules still hold together. */
    private void settle() {
        boolean restructured = sources.restructures() || edits.ownAnyTable();
        integrity.settle();
        if (restructured) {
            guard.checkStructure(edits.committed().structure(), structure(""));
        }
    }

    private void rebase(Snapshot latest) {
        if (latest == edits.committed()) {
            return;
        }
        // Going back to a savepoint may give an empty edit its changes again.
        if (!undo.hasSavepoints()) {
            edits.dropEmpty();
        }
        edits.rebase(latest, (edit, earlier) -> integrity.deletedRowsRemain(edit, earlier, store.cache));
        view = null;
        declarations = null;
    }

    private void recheckAgainst(Snapshot latest) {
        if (mode == Mode.SERIALIZABLE) {
            throw conflict("the database");
        }
        rebase(latest);
        integrity.recheckAll();
    }
}
