package dev.hornbeam.sql.catalog;

import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.Map;

/**
 * What becomes of the names of a relation and its columns.
 *
 * @param newName empty if it is dropped
 * @param columns the new name for each old one in lower case, or empty for one that is dropped
 */
public record Reshaping(String oldName, String newName, Map<String, String> columns) {
    public static Reshaping dropping(String name) {
        return new Reshaping(name, "", Map.of());
    }

    /** Brings along what is kept beside the relation. */
    public void applyTo(Transaction transaction) {
        DeclaredIndex.follow(this, transaction);
        Comments.follow(this, transaction);
        if (!newName.equals(oldName)) {
            QuotedNames.forget(oldName, transaction);
            DeclaredTables.set(oldName, false, transaction);
        }
    }

    /** Whether an expression names a column that is dropped. */
    boolean drops(String sql) {
        return tokensOf(sql).stream().anyMatch(token -> token.isName() && "".equals(columns.get(token.name())));
    }

    public String renamedIn(String sql) {
        return new Tokens(tokensOf(sql).stream()
                        .map(token -> {
                            String name = token.isName() ? columns.get(token.name()) : null;
                            return name == null || TableDefinition.folded(name).equals(token.name())
                                    ? token
                                    : SqlToken.quoting(name, token.span());
                        })
                        .toList())
                .sql();
    }

    private List<SqlToken> tokensOf(String sql) {
        return sql.isEmpty() ? List.of() : Tokens.stored(oldName, sql).rest();
    }
}
