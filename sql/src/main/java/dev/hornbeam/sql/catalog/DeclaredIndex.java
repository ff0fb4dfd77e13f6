package dev.hornbeam.sql.catalog;

import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What CREATE INDEX declared, kept for the tools that ask. A unique one is enforced by a key of the same name.
 *
 * @param name with its table's schema
 * @param items each a column or an expression, perhaps with its direction
 * @param condition empty if it has no WHERE
 */
public record DeclaredIndex(String name, String table, boolean unique, List<String> items, String condition) {
    private static final String KIND = "index";

    /** Leaves out those whose table has been dropped or replaced by other means than SQL. */
    public static List<DeclaredIndex> all(Structure structure) {
        return structure.objects(KIND).entrySet().stream()
                .map(entry -> read(entry.getKey(), entry.getValue()))
                .filter(index -> index.fits(structure.tables().get(index.table)))
                .toList();
    }

    private boolean fits(Structure.@Nullable Layout layout) {
        return layout != null
                && items.stream().flatMap(item -> columnOf(item).stream()).allMatch(layout.definition()::hasColumn);
    }

    /** The stored form is {@code [UNIQUE] "table" (item, …) condition}. */
    private static DeclaredIndex read(String name, String text) {
        Tokens tokens = Tokens.stored("the index " + name, text);
        boolean unique = tokens.accept("unique");
        return new DeclaredIndex(
                name,
                tokens.name(),
                unique,
                tokens.parenthesised().split().stream().map(Tokens::sql).toList(),
                tokens.sql());
    }

    /** The column that an item is, if it is no more. */
    public static Optional<String> columnOf(String item) {
        Tokens tokens = Tokens.stored("an index", item);
        return tokens.rest().stream().allMatch(SqlToken::isName) ? Optional.of(tokens.name()) : Optional.empty();
    }

    public void store(Transaction transaction) {
        transaction.setObject(
                KIND,
                name,
                Optional.of((unique ? "UNIQUE " : "") + SqlToken.quote(table) + " (" + String.join(", ", items) + ") "
                        + condition));
    }

    public void drop(Transaction transaction) {
        transaction.setObject(KIND, name, Optional.empty());
        QuotedNames.forget(name, transaction);
    }

    /** Carries a table's indexes over to its new form. One on a column that has gone goes too. */
    public static void follow(Reshaping change, Transaction transaction) {
        transaction.declarations().objects(KIND).forEach((name, text) -> {
            DeclaredIndex old = read(name, text);
            if (old.table.equals(change.oldName())) {
                if (!change.drops(old.condition)
                        && old.items.stream().noneMatch(change::drops)
                        && !change.newName().isEmpty()) {
                    new DeclaredIndex(
                                    name,
                                    change.newName(),
                                    old.unique,
                                    old.items.stream().map(change::renamedIn).toList(),
                                    change.renamedIn(old.condition))
                            .store(transaction);
                } else {
                    old.drop(transaction);
                }
            }
        });
    }
}
