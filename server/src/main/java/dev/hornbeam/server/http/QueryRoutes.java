package dev.hornbeam.server.http;

import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.Goals;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.engine.proof.Outline;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.server.output.CsvOutput;
import dev.hornbeam.server.output.JsonOutput;
import dev.hornbeam.server.output.OutlineOutput;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.transform.NormalForm;
import dev.hornbeam.transform.Pass;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The routes that ask questions, and those that watch them run. */
final class QueryRoutes {
    private static final List<String> GOAL_FIELDS =
            List.of("query", "rules", "params", "limit", "timeout_ms", "strategy", "skip", "rules_name");
    private static final List<String> SQL_FIELDS = List.of("sql", "params", "limit", "timeout_ms");
    private static final List<String> URL_OPTIONS =
            List.of("q", "limit", "timeout_ms", "strategy", "spreadsheet", "format");

    private static final int LONGEST_HEADER = 4000;

    /** A goal, with what comes with it. */
    record GoalRequest(JsonNode fields, Source goal, List<Source> rules, QueryOptions options) {}

    private final Database database;

    QueryRoutes(Database database) {
        this.database = database;
    }

    void query(Exchange exchange) throws IOException {
        GoalRequest request = goalRequest(exchange, "query");
        send(
                exchange,
                request.fields(),
                exchange.startJob(
                        database, request.goal().text(), request.options().timeout()),
                budget -> database.query(request.goal(), request.rules(), request.options(), budget));
    }

    void explain(Exchange exchange) throws IOException {
        GoalRequest request = goalRequest(exchange, "query");
        String plan = database.explain(request.goal(), request.rules(), request.options());
        if (exchange.accepts("text/plain")) {
            exchange.sendText("text/plain", plan);
        } else {
            exchange.sendJson(200, Map.of("plan", plan));
        }
    }

    void why(Exchange exchange) throws IOException {
        GoalRequest request = goalRequest(exchange, "fact");
        String format = Json.text(request.fields(), "format")
                .orElse(exchange.accepts("graphviz") ? "dot" : exchange.accepts("text/plain") ? "text" : "json");
        OutlineOutput output = Arrays.stream(OutlineOutput.values())
                .filter(each -> each.name().equalsIgnoreCase(format))
                .findFirst()
                .orElseThrow(() -> Json.wrong("format", "json, text or dot"));
        OutputStream out;
        try (Jobs.Job job = exchange.startJob(
                database, "why " + request.goal().text(), request.options().timeout())) {
            Outline outline = database.why(request.goal(), request.rules(), request.options(), job.budget());
            out = exchange.respond(200, output.mediaType());
            output.write(outline, out);
        }
        out.close();
    }

    void transform(Exchange exchange) throws IOException {
        GoalRequest request = goalRequest(exchange, "query");
        NormalForm form = database.read((snapshot, program) -> program.on(snapshot, new Budget(Limits.standard()))
                .normalForm(Goals.parse(request.goal(), request.rules()), request.options()));
        exchange.sendJson(
                200,
                Map.of(
                        "steps",
                        form.steps().stream()
                                .map(step -> Map.of(
                                        "pass",
                                        step.name(),
                                        "rules",
                                        step.program().toString()))
                                .toList(),
                        "notes",
                        form.passedOver().stream().map(Object::toString).toList()));
    }

    void sql(Exchange exchange) throws IOException {
        JsonNode fields = fields(exchange, SQL_FIELDS, "sql");
        SqlStatement statement = SqlStatement.parse(
                new Source("<sql>", Json.text(fields, "sql").orElseThrow(() -> Json.wrong("sql", "given"))));
        if (fields.hasNonNull("params") && !fields.get("params").isArray()) {
            throw Json.wrong("params", "an array, with a value for each ?");
        }
        List<Value> parameters =
                fields.path("params").valueStream().map(Json::value).toList();
        send(
                exchange,
                fields,
                exchange.startJob(database, statement.source().text(), timeout(fields)),
                budget -> Session.runAlone(database, exchange.caller().mayWrite(), statement, parameters, budget));
    }

    void running(Exchange exchange) throws IOException {
        exchange.sendJson(
                200,
                Map.of(
                        "queries",
                        visibleJobs(exchange)
                                .map(job -> Map.of(
                                        "id",
                                        job.id(),
                                        "query",
                                        job.text(),
                                        "elapsed_ms",
                                        job.budget().elapsed().toMillis(),
                                        "memory_bytes",
                                        job.budget().bytesInUse()))
                                .toList()));
    }

