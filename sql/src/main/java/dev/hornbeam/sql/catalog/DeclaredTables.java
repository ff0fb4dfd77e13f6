package dev.hornbeam.sql.catalog;

import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.Optional;

/** Which tables had their columns chosen in SQL, and not worked out from a file. A load does not change those columns' types. */
public final class DeclaredTables {
    private static final String KIND = "declared";

    private DeclaredTables() {}

    public static boolean has(String table, Structure structure) {
        return structure.objects(KIND).containsKey(table);
    }

    public static void set(String table, boolean isDeclared, Transaction transaction) {
        if (isDeclared != has(table, transaction.declarations())) {
            transaction.setObject(KIND, table, isDeclared ? Optional.of("") : Optional.empty());
        }
    }
}
