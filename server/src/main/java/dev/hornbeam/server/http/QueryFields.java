package dev.hornbeam.server.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.hornbeam.database.DraftRules;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads a question as a JSON object, whether it came as one, as plain text or in the URL. */
final class QueryFields {
    static final List<String> GOAL =
            List.of("query", "rules", "params", "tables", "timeout_ms", "strategy", "skip", "rules_name", "instead_of");
    static final List<String> SQL = List.of("sql", "params", "timeout_ms", "rules", "rules_name", "instead_of");

    /** The fields that may stand in the URL, on the routes that have them. */
    private static final List<String> OPTIONS = List.of("limit", "format", "page_size", "cursor", "analyze");

    private QueryFields() {}

    /** {@code textField} is the field that a body of plain text, or the parameter q, stands for. */
    static JsonNode read(Exchange exchange, String textField, List<String> usual, String... more) {
        List<String> known = Stream.concat(usual.stream(), Stream.of(more)).toList();
        String text = exchange.body().text();
        // Neither language has a statement that begins with a brace, and curl -d does not say that it sends JSON.
        boolean json = text.stripLeading().startsWith("{") || (exchange.hasJsonBody() && !exchange.onlyReads());
        ObjectNode fields = json
                ? (ObjectNode) Json.object(Json.parse(text, exchange.memory()), known)
                : Json.MAPPER.createObjectNode().put(textField, text.isBlank() ? null : text);
        Map<String, String> inUrl = exchange.parameters(Stream.concat(
                        Stream.of("q", "timeout_ms", "strategy", "spreadsheet"),
                        OPTIONS.stream().filter(known::contains))
                .toList());
        if (inUrl.containsKey("q") && fields.hasNonNull(textField)) {
            throw new InputException(
                    Code.BAD_REQUEST, "the question is both in the URL and in the body", "leave one of them out");
        }
        inUrl.forEach((name, value) -> fields.put(name.equals("q") ? textField : name, value));
        return fields;
    }

    static DraftRules draft(JsonNode fields) {
        return new DraftRules(
                Json.text(fields, "rules")
                        .map(text -> new Source(Json.text(fields, "rules_name").orElse("<rules>"), text))
                        .stream()
                        .toList(),
                Json.text(fields, "instead_of").orElse(""));
    }

    static Duration timeout(JsonNode fields) {
        return Duration.ofMillis(Json.count(fields, "timeout_ms").orElse(0));
    }
}
