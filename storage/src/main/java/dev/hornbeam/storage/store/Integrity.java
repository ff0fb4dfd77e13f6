package dev.hornbeam.storage.store;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.Constraint.ForeignKey;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Enforces keys for one transaction. A unique key is checked as each row arrives. A foreign key is an open question
 * until the statement ends, since its target may yet arrive.
 */
final class Integrity {
    /** A foreign key's value, which must have a target if any row still holds it. */
    private record Reference(String table, ForeignKey key, List<Value> values) {}

    private final Transaction transaction;
    private final Set<Reference> open = new LinkedHashSet<>();
    private final Set<String> redefined = new HashSet<>();

    /** The tables whose keys it has asked about, as an upsert does, so that it would act otherwise if it ran again. */
    private final Set<String> lookedUp = new HashSet<>();

    private final Map<String, List<Reference>> referencesTo = new HashMap<>();

    Integrity(Transaction transaction) {
        this.transaction = transaction;
    }

    /** {@code copies} is how often the row is in the table already: 0 before its insertion, 1 after. */
    void checkNew(TableDefinition table, Row row, int copies) {
        for (Constraint constraint : table.constraints()) {
            int[] columns = table.positions(constraint.columns());
            List<Value> values = row.project(columns);
            if (values.contains(Value.NULL)) {
                continue;
            }
            if (constraint instanceof Constraint.Key
                    && transaction
                                    .matching(table.name(), columns, values, copies + 1)
                                    .size()
                            > copies) {
                if (copies > 0 && lookedUp.contains(table.name())) {
                    throw Transaction.conflict("table " + table.name());
                }
                throw new InputException(
                                Code.UNIQUE_VIOLATION,
                                table.name() + " already has a row with " + describe(constraint, values),
                                "change the values, or update that row; the key is " + constraint.name())
                        .breaching(breach(table.name(), constraint, values, "already exists"));
            } else if (constraint instanceof ForeignKey key && !hasTarget(key, values)) {
                open.add(new Reference(table.name(), key, values));
            }
        }
    }

    void noteRemoved(TableDefinition table, Row row) {
        open.addAll(referencesTo(table, row));
    }

    void noteLookedUp(String table) {
        lookedUp.add(table);
    }

    void noteRedefined(String table) {
        redefined.add(table);
        referencesTo.clear();
    }

    void forgetOpenQuestions() {
        open.clear();
        redefined.clear();
        referencesTo.clear();
    }

    void deleteWithDependants(TableDefinition table, List<Row> rows) {
        Deque<Reference> orphaned = new ArrayDeque<>();
        rows.forEach(row -> remove(table, row, orphaned));
        while (!orphaned.isEmpty()) {
            Reference reference = orphaned.remove();
            TableDefinition child = transaction.definition(reference.table());
            for (Row row : holders(reference, Integer.MAX_VALUE)) {
                if (reference.key().onDelete() == Constraint.OnDelete.CASCADE) {
                    remove(child, row, orphaned);
                } else {
                    List<Value> cleared = new ArrayList<>(row.values());
                    reference.key().columns().forEach(column -> cleared.set(child.position(column), Value.NULL));
                    transaction.update(child.name(), List.of(row), List.of(cleared));
                }
            }
        }
    }

    private void remove(TableDefinition table, Row row, Deque<Reference> orphaned) {
        if (transaction.remove(table.name(), row)) {
            referencesTo(table, row).stream()
                    .filter(reference -> reference.key().onDelete() != Constraint.OnDelete.RESTRICT)
                    .forEach(orphaned::add);
        }
    }

    void settle() {
        for (TableDefinition table : redefined.isEmpty() ? List.<TableDefinition>of() : transaction.definitions()) {
            for (ForeignKey key : table.constraints(ForeignKey.class)) {
                if (redefined.contains(table.name()) || redefined.contains(key.target())) {
                    checkWhole(table, key);
                }
            }
        }
        for (Reference reference : open) {
            boolean stillDefined = transaction
                    .find(reference.table())
                    .filter(table -> table.constraints().contains(reference.key()))
                    .isPresent();
            if (stillDefined
                    && !hasTarget(reference.key(), reference.values())
                    && !holders(reference, 1).isEmpty()) {
                throw dangling(reference);
            }
        }
        forgetOpenQuestions();
    }

