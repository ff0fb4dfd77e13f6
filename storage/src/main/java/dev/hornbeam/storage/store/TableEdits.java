package dev.hornbeam.storage.store;

import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What one transaction has done to the tables, on top of a committed state. */
final class TableEdits {
    private final Store store;
    private final BlockWriter blocks;
    private final Map<String, TableEdit> edits = new HashMap<>();
    private Snapshot committed;

    /** The one whose temporary tables can be named. */
    String temporarySchema = "";

    TableEdits(Store store, BlockWriter blocks, Snapshot committed) {
        this.store = store;
        this.blocks = blocks;
        this.committed = committed;
    }

    /** The state that the edits apply to. */
    Snapshot committed() {
        return committed;
    }

    Map<String, TableEdit> byName() {
        return edits;
    }

    boolean changeAnything() {
        return edits.values().stream()
                .anyMatch(edit -> edit.owned || edit.pending().size() > 0);
    }

    boolean ownAnyTable() {
        return edits.values().stream().anyMatch(edit -> edit.owned);
    }

    Optional<TableDefinition> find(String table) {
        String name = Schema.tableName(table);
        TableEdit edit = edits.get(name);
        return Optional.ofNullable(edit == null ? committed.allTables.get(name) : edit.version)
                .filter(shown -> TemporaryNames.isShown(name, temporarySchema))
                .map(TableVersion::definition);
    }

    TableDefinition definition(String table) {
        return find(table)
                .orElseThrow(() -> Snapshot.noSuchTable(
                        table, definitions().stream().map(TableDefinition::name).toList()));
    }

    /** Those of the tables that can be named. */
    List<TableDefinition> definitions() {
        return tables().values().stream()
                .map(TableVersion::definition)
                .filter(table -> TemporaryNames.isShown(table.name(), temporarySchema))
                .toList();
    }

    /** All tables, without the {@link #rowChanges}. */
    Map<String, TableVersion> tables() {
        return tables(TableEdit::table);
    }

    Map<String, TableVersion> tablesWithRowChanges() {
        return tables(edit -> edit.withPending());
    }

    private Map<String, TableVersion> tables(Function<TableEdit, TableVersion> versionOf) {
        Map<String, TableVersion> tables = new HashMap<>(committed.allTables);
        edits.forEach((name, edit) ->
                tables.compute(name, (unused, old) -> edit.version == null ? null : versionOf.apply(edit)));
        return tables;
    }

    /** The insertions and deletions that are still in memory, of each table that has any. */
    Map<String, Changes> rowChanges() {
        Map<String, Changes> changes = new HashMap<>();
        edits.forEach((name, edit) -> changes.put(name, edit.pending()));
        changes.values().removeIf(pending -> pending.size() == 0);
        return changes;
    }

    /** The edit of a table, which must exist. */
    TableEdit of(String table) {
        TableEdit edit = edits.get(table);
        if (edit != null && edit.version != null) {
            return edit;
        }
        return edits.computeIfAbsent(definition(table).name(), name -> new TableEdit(committed.allTables.get(name)));
    }

    /** Puts a version in the place of a table, or with null drops it. Returns what takes the change back. */
    Runnable replace(String name, @Nullable TableVersion version) {
        TableEdit before = edits.get(name);
        TableEdit edit = new TableEdit(before != null && before.owned ? before.found : committed.allTables.get(name));
        edit.version = version;
        edit.owned = true;
        edits.put(name, edit);
        return () -> edits.compute(name, (unused, current) -> before);
    }

    /** Moves an edit's insertions out of memory, into blocks that no commit names yet. */
    void writeAhead(TableEdit edit) {
        if (!edit.pending().inserted().isEmpty()) {
            own(edit, store.fold(numbered(edit), blocks));
        }
    }

    void appendColumns(String table, int[][] columns, int rows, long bytesPerRow, Coding coding, Runnable check) {
        TableEdit edit = of(table);
        own(edit, blocks.append(blocks.fold(numbered(edit)), columns, rows, bytesPerRow, coding, check));
    }

    private static TableVersion numbered(TableEdit edit) {
        return edit.table()
                .with(edit.pending().numberedAfter(edit.table().totals.lastId()));
    }

    /** {@code written} holds the edit's insertions. */
    private void own(TableEdit edit, TableVersion written) {
        forgetIfUncommitted(edit);
        edit.own(written);
    }

    /** Drops from the cache the versions that only this transaction has seen. */
    void forgetUncommitted() {
        edits.values().forEach(this::forgetIfUncommitted);
    }

    private void forgetIfUncommitted(TableEdit edit) {
        TableVersion own = edit.version;
        TableVersion latest = own == null
                ? null
                : store.latest().allTables.get(own.definition().name());
        if (own != null && edit.owned && (latest == null || latest.baseline != own.baseline)) {
            store.cache.forget(own.baseline);
        }
    }

    void dropEmpty() {
        edits.values().removeIf(edit -> !edit.owned && edit.pending().size() == 0);
    }

    /** Moves on to a later state. Throws if an edit makes no sense there, or fails {@code stillApplies}, which is also given the version that it has left. */
    void rebase(Snapshot latest, BiPredicate<TableEdit, TableVersion> stillApplies) {
        edits.forEach((name, edit) -> {
            TableVersion before = edit.version;
            if (!edit.rebase(latest.allTables.get(name))
                    || (before != null && before != edit.version && !stillApplies.test(edit, before))) {
                // The edit stays where it was, so that the next statement meets the same conflict.
                edit.version = before;
                throw Transaction.conflict("table " + name);
            }
        });
        committed = latest;
    }
}
