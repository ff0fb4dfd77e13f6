package dev.hornbeam.sql.catalog;

import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.Optional;

/**
 * The letter case of the tables, views, sequences, indexes and schemas that were named in quotes. Names match in any case, so these
 * are stored and found under their names in lower case, and only listings show the spelling.
 */
public final class QuotedNames {
    private static final String KIND = "spelling";

    private QuotedNames() {}

    /** The name as it was written, without its schema. */
    public static String of(String stored, Structure structure) {
        return structure.objects(KIND).getOrDefault(stored, Schemas.inSchema(stored, structure));
    }

    /** The same for the schema that it is in. */
    public static String schemaOf(String stored, Structure structure) {
        return ofSchema(Schemas.schemaOf(stored, structure), structure);
    }

    public static String ofSchema(String schema, Structure structure) {
        return structure.objects(KIND).getOrDefault(schema + ".", schema);
    }

    /** {@code spelling} is without the schema. */
    public static void keep(String stored, String spelling, Transaction transaction) {
        Optional<String> kept =
                Optional.of(spelling).filter(written -> !written.equals(TableDefinition.folded(written)));
        if (kept.isPresent() || transaction.declarations().objects(KIND).containsKey(stored)) {
            transaction.setObject(KIND, stored, kept);
        }
    }

    public static void keepOfSchema(String spelling, Transaction transaction) {
        keep(TableDefinition.folded(spelling) + ".", spelling, transaction);
    }

    static void forget(String stored, Transaction transaction) {
        keep(stored, "", transaction);
    }

    /** The name that a query's column gets in a table or a view. Where the dialect leaves a word as it was written, this folds it. */
    public static String ofColumn(String label, Tokens query) {
        boolean isQuoted = query.rest().stream()
                .anyMatch(token -> token.isName() && token.spelling().equals(label));
        boolean isWord = query.rest().stream().anyMatch(token -> token.text().equals(label));
        return !isQuoted && (isWord || label.startsWith("EXPR$")) ? TableDefinition.folded(label) : label;
    }
}
