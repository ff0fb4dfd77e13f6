package dev.hornbeam.sql.statement;

import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.TemporaryNames;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tables that only their own session sees, and that go when it ends, or else when the database is next opened. */
public final class TemporaryTables {
    /** Format version 2 marked them with objects of this kind, and did not always give them a schema. */
    private static final String MARK = "temporary";

    private TemporaryTables() {}

    /** Those that the structure shows. */
    public static List<String> in(Structure structure) {
        return structure.tables().keySet().stream()
                .filter(TemporaryNames::isOne)
                .toList();
    }

    /** The same, and those that an earlier release has left. */
    public static List<String> leftIn(Structure structure) {
        return Stream.concat(in(structure).stream(), structure.objects(MARK).keySet().stream())
                .distinct()
                .toList();
    }

    public static void drop(String table, Writes writes) {
        writes.run(
                Tokens.stored("<sql>", "DROP TABLE IF EXISTS " + SqlToken.quote(table) + " CASCADE"),
                Definitions.Style.OWN);
        unmark(table, writes.transaction);
    }

    /** A later table of that name must not be taken for the temporary one. */
    static void unmark(String table, Transaction transaction) {
        if (transaction.declarations().objects(MARK).containsKey(table)) {
            transaction.setObject(MARK, table, Optional.empty());
        }
    }
}
