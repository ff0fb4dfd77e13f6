package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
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

    /** The checks that need more than storage knows. Each throws {@link InputException} to refuse. */
    public interface Guard {
        /** What checks a new row, and gives it with its {@linkplain SqlType#isOpaque opaque} values in their one spelling. */
        UnaryOperator<List<Value>> rowCheck(TableDefinition table);

        void checkStructure(Structure before, Structure after);
    }

    private static final int WRITE_AHEAD_BYTES = 16 << 20;
    private static final int BYTES_PER_ROW = 120;
    private static final int BYTES_PER_VALUE = 32;

    private final Store store;
    private final Mode mode;
    private final Guard guard;
    private final Lease lease;
    private final long memoryBytes;
    private final Map<String, TableEdit> edits = new HashMap<>();
    private final SourceEdits sources;
    private final IdentityHashMap<TableDefinition, UnaryOperator<List<Value>>> rowChecks = new IdentityHashMap<>();
    private final BlockWriter blocks;
    private final UndoLog undo = new UndoLog();
    private final Integrity integrity = new Integrity(this);
    private Snapshot committed;
    private @Nullable Snapshot view;
    private @Nullable Structure declarations;
    private long pendingBytes;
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
        this.sources = new SourceEdits(store.counters);
        this.memoryBytes = budget.limits().memoryBytes();
        this.blocks = new BlockWriter(store.file);
        if (mode == Mode.EXCLUSIVE) {
            base = store.lockWriting(budget);
            locked = true;
        }
        this.lease = store.lease();
        this.committed = base != null ? base.snapshot : lease.snapshot();
    }

    /** Runs one statement: it sees the latest commits if the mode says so, and leaves no trace if it fails. */
    public <T> T statement(Supplier<T> work) {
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

    /** Keeps other writers waiting until this ends, so that what it reads from now on stays true. */
    public void lockOutWriters(Budget budget) {
        if (locked) {
            return;
        }
        Store.State latest = store.lockWriting(budget);
        try {
            store.publish(latest);
            if (mode != Mode.READ_COMMITTED && latest.snapshot != committed) {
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
            declarations = structure();
        }
        return declarations;
    }

    private Structure structure() {
        return edits.isEmpty() && !sources.restructures()
                ? committed.structure()
                : committed
                        .edited(tables(TableEdit::table), sources.appliedTo(committed.sources))
                        .structure();
    }

    /** What the transaction sees now, its own changes included. */
    public Snapshot snapshot() {
        if (view == null) {
            view = hasEdits() || sources.needsCommit()
                    ? committed.edited(
                            tables(edit -> edit.table().with(edit.pending)), sources.appliedTo(committed.sources))
                    : committed;
        }
        return view;
    }

    public Lease lease() {
        return lease.extendTo(snapshot());
    }

    public Optional<TableDefinition> find(String table) {
        String name = Schema.tableName(table);
        TableEdit edit = edits.get(name);
        return Optional.ofNullable(edit == null ? committed.tables().get(name) : edit.version)
                .map(TableVersion::definition);
    }

    public TableDefinition definition(String table) {
        return find(table)
                .orElseThrow(() ->
                        Snapshot.noSuchTable(table, tables(TableEdit::table).keySet()));
    }

    /** Creates a table, or replaces the one of that name, with the rows that {@code fill} gives to its consumer. */
    public void define(TableDefinition definition, Consumer<Consumer<List<Value>>> fill) {
        TableEdit edit = replaceEdit(definition.name(), store.stage(definition));
        fill.accept(values -> add(edit, values, true));
    }

    public void drop(String table) {
        replaceEdit(definition(table).name(), null);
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
        add(edit(table), values, mode == Mode.EXCLUSIVE);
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
        TableEdit edit = edit(table);
        TableVersion earlier = blocks.fold(
                edit.table().with(edit.pending.numberedAfter(edit.table().totals.lastId())));
        own(edit, blocks.append(earlier, columns, rows, bytesPerRow, coding, check));
        view = null;
    }

    /** The most memory that its changes may take. */
    public long memoryBytes() {
        return memoryBytes;
    }

    /** Deletes rows of {@link #snapshot}, and does to the rows that refer to them what their foreign keys say. */
    public void delete(String table, List<Row> rows) {
        integrity.deleteWithDependants(definition(table), rows);
    }

    /** Replaces rows of {@link #snapshot}. All go before any comes back, so keys may change places. */
    public void update(String table, List<Row> rows, List<List<Value>> replacements) {
        rows.forEach(row -> remove(table, row));
        replacements.forEach(values -> add(edit(table), values, false));
    }

    /** An empty {@code source} drops the rule set. */
    public void setRules(String name, Optional<String> source) {
        TableDefinition.requireName("rule set", name);
        setSource(name, source);
    }

    /** An empty {@code text} drops the object. */
    public void setObject(String kind, String name, Optional<String> text) {
        TableDefinition.requireName(kind, name);
        setSource(SourceEdits.key(kind, name), text);
    }

    void setSource(String key, Optional<String> text) {
        declarations = null;
        changed(sources.set(key, text));
    }

    /** Moves a counter on, for good, and returns the value that it had. */
    public long advance(String counter, LongUnaryOperator step) {
        return sources.advance(SourceEdits.key(Structure.COUNTER, counter), step, committed.sources);
    }

    /** Throws unless the key would pass the commit as things stand. */
    public void checkForeignKey(TableDefinition table, Constraint.ForeignKey key) {
        integrity.checkWhole(table, key);
    }

    /** The row that has a key, as the transaction sees the table at this moment. */
    public Optional<Row> withKey(String table, int[] columns, List<Value> key) {
        return matching(table, columns, key, 1).stream().findFirst();
    }

    /** The row as the table would store it. Throws if it would refuse the row's values. */
    public List<Value> asStored(String table, List<Value> values) {
        return asStored(definition(table), values);
    }

    private List<Value> asStored(TableDefinition definition, List<Value> values) {
        return rowChecks.computeIfAbsent(definition, guard::rowCheck).apply(definition.coerce(values));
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
        return committed.commit() + (needsCommit() ? 1 : 0);
    }

    private boolean hasEdits() {
        return edits.values().stream().anyMatch(edit -> edit.owned || edit.pending.size() > 0);
    }

    private boolean needsCommit() {
        return receipt != null || sources.needsCommit() || hasEdits();
    }

    /** Returns the snapshot after the commit, once that is on the disk. The transaction is over afterwards, even if this throws. */
    public Snapshot commit(Budget budget) {
        try {
            if (closed) {
                throw new IllegalStateException("the transaction is over");
            } else if (!needsCommit()) {
                // It may have found nothing to do because of a commit that is not yet on the disk.
                if (base != null) {
                    store.publish(base);
                }
                return committed;
            }
            Store.State before = base != null ? base : store.lockWriting(budget);
            locked = true;
            if (mode != Mode.EXCLUSIVE && before.snapshot != lease.snapshot()) {
                recheckAgainst(before.snapshot);
            }
            settle();
            Map<String, Changes> rowChanges = new HashMap<>();
            edits.forEach((name, edit) -> rowChanges.put(name, edit.pending));
            rowChanges.values().removeIf(changes -> changes.size() == 0);
            // If this fails midway, the file may still come to name the blocks.
            mayRetireBlocks = false;
            Store.State after = store.commit(
                    tables(TableEdit::table), rowChanges, sources.forCommit(before.snapshot.sources), receipt, blocks);
            locked = false;
            store.unlockWriting();
            store.publish(after);
            if (!blocks.written().isEmpty()) {
                after.snapshot
                        .tables()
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
        edits.values().forEach(this::forgetIfUncommitted);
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
        return edits;
    }

    List<TableDefinition> definitions() {
        return tables(TableEdit::table).values().stream()
                .map(TableVersion::definition)
                .toList();
    }

    List<Row> matching(String table, int[] columns, List<Value> key, int limit) {
        return edit(table).matching(columns, key, limit, store.cache);
    }

    /** Returns false if this transaction has removed the row already. */
    boolean remove(String table, Row row) {
        TableEdit edit = edit(table);
        Changes pending = edit.pending;
        if (pending.deletes(row.id())) {
            return false;
        }
        charge(row);
        pending.delete(row);
        integrity.noteRemoved(edit.table().definition(), row);
        changed(() -> pending.insert(row));
        return true;
    }

    private void add(TableEdit edit, List<Value> given, boolean mayWriteAhead) {
        TableDefinition definition = edit.table().definition();
        Row row = new Row(--lastTemporaryId, asStored(definition, given));
        integrity.checkNew(definition, row, 0);
        charge(row);
        Changes pending = edit.pending;
        pending.insert(row);
        view = null;
        if (!mayWriteAhead) {
            changed(() -> pending.delete(row));
        } else if (pendingBytes > Math.min(WRITE_AHEAD_BYTES, memoryBytes / 2)) {
            (mode == Mode.EXCLUSIVE ? edits.values() : List.of(edit)).forEach(this::writeAhead);
            pendingBytes = 0;
        }
    }

    private void writeAhead(TableEdit edit) {
        if (!edit.pending.inserted().isEmpty()) {
            own(
                    edit,
                    store.fold(
                            edit.table()
                                    .with(edit.pending.numberedAfter(
                                            edit.table().totals.lastId())),
                            blocks));
        }
    }

    /** {@code written} holds the edit's insertions. */
    private void own(TableEdit edit, TableVersion written) {
        forgetIfUncommitted(edit);
        edit.version = written;
        edit.owned = true;
        edit.pending = edit.pending.onlyDeletions();
    }

    private void forgetIfUncommitted(TableEdit edit) {
        TableVersion own = edit.version;
        TableVersion latest = own == null
                ? null
                : store.latest().tables().get(own.definition().name());
        if (own != null && edit.owned && (latest == null || latest.baseline != own.baseline)) {
            store.cache.forget(own.baseline);
        }
    }

    private void charge(Row row) {
        long bytes = BYTES_PER_ROW;
        for (Value value : row.values()) {
            bytes += BYTES_PER_VALUE
                    + (value instanceof Value.Text text ? text.text().length() : 0);
        }
        if (pendingBytes + bytes > memoryBytes) {
            throw new LimitException(
                    Code.MEMORY_LIMIT,
                    null,
                    "the transaction's changes passed its memory budget of " + (memoryBytes >> 20) + " MB",
                    "commit in smaller steps, or raise --query-memory");
        }
        pendingBytes += bytes;
    }

    private void changed(Runnable reversal) {
        view = null;
        if (mode != Mode.EXCLUSIVE) {
            undo.add(reversal);
        }
    }

    private TableEdit edit(String table) {
        TableEdit edit = edits.get(table);
        if (edit != null && edit.version != null) {
            return edit;
        }
        return edits.computeIfAbsent(
                definition(table).name(),
                name -> new TableEdit(committed.tables().get(name)));
    }

    private TableEdit replaceEdit(String name, @Nullable TableVersion version) {
        TableEdit before = edits.get(name);
        TableEdit edit = new TableEdit(
                before != null && before.owned
                        ? before.found
                        : committed.tables().get(name));
        edit.version = version;
        edit.owned = true;
        edits.put(name, edit);
        integrity.noteRedefined(name);
        declarations = null;
        changed(() -> edits.compute(name, (unused, current) -> before));
        return edit;
    }

    private Map<String, TableVersion> tables(Function<TableEdit, TableVersion> versionOf) {
        Map<String, TableVersion> tables = new HashMap<>(committed.tables());
        edits.forEach((name, edit) ->
                tables.compute(name, (unused, old) -> edit.version == null ? null : versionOf.apply(edit)));
        return tables;
    }

    /** Answers the questions that the changes have left open: foreign keys, and whether the rules still hold together. */
    private void settle() {
        boolean restructured = sources.restructures() || edits.values().stream().anyMatch(edit -> edit.owned);
        integrity.settle();
        if (restructured) {
            guard.checkStructure(committed.structure(), structure());
        }
    }

    private void rebase(Snapshot latest) {
        if (latest == committed) {
            return;
        }
        // Going back to a savepoint may give an empty edit its changes again.
        edits.values().removeIf(edit -> !edit.owned && edit.pending.size() == 0 && !undo.hasSavepoints());
        edits.forEach((name, edit) -> {
            if (!edit.rebase(latest.tables().get(name)) || !integrity.deletedRowsRemain(edit, store.cache)) {
                throw conflict("table " + name);
            }
        });
        committed = latest;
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
