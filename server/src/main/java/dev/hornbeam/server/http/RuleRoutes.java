package dev.hornbeam.server.http;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.RuleSets;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.DiagnosticText;
import dev.hornbeam.language.diagnostic.Source;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The routes for rule sets. */
final class RuleRoutes {
    private final Database database;

    RuleRoutes(Database database) {
        this.database = database;
    }

    void list(Exchange exchange) throws IOException {
        exchange.sendJson(
                200,
                Map.of(
                        "rules",
                        database.read((snapshot, program) -> snapshot.structure().ruleSets().keySet().stream()
                                .map(name -> Map.of("name", name))
                                .toList())));
    }

    void show(Exchange exchange) throws IOException {
        exchange.sendText(
                "text/plain",
                database.read((snapshot, program) -> RuleSets.text(snapshot.structure(), exchange.name())));
    }

    void put(Exchange exchange) throws IOException {
        Source rules = new Source(
                exchange.parameters(List.of("file")).getOrDefault("file", exchange.name()),
                exchange.body().text());
        List<Diagnostic> warnings = exchange.write(
                database, (transaction, budget) -> RuleSets.put(database, transaction, exchange.name(), rules));
        exchange.sendJson(
                200,
                Map.of(
                        "stored",
                        exchange.name(),
                        "warnings",
                        warnings.stream().map(DiagnosticText::of).toList()));
    }

    void drop(Exchange exchange) throws IOException {
        exchange.sendJson(200, exchange.write(database, (transaction, budget) -> {
            RuleSets.drop(transaction, exchange.name());
            return Map.of("dropped", exchange.name());
        }));
    }
}
