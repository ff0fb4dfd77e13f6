package dev.hornbeam.database;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Row;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongBiFunction;

/** Inserts and deletes whole rows, taking a table as a set. */
public final class RowChanges {
    private RowChanges() {}

    /** Returns how many of the rows were not there. */
    public static long insert(Transaction transaction, String table, List<List<Value>> rows, Budget budget) {
        return forEach(transaction, table, rows, budget, (name, row) -> {
            boolean isNew = transaction
                    .rowsEqualTo(name, transaction.asStored(name, row))
                    .isEmpty();
            if (isNew) {
                transaction.insert(name, row);
            }
            return isNew ? 1 : 0;
        });
    }

    /** Deletes every copy of each row, and returns how many that was. */
    public static long delete(Transaction transaction, String table, List<List<Value>> rows, Budget budget) {
        return forEach(transaction, table, rows, budget, (name, row) -> {
            List<Row> copies = asStored(transaction, name, row)
                    .map(stored -> transaction.rowsEqualTo(name, stored))
                    .orElse(List.of());
            transaction.delete(name, copies);
            return copies.size();
        });
    }

    /** Empty if the table could not hold the row, in which case it is not there. */
    private static Optional<List<Value>> asStored(Transaction transaction, String table, List<Value> row) {
        try {
            return Optional.of(transaction.asStored(table, row));
        } catch (InputException refused) {
            if (Set.of(Code.NOT_NULL_VIOLATION, Code.CHECK_VIOLATION, Code.TEXT_TOO_LONG, Code.OVERFLOW)
                    .contains(refused.firstError().code())) {
                return Optional.empty();
            }
            throw refused;
        }
    }

    private static long forEach(
            Transaction transaction,
            String table,
            List<List<Value>> rows,
            Budget budget,
            ToLongBiFunction<String, List<Value>> change) {
        TableDefinition definition = transaction
                .find(table)
                .or(() -> transaction.find(table.replaceFirst("(?i)^public\\.", "")))
                .orElseGet(() -> transaction.definition(table));
        long count = 0;
        for (int i = 0; i < rows.size(); i++) {
            budget.spend(1);
            try {
                if (rows.get(i).size() != definition.columns().size()) {
                    throw new InputException(
                            Code.ARITY_MISMATCH,
                            definition.name() + " has " + definition.columns().size() + " columns, but is given "
                                    + rows.get(i).size() + " values",
                            "give a value for each of " + String.join(", ", definition.columnNames()));
                }
                count += change.applyAsLong(definition.name(), rows.get(i));
            } catch (InputException bad) {
                throw bad.within("row " + (i + 1));
            }
        }
        return count;
    }
}