    /** Checks the keys of all the transaction's changes again, now that others have committed. */
    void recheckAll() {
        referencesTo.clear();
        Map.copyOf(transaction.edits()).forEach((name, edit) -> {
            if (edit.owned) {
                redefined.add(name);
            } else {
                edit.pending().inserted().forEach(row -> checkNew(edit.table().definition(), row, 1));
                edit.pending().deleted().forEach(row -> noteRemoved(edit.table().definition(), row));
            }
        });
    }

    /** Whether nobody else has deleted or updated a row that the edit does, since that {@code earlier} version of its table. */
    boolean deletedRowsRemain(TableEdit edit, TableVersion earlier, TableCache cache) {
        if (edit.pending().deleted().isEmpty()) {
            return true;
        }
        List<Collection<Row>> gainedAndLost = edit.table().differenceFrom(earlier);
        if (gainedAndLost != null) {
            return gainedAndLost.get(1).stream().noneMatch(row -> edit.pending().deletes(row.id()));
        }
        TableReader committed = new TableReader(edit.table(), cache, transaction.budget());
        int[] idColumn = {edit.table().definition().columns().size()};
        return edit.pending().deleted().stream()
                .allMatch(row -> committed
                        .matching(idColumn, List.of(Value.of(row.id())))
                        .hasNext());
    }

    void checkWhole(TableDefinition table, ForeignKey key) {
        Optional<TableDefinition> target = transaction.find(key.target());
        List<String> columns = target.map(key::columnsIn).orElse(List.of());
        if (target.isEmpty()
                || columns.size() != key.columns().size()
                || target.get().constraints(Constraint.Key.class).stream().noneMatch(unique -> unique.isOn(columns))) {
            throw new InputException(
                    Code.FOREIGN_KEY_VIOLATION,
                    "the foreign key " + key.name() + " of " + table.name() + " needs a table " + key.target()
                            + " with a matching primary or unique key",
                    "create or keep that table and its key, or drop the foreign key first");
        }
        int[] positions = table.positions(key.columns());
        transaction.snapshot().reader(table.name(), transaction.budget()).all().forEachRemaining(row -> {
            List<Value> values = row.project(positions);
            if (!values.contains(Value.NULL) && !hasTarget(key, values)) {
                throw dangling(new Reference(table.name(), key, values));
            }
        });
    }

    private List<Reference> referencesTo(TableDefinition target, Row row) {
        List<Reference> keys = referencesTo.computeIfAbsent(
                target.name(),
                name -> transaction.definitions().stream()
                        .flatMap(table -> table.constraints(ForeignKey.class).stream()
                                .filter(key -> key.target().equals(name))
                                .map(key -> new Reference(table.name(), key, List.of())))
                        .toList());
        return keys.stream()
                .map(each -> new Reference(
                        each.table(),
                        each.key(),
                        row.project(target.positions(each.key().columnsIn(target)))))
                .filter(reference -> !reference.values().contains(Value.NULL))
                .toList();
    }

    private boolean hasTarget(ForeignKey key, List<Value> values) {
        return transaction
                .find(key.target())
                .filter(target -> key.columnsIn(target).size() == values.size()
                        && key.columnsIn(target).stream().allMatch(target::hasColumn))
                .filter(target -> !transaction
                        .matching(target.name(), target.positions(key.columnsIn(target)), values, 1)
                        .isEmpty())
                .isPresent();
    }

    private List<Row> holders(Reference reference, int limit) {
        return transaction.matching(
                reference.table(),
                transaction
                        .definition(reference.table())
                        .positions(reference.key().columns()),
                reference.values(),
                limit);
    }

    private static InputException dangling(Reference reference) {
        return new InputException(
                        Code.FOREIGN_KEY_VIOLATION,
                        "a row of " + reference.table() + " with " + describe(reference.key(), reference.values())
                                + " would refer to no row of " + reference.key().target(),
                        "add or keep the row that it refers to, or remove it first; the key is "
                                + reference.key().name())
                .breaching(breach(
                        reference.table(),
                        reference.key(),
                        reference.values(),
                        "is not present in table \"" + reference.key().target() + "\""));
    }

    private static InputException.Breach breach(String table, Constraint key, List<Value> values, String problem) {
        String shown = values.stream().map(Value::toString).collect(joining(", "));
        return new InputException.Breach(
                table,
                "",
                key.name(),
                "Key (" + String.join(", ", key.columns()) + ")=(" + shown + ") " + problem + ".");
    }

    private static String describe(Constraint constraint, List<Value> values) {
        return IntStream.range(0, values.size())
                .mapToObj(i -> constraint.columns().get(i) + " = " + Printer.value(values.get(i)))
                .collect(joining(", "));
    }
}
