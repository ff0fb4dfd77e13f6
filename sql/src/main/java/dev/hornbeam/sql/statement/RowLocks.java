package dev.hornbeam.sql.statement;

import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import java.util.ArrayList;
import java.util.List;

/** FOR UPDATE and its like. Hornbeam has no locks on rows, so the session keeps all other writers waiting instead. */
final class RowLocks {
    private RowLocks() {}

    static Tokens removedFrom(Tokens statement) {
        if (!statement.contains("for")) {
            return statement;
        }
        List<SqlToken> kept = new ArrayList<>();
        for (Tokens rest = statement.fresh(); !rest.atEnd(); ) {
            if (!skipClause(rest)) {
                kept.add(rest.next());
            }
        }
        return new Tokens(kept);
    }

    private static boolean skipClause(Tokens rest) {
        if (!rest.accept("for", "update")
                && !rest.accept("for", "share")
                && !rest.accept("for", "no", "key", "update")
                && !rest.accept("for", "key", "share")) {
            return false;
        }
        for (boolean more = rest.accept("of"); more; more = rest.accept(",")) {
            rest.qualifiedName();
        }
        rest.accept("nowait");
        // Once it has its turn, no row is locked.
        rest.accept("skip", "locked");
        return true;
    }
}
