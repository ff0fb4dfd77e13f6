package dev.hornbeam.database;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.statement.Host;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * Rules that one statement sees as if they were stored.
 *
 * @param insteadOf a stored rule set that it does not see, or empty
 */
public record DraftRules(List<Source> sources, String insteadOf) {
    public static final DraftRules NONE = new DraftRules(List.of(), "");

    /** A goal takes its rules by another way, which reports their warnings. */
    static DraftRules without(QueryOptions options) {
        return new DraftRules(List.of(), options.insteadOf());
    }

    /** The database as a statement that writes sees it. */
    Host hostOf(SqlStatement statement, Database database, Meter meter) {
        Tokens words = statement.tokens();
        boolean defines =
                Set.of("create", "alter", "drop").contains(words.peek(0).word());
        if (equals(NONE) || (defines && !words.accept("create", "table"))) {
            return database;
        }
        return new Host() {
            private final IdentityHashMap<StoredProgram, StoredProgram> drafted = new IdentityHashMap<>();

            @Override
            public StoredRules program(Structure structure) {
                return drafted.computeIfAbsent(database.program(structure), stored -> over(stored, meter));
            }

            @Override
            public List<Diagnostic> putRules(Transaction transaction, String name, Source rules) {
                return database.putRules(transaction, name, rules);
            }

            @Override
            public void dropRules(Transaction transaction, String name) {
                database.dropRules(transaction, name);
            }
        };
    }

    StoredProgram over(StoredProgram stored, Meter meter) {
        return equals(NONE) ? stored : new StoredProgram(stored, this, meter);
    }
}
