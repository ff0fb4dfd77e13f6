package dev.hornbeam.server.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.LoneStatements;
import dev.hornbeam.database.RowChanges;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.store.Transaction;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Applies a list of changes, all or none. */
final class TransactionRoute {
    /** One of them, which gives the number of rows that it changed. */
    private interface Change {
        long apply(Transaction transaction, Budget budget);
    }

    private final Database database;
    private final WriteRequests writes;

    TransactionRoute(Database database, WriteRequests writes) {
        this.database = database;
        this.writes = writes;
    }

    void run(Exchange exchange) throws IOException {
        exchange.parameters(List.of());
        JsonNode request = Json.object(exchange.body().json(), List.of("changes", "if_commit"));
        if (!request.path("changes").isArray()) {
            throw Json.wrong("changes", "an array of objects, each with \"insert\", \"delete\" or \"sql\"");
        } else if (request.path("if_commit").isNull()) {
            // A client that has lost the number must not get a write without its condition.
            throw Json.wrong("if_commit", "the number of a commit, or left out");
        }
        OptionalLong expected = Json.count(request, "if_commit");
        List<Change> changes = new ArrayList<>();
        request.get("changes")
                .forEach(change -> changes.add(inChange(changes.size(), () -> read(change, exchange.memory()))));
        writes.run(exchange, Duration.ZERO, (transaction, budget) -> {
            long latest = transaction.snapshot().commit();
            if (expected.isPresent() && expected.getAsLong() != latest) {
                throw new InputException(
                        Code.CONFLICT,
                        "if_commit is " + expected.getAsLong() + ", but the latest commit is " + latest,
                        "read again, and decide anew; nothing was changed");
            }
            List<Long> counts = new ArrayList<>();
            changes.forEach(change -> counts.add(inChange(counts.size(), () -> change.apply(transaction, budget))));
            return Reply.json(200, new TreeMap<>(Map.of("commit", transaction.commitNumber(), "counts", counts)));
        });
    }

    private Change read(JsonNode change, Meter memory) {
        List<String> verbs =
                Stream.of("insert", "delete", "sql").filter(change::has).toList();
        if (verbs.size() != 1) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "a change is an object with one of \"insert\", \"delete\" and \"sql\"",
                    "see /openapi.json");
        }
        String verb = verbs.get(0);
        Json.object(change, List.of(verb, verb.equals("sql") ? "params" : "rows"));
        if (verb.equals("sql")) {
            SqlRequest sql = SqlRequest.of(change, memory);
            return (transaction, budget) -> LoneStatements.writeIn(
                            database, transaction, sql.statement(), sql.parameters(), budget)
                    .count();
        }
        String table = Json.text(change, verb).orElseThrow(() -> Json.wrong(verb, "the name of a table"));
        List<List<Value>> rows = Json.rows(change.path("rows"), "rows");
        return verb.equals("insert")
                ? (transaction, budget) -> RowChanges.insert(transaction, table, rows, budget)
                : (transaction, budget) -> RowChanges.delete(transaction, table, rows, budget);
    }

    private static <T> T inChange(int index, Supplier<T> work) {
        try {
            return work.get();
        } catch (InputException bad) {
            throw bad.within("change " + (index + 1));
        }
    }
}
