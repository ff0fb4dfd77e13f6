package dev.hornbeam.sql.statement;

import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Tables that go when their session ends, or else when the database is next opened. Until then they are like any other. */
public final class TemporaryTables {

    private static final String KIND = "temporary";

    private TemporaryTables() {}

    static void mark(String table, Optional<String> owner, Transaction transaction) {
        if (owner.isPresent() || ownerOf(table, transaction.declarations()).isPresent()) {
            transaction.setObject(KIND, table, owner);
        }
    }

    static Optional<String> ownerOf(String table, Structure structure) {
        return Optional.ofNullable(structure.objects(KIND).get(table));
    }

    public static List<String> of(Predicate<String> owners, Structure structure) {
        return structure.objects(KIND).entrySet().stream()
                .filter(table -> owners.test(table.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    public static void drop(String table, Writes writes) {
        writes.run(
                Tokens.stored("<sql>", "DROP TABLE IF EXISTS " + SqlToken.quote(table) + " CASCADE"),
                Definitions.Style.OWN);
    }
}
