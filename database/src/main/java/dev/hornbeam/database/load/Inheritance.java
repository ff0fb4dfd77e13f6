package dev.hornbeam.database.load;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Row;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Transaction;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Makes a table that is partitioned or inherited from show its children's rows, by copying them. Which table is whose child is
 * stored, since a schema and its data often come in two scripts.
 */
final class Inheritance {
    private static final String KIND = "parents";

    private final Transaction transaction;

    /** For each child that the script writes to, the rows that it had before. */
    private final Map<String, Long> rowsBefore = new LinkedHashMap<>();

    Inheritance(Transaction transaction) {
        this.transaction = transaction;
        transaction.declarations().objects(KIND).keySet().stream()
                .filter(child -> transaction.find(child).isPresent())
                .forEach(child -> rowsBefore.put(
                        child, transaction.snapshot().table(child).rowCount()));
    }

    /** A table that has just been created or attached. */
    void setParents(String child, List<String> parents) {
        if (!parents.isEmpty() || transaction.declarations().objects(KIND).containsKey(child)) {
            transaction.setObject(
                    KIND, child, Optional.of(String.join("\n", parents)).filter(names -> !names.isEmpty()));
            rowsBefore.put(child, 0L);
        }
    }

    /** Gives every ancestor the new rows of its children, and returns how many each got. */
    Map<String, Long> copyUp(Function<TableDefinition, Consumer<List<Value>>> inserters, Budget budget) {
        Map<String, Long> copied = new LinkedHashMap<>();
        Snapshot loaded = transaction.snapshot();
        rowsBefore.forEach((child, before) -> {
            for (Set<String> group : loaded.tables().containsKey(child)
                    ? Components.of(parentsOf(child), this::parentsOf)
                    : List.<Set<String>>of()) {
                TableDefinition ancestor =
                        transaction.definition(group.iterator().next());
                int[] shared = loaded.table(child).definition().positions(ancestor.columnNames());
                Consumer<List<Value>> insert = inserters.apply(ancestor);
                Iterator<Row> rows = loaded.reader(child, budget).all();
                for (long number = 0; rows.hasNext(); number++) {
                    budget.spend(1);
                    Row row = rows.next();
                    if (number >= before) {
                        insert.accept(row.project(shared));
                        copied.merge(ancestor.name(), 1L, Long::sum);
                    }
                }
            }
        });
        return copied;
    }

    private List<String> parentsOf(String table) {
        return transaction
                .declarations()
                .objects(KIND)
                .getOrDefault(table, "")
                .lines()
                .filter(parent -> transaction.find(parent).isPresent())
                .toList();
    }
}
