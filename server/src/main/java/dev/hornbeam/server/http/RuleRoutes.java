package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.RuleSets;
import dev.hornbeam.language.diagnostic.DiagnosticText;
import dev.hornbeam.language.diagnostic.Source;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** The routes for rule sets. */
final class RuleRoutes {
    private final Database database;
    private final WriteRequests writes;

    RuleRoutes(Database database, WriteRequests writes) {
        this.database = database;
        this.writes = writes;
    }

    void list(Exchange exchange) throws IOException {
        Set<String> names = exchange.read(
                database, (snapshot, program) -> snapshot.structure().ruleSets().keySet());
        exchange.sendJson(
                200,
                Map.of("rules", names.stream().map(name -> Map.of("name", name)).toList()));
    }

    void show(Exchange exchange) throws IOException {
        String text =
                exchange.read(database, (snapshot, program) -> RuleSets.text(snapshot.structure(), exchange.name()));
        Preconditions.get(exchange, tagOf(text), wanted -> wanted.sendText("text/plain", text));
    }

    void put(Exchange exchange) throws IOException {
        Source rules = new Source(
                exchange.parameters(List.of("file")).getOrDefault("file", exchange.name()),
                exchange.body().text());
        write(
                exchange,
                (transaction, budget) -> Reply.json(
                        200,
                        Map.of(
                                "stored",
                                exchange.name(),
                                "warnings",
                                RuleSets.put(database, transaction, exchange.name(), rules).stream()
                                        .map(DiagnosticText::of)
                                        .toList())));
    }

    void drop(Exchange exchange) throws IOException {
        exchange.parameters(List.of());
        write(exchange, (transaction, budget) -> {
            RuleSets.drop(transaction, exchange.name());
            return Reply.json(200, Map.of("dropped", exchange.name()));
        });
    }

    private void write(Exchange exchange, WriteRequests.Work work) throws IOException {
        writes.load(
                exchange,
                snapshot -> RuleSets.find(snapshot.structure(), exchange.name()).map(RuleRoutes::tagOf),
                work);
    }

    private static String tagOf(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString();
    }
}
