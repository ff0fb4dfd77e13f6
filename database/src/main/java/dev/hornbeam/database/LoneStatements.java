package dev.hornbeam.database;

import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.statement.Writes;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;

/** Runs statements that have no session around them. */
public final class LoneStatements {
    private static final String SESSION_NEEDED =
            "use a session, JDBC or PostgreSQL's protocol, or put the statements in a file for hornbeam sql --file";

    private LoneStatements() {}

    public static Result run(
            Database database,
            boolean mayWrite,
            SqlStatement statement,
            List<Value> parameters,
            DraftRules draft,
            Budget budget) {
        if (statement.needsSession()) {
            throw new InputException(
                    Code.NOT_SUPPORTED, "here each statement is a transaction of its own", SESSION_NEEDED);
        } else if (statement.createsTemporaryTable()) {
            try (Session brief = database.openSession(mayWrite)) {
                return brief.execute(statement, Parameters.of(parameters), draft, budget)
                        .withWarnings(List.of(
                                "warning: the temporary table has ended with this statement; " + SESSION_NEEDED));
            }
        }
        return new Session(database, SessionContext.none(mayWrite))
                .execute(statement, Parameters.of(parameters), draft, budget);
    }

    /** Runs a write within a transaction of the caller's. */
    public static Writes writeIn(
            Database database, Transaction transaction, SqlStatement statement, List<Value> parameters, Budget budget) {
        if (statement.kind() != SqlStatement.Kind.WRITE) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    "this statement does not write",
                    "give an INSERT, an UPDATE, a DELETE or a definition");
        }
        return Session.runWrite(
                database, transaction, statement, Parameters.of(parameters), SessionContext.none(true), budget);
    }
}
