package dev.hornbeam.server.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.database.DraftRules;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.transform.Pass;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A goal, with what comes with it. */
record GoalRequest(Source goal, List<Source> rules, QueryOptions options) {
    static GoalRequest of(JsonNode fields, String goalField) {
        String goal = Json.text(fields, goalField)
                .or(() -> Json.text(fields, "query"))
                .orElseThrow(() -> Json.wrong(goalField, "given"));
        Map<String, Value> parameters = new HashMap<>();
        properties(fields, "params", "a value for each $name")
                .forEach(each -> parameters.put(each.getKey(), Json.value(each.getValue())));
        Map<String, List<List<Value>>> tables = new HashMap<>();
        properties(fields, "tables", "the rows of each table")
                .forEach(each -> tables.put(each.getKey(), Json.rows(each.getValue(), each.getKey())));
        Strategy strategy = Strategy.named(Json.text(fields, "strategy").orElse("auto"))
                .orElseThrow(() -> Json.wrong("strategy", "auto, goal or bottom-up"));
        Set<Pass> skipped = fields.path("skip")
                .valueStream()
                .map(name -> Pass.named(name.asText())
                        .orElseThrow(() -> Json.wrong("skip", "an array of the names of passes")))
                .collect(Collectors.toSet());
        DraftRules draft = QueryFields.draft(fields);
        return new GoalRequest(
                new Source("<query>", goal),
                draft.sources(),
                new QueryOptions(
                        parameters, strategy, skipped, QueryFields.timeout(fields), tables, draft.insteadOf()));
    }

    private static Set<Map.Entry<String, JsonNode>> properties(JsonNode fields, String field, String content) {
        if (fields.hasNonNull(field) && !fields.get(field).isObject()) {
            throw Json.wrong(field, "an object, with " + content);
        }
        return fields.path(field).properties();
    }
}
