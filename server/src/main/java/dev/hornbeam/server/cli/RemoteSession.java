package dev.hornbeam.server.cli;

import dev.hornbeam.database.query.Result;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.sql.statement.SqlStatement;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** The command line's session on a server. It is open only while it holds something, so an idle shell has none to lose. */
final class RemoteSession {
    private static final Pattern MAKES_TEMPORARY = Pattern.compile("(?is)\\bcreate\\s+(\\w+\\s+)?temp(orary)?\\s");

    private final ServerClient client;
    private boolean isInTransaction;

    /** Whether it has settings or temporary tables. */
    private boolean outlastsTransaction;

    RemoteSession(ServerClient client) {
        this.client = client;
    }

    boolean isInTransaction() {
        return isInTransaction;
    }

    Result run(SqlStatement statement, Supplier<Result> request) {
        SqlStatement.Kind kind = statement.kind();
        boolean lasts = kind == SqlStatement.Kind.SET
                || MAKES_TEMPORARY.matcher(statement.source().text()).find();
        if (client.session().isEmpty() && (lasts || kind.compareTo(SqlStatement.Kind.SET) >= 0)) {
            client.useSession(client.json("POST", "/v1/sessions", Map.of(), "", null)
                    .path("session")
                    .asText());
        }
        try {
            Result result = request.get();
            outlastsTransaction |= lasts;
            isInTransaction |= kind == SqlStatement.Kind.BEGIN;
            return result;
        } catch (RemoteFailure failure) {
            // In a transaction a lost session stays named, so that no later statement commits by itself.
            outlastsTransaction &= !failure.detail.startsWith("the session has ended");
            throw failure;
        } finally {
            isInTransaction &= kind != SqlStatement.Kind.COMMIT && kind != SqlStatement.Kind.ROLLBACK;
            if (!isInTransaction && !outlastsTransaction) {
                end();
            }
        }
    }

    void end() {
        String id = client.session();
        client.useSession("");
        if (!id.isEmpty()) {
            try {
                client.json("DELETE", "/v1/sessions/" + id, Map.of(), "", null);
            } catch (RemoteFailure | StorageException goneAlready) {
                // The server ends an idle session by itself.
            }
        }
    }
}
