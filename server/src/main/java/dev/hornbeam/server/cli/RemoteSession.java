package dev.hornbeam.server.cli;

import dev.hornbeam.database.query.Result;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.sql.statement.SqlStatement;
import java.util.Map;
import java.util.function.Supplier;

/** The command line's session on a server. One that ends while it holds nothing is replaced, so a shell may stand idle. */
final class RemoteSession {
    private final ServerClient client;

    RemoteSession(ServerClient client) {
        this.client = client;
    }

    boolean isInTransaction() {
        return client.sessionState().equals("transaction");
    }

    /** Sends a statement, in a session that begins now if there is none. */
    Result run(SqlStatement statement, Supplier<Result> request) {
        try {
            return send(() -> {
                if (client.session().isEmpty()) {
                    client.useSession(client.json("POST", "/v1/sessions", Map.of(), "", null)
                            .path("session")
                            .asText());
                }
                return request.get();
            });
        } catch (RemoteFailure failure) {
            if (hasEnded(failure)
                    && (statement.kind() == SqlStatement.Kind.COMMIT
                            || statement.kind() == SqlStatement.Kind.ROLLBACK)) {
                client.useSession("");
            }
            throw failure;
        }
    }

    /** Sends a request, in the session if there is one. */
    <T> T send(Supplier<T> request) {
        try {
            return request.get();
        } catch (RemoteFailure failure) {
            // A lost transaction stays named until the user ends it, so that no later statement commits by itself.
            if (!hasEnded(failure) || isInTransaction()) {
                throw failure;
            }
            boolean heldSomething = !client.sessionState().equals("fresh");
            client.useSession("");
            if (heldSomething) {
                throw failure;
            }
            // The server refused the request before running it, so it cannot be applied twice.
            return request.get();
        }
    }

    private static boolean hasEnded(RemoteFailure failure) {
        return failure.code.equals(Code.SESSION_ENDED.id());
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