    void cancel(Exchange exchange) throws IOException {
        Jobs.Job job = visibleJobs(exchange)
                .filter(each -> String.valueOf(each.id()).equals(exchange.name()))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        Code.NOT_FOUND, "no running query has that id", "GET /v1/queries lists them"));
        job.budget().cancel();
        exchange.sendJson(200, Map.of("cancelled", job.id()));
    }

    /** A reader sees and cancels only what readers have started. */
    private Stream<Jobs.Job> visibleJobs(Exchange exchange) {
        return database.jobs().running().stream()
                .filter(job -> exchange.caller().mayWrite()
                        || job.owner().equals(exchange.caller().name()));
    }

    private static GoalRequest goalRequest(Exchange exchange, String goalField) {
        JsonNode fields = fields(
                exchange,
                goalField.equals("query")
                        ? GOAL_FIELDS
                        : Stream.concat(GOAL_FIELDS.stream(), Stream.of(goalField, "format"))
                                .toList(),
                goalField);
        String goal = Json.text(fields, goalField)
                .or(() -> Json.text(fields, "query"))
                .orElseThrow(() -> Json.wrong(goalField, "given"));
        if (fields.hasNonNull("params") && !fields.get("params").isObject()) {
            throw Json.wrong("params", "an object, with a value for each $name");
        }
        Map<String, Value> parameters = new HashMap<>();
        fields.path("params")
                .properties()
                .forEach(parameter -> parameters.put(parameter.getKey(), Json.value(parameter.getValue())));
        Strategy strategy = Strategy.named(Json.text(fields, "strategy").orElse("auto"))
                .orElseThrow(() -> Json.wrong("strategy", "auto, goal or bottom-up"));
        Set<Pass> skipped = fields.path("skip")
                .valueStream()
                .map(name -> Pass.named(name.asText())
                        .orElseThrow(() -> Json.wrong("skip", "an array of the names of passes")))
                .collect(Collectors.toSet());
        List<Source> rules = Json.text(fields, "rules")
                .map(text -> new Source(Json.text(fields, "rules_name").orElse("<rules>"), text))
                .stream()
                .toList();
        return new GoalRequest(
                fields,
                new Source("<query>", goal),
                rules,
                new QueryOptions(parameters, strategy, skipped, timeout(fields)));
    }

    /** The request as a JSON object, whether it came as one, as plain text or in the URL. */
    private static JsonNode fields(Exchange exchange, List<String> known, String textField) {
        String text = exchange.body().text();
        // Neither language has a statement that begins with a brace, and curl -d does not say that it sends JSON.
        boolean json = text.stripLeading().startsWith("{")
                || (exchange.hasJsonBody() && !exchange.method().equals("GET"));
        ObjectNode fields = json
                ? (ObjectNode) Json.object(Json.parse(text), known)
                : Json.MAPPER.createObjectNode().put(textField, text.isBlank() ? null : text);
        exchange.parameters(URL_OPTIONS.stream()
                        .filter(name -> !name.equals("format") || known.contains(name))
                        .toList())
                .forEach((name, value) -> fields.put(name.equals("q") ? textField : name, value));
        return fields;
    }

    /** A JSON array in ASCII. A header has little room, so it may end by saying how many were left out. */
    private static String asHeader(List<String> warnings) throws IOException {
        ObjectWriter ascii = Json.MAPPER.writer().with(JsonWriteFeature.ESCAPE_NON_ASCII);
        for (int kept = warnings.size(); ; kept--) {
            List<String> shown = new ArrayList<>(warnings.subList(0, kept));
            if (kept < warnings.size()) {
                shown.add((warnings.size() - kept) + " more; ask for JSON to see all");
            }
            String header = ascii.writeValueAsString(shown);
            if (header.length() <= LONGEST_HEADER) {
                return header;
            }
        }
    }

    private static Duration timeout(JsonNode fields) {
        return Duration.ofMillis(Json.count(fields, "timeout_ms").orElse(0));
    }

    private static void send(Exchange exchange, JsonNode fields, Jobs.Job job, Function<Budget, Result> work)
            throws IOException {
        OutputStream out;
        try (job) {
            OptionalLong limit = Json.count(fields, "limit");
            try (Result result = job.produce(work)) {
                String type = exchange.accepts("text/csv")
                        ? "text/csv"
                        : exchange.accepts("ndjson") ? "application/x-ndjson" : "application/json";
                limit.ifPresent(result::limit);
                if (limit.isPresent() && !type.equals("application/json")) {
                    // These formats have no place to say so after the rows.
                    exchange.header(
                            "Hornbeam-Truncated",
                            String.valueOf(result.readAhead().isTruncated()));
                }
                if (!type.equals("application/json") && !result.warnings().isEmpty()) {
                    exchange.header("Hornbeam-Warnings", asHeader(result.warnings()));
                }
                out = exchange.respond(200, type);
                (type.equals("text/csv")
                                ? new CsvOutput(fields.path("spreadsheet").asBoolean())
                                : type.equals("application/json") ? JsonOutput.DOCUMENT : JsonOutput.LINES)
                        .write(result, out);
            }
        }
        out.close();
    }
}
