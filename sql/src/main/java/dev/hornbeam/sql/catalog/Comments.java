package dev.hornbeam.sql.catalog;

import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What COMMENT has said of a relation and its columns. The stored form is {@code "column" 'text', …}. */
public final class Comments {
    /** Stands in the place of a column for the relation itself. */
    public static final String WHOLE = " ";

    private static final String KIND = "comment";

    private Comments() {}

    private static Map<String, String> of(String relation, Structure structure) {
        Map<String, String> comments = new TreeMap<>();
        String stored = structure.objects(KIND).get(relation);
        if (stored != null) {
            Tokens.stored("the comments on " + relation, stored)
                    .split()
                    .forEach(item -> comments.put(item.name(), item.next().unquoted()));
        }
        return comments;
    }

    public static @Nullable String on(String relation, String column, Structure structure) {
        return of(relation, structure).get(TableDefinition.folded(column));
    }

    /** An empty text takes the comment away. */
    public static void set(String relation, String column, String text, Transaction transaction) {
        Map<String, String> comments = of(relation, transaction.declarations());
        comments.compute(column, (unused, old) -> text.isEmpty() ? null : text);
        store(relation, comments, transaction);
    }

    static void follow(Reshaping change, Transaction transaction) {
        Map<String, String> old = of(change.oldName(), transaction.declarations());
        if (!old.isEmpty()) {
            store(change.oldName(), Map.of(), transaction);
            Map<String, String> kept = new TreeMap<>();
            old.forEach((column, text) ->
                    kept.put(TableDefinition.folded(change.columns().getOrDefault(column, column)), text));
            kept.remove("");
            if (!change.newName().isEmpty()) {
                store(change.newName(), kept, transaction);
            }
        }
    }

    private static void store(String relation, Map<String, String> comments, Transaction transaction) {
        transaction.setObject(
                KIND,
                relation,
                comments.entrySet().stream()
                        .map(comment -> SqlToken.quote(comment.getKey()) + " '"
                                + comment.getValue().replace("'", "''") + "'")
                        .reduce((first, next) -> first + ", " + next));
    }
}
