package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.hornbeam.command.output.OutlineOutput;
import dev.hornbeam.command.run.LoadMonitor;
import dev.hornbeam.database.load.LoadReport;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Progress;
import dev.hornbeam.formats.TableFiles;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.server.http.Json;
import dev.hornbeam.sql.catalog.Listed;
import dev.hornbeam.sql.statement.SqlStatement;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A database behind a server's HTTP routes. */
final class RemoteBackend implements Backend {

    private static final String JSON = "application/json";
    private static final String BYTES = "application/octet-stream";

    private final ServerClient client;
    private final RemoteSession session;
    private boolean hasSession;

    RemoteBackend(ServerClient client) {
        this.client = client;
        this.session = new RemoteSession(client);
    }

    @Override
    public Result query(Source goal, List<Source> rules, QueryOptions options) {
        return session.send(() -> rows("/v1/query", request(goal, rules, options)));
    }

    /** Passes on each event. It ends only by throwing. */
    void watch(Source goal, List<Source> rules, QueryOptions options, Consumer<JsonNode> events) {
        try (InputStream stream =
                        client.send("POST", "/v1/watch", Map.of(), JSON, body(request(goal, rules, options)));
                MappingIterator<JsonNode> lines =
                        Json.MAPPER.readerFor(JsonNode.class).readValues(stream)) {
            while (lines.hasNextValue()) {
                JsonNode event = lines.nextValue();
                if (!event.has("added")) {
                    throw new RemoteFailure(event);
                }
                events.accept(event);
            }
            throw new EOFException("the watch ended");
        } catch (IOException failure) {
            throw client.broken(failure);
        }
    }

    @Override
    public String explain(Source goal, List<Source> rules, QueryOptions options, boolean analyze) {
        return session.send(() -> client.text(
                "POST",
                "/v1/explain",
                analyze ? Map.of("analyze", "true") : Map.of(),
                body(request(goal, rules, options))));
    }

    @Override
    public Result sql(SqlStatement statement, List<Value> parameters, List<Source> rules, Duration timeout) {

        ObjectNode request = Json.MAPPER
                .createObjectNode()
                .put("sql", statement.source().text())
                .put("timeout_ms", timeout.toMillis());
        request.putArray("params").addAll(parameters.stream().map(Json::node).toList());
        addRules(rules, request);
        Supplier<Result> run = () -> {
            Result result = rows("/v1/sql", request);
            return statement.givesCount() || statement.needsSession()
                    ? Result.ofCount(((Value.Int) result.toList().get(0).get(0)).number(), result.budget())
                    : result;
        };
        try {
            return hasSession ? session.run(statement, run) : run.get();
        } catch (RemoteFailure failure) {
            throw failure.placedIn(statement.source());
        }
    }

    @Override
    public void startSession() {
        hasSession = true;
    }

    @Override
    public boolean isInTransaction() {
        return session.isInTransaction();
    }

    @Override
    public Optional<Progress.Report> progress() {
        try {
            return client.beside()
                    .json("GET", "/v1/queries", Map.of(), JSON, null)
                    .path("queries")
                    .valueStream()
                    .filter(query -> query.path("tag").asText().equals(client.tag()))
                    .findFirst()
                    .map(query -> new Progress.Report(
                            query.path("group").asText(),
                            query.path("round").asLong(),
                            query.path("rows").asLong()));
        } catch (RemoteFailure | StorageException unreachable) {
            return Optional.empty();
        }
    }

    @Override
    public void why(Source goal, List<Source> rules, QueryOptions options, OutlineOutput format, OutputStream out)
            throws IOException {
        byte[] whole;
        try (InputStream answer = session.send(() -> client.send(
                "POST",
                "/v1/why",
                Map.of(),
                JSON,
                body(request(goal, rules, options).put("format", format.name().toLowerCase(Locale.ROOT)))))) {
            whole = answer.readAllBytes();
        } catch (IOException failure) {
            throw client.broken(failure);
        }
        out.write(whole);
    }

    @Override
    public Map<String, Listed> relations() {
        // Outside a transaction the session sees what all do, and its loss should be met by a statement.
        JsonNode listing =
                (isInTransaction() ? client : client.beside()).json("GET", "/v1/tables", Map.of(), JSON, null);
        Map<String, Listed> relations = new TreeMap<>();
        for (String kind : List.of("tables", "relations")) {
            listing.path(kind)
                    .forEach(relation -> relations.put(
                            relation.path("name").asText(),
                            new Listed(relation.path("columns").findValuesAsText("name"), kind.equals("relations"))));
        }
        return relations;
    }

    @Override
    public void cancel() {
        client.abort();
    }

    /** Each file is a transaction of its own. */
    @Override
    public List<LoadReport> load(
            List<Upload> uploads, Map<String, String> csvOptions, boolean replace, LoadMonitor monitor) {
        List<LoadReport> reports = new ArrayList<>();
        Set<String> filled = new HashSet<>();
        Map<Input, Input> whole = new HashMap<>();
        for (Upload upload : uploads) {
            if (upload.isScript()) {
                send("POST", "/v1/script", Map.of("replace", String.valueOf(replace)), upload.input())
                        .path("reports")
                        .forEach(report -> reports.add(report(report)));
                continue;
            }
            Map<String, String> parameters = upload.options(csvOptions);
            parameters.put("rejects", String.valueOf(monitor.takesRejects()));
            JsonNode answer = send(
                    filled.add(upload.table()) && replace ? "PUT" : "POST",
                    "/v1/tables/" + ServerClient.segment(upload.table()),
                    parameters,
                    whole.computeIfAbsent(upload.input(), TableFiles::selfContained));
            answer.path("rejected")
                    .forEach(row -> monitor.reject(
                            row.path("line").asLong(),
                            row.path("row").asText(),
                            row.path("reason").asText()));
            reports.add(report(answer));
        }
        return reports;
    }

    @Override
    public List<String> putRules(String name, Source rules) {
        return texts(client.json(
                        "PUT",
                        rulesPath(name),
                        Map.of("file", rules.name()),
                        "text/plain",
                        out -> out.write(rules.text().getBytes(UTF_8)))
                .path("warnings"));
    }

    @Override
    public List<String> ruleSets() {
        return client.json("GET", "/v1/rules", Map.of(), JSON, null).findValuesAsText("name");
    }

    @Override
    public String rules(String name) {
        return client.text("GET", rulesPath(name), Map.of(), null);
    }

    @Override
    public void dropRules(String name) {
        client.json("DELETE", rulesPath(name), Map.of(), JSON, null);
    }

    @Override
    public void backup(OutputStream out) throws IOException {
        try (InputStream backup = client.send("GET", "/v1/backup", Map.of(), JSON, null)) {
            backup.transferTo(out);
        }
    }

    @Override
    public String restore(Input backup, boolean replace) {
        return send("POST", "/v1/restore", Map.of("replace", String.valueOf(replace)), backup)
                .path("restored")
                .asText();
    }

    @Override
    public void close() {
        session.end();
    }

    private Result rows(String path, ObjectNode request) {
        RemoteRows rows = new RemoteRows(client.send("POST", path, Map.of(), JSON, body(request)), client);
        return new Result(rows, new Budget(Limits.standard())).withWarnings(rows.warnings());
    }

    private JsonNode send(String method, String path, Map<String, String> parameters, Input input) {

        Map<String, String> named = new HashMap<>(parameters);
        named.put("file", input.name());
        return client.json(method, path, named, BYTES, input.openRaw()::transferTo);
    }

    private static void addRules(List<Source> rules, ObjectNode request) {
        if (!rules.isEmpty()) {
            request.put("rules", rules.stream().map(Source::text).collect(joining("\n")))
                    .put("rules_name", rules.stream().map(Source::name).collect(joining("+")));
        }
    }

    private ObjectNode request(Source goal, List<Source> rules, QueryOptions options) {

        ObjectNode request = Json.MAPPER
                .createObjectNode()
                .put("query", goal.text())
                .put("strategy", options.strategy().id())
                .put("timeout_ms", options.timeout().toMillis());
        addRules(rules, request);
        options.parameters()
                .forEach((name, value) -> request.withObjectProperty("params").set(name, Json.node(value)));
        options.skipped().forEach(pass -> request.withArrayProperty("skip").add(pass.id()));
        return request;
    }

    private static ServerClient.Body body(ObjectNode request) {
        return out -> out.write(Json.MAPPER.writeValueAsBytes(request));
    }

    private static LoadReport report(JsonNode answer) {
        List<Column> columns = answer.path("columns")
                .valueStream()
                .map(column -> new Column(
                        column.path("name").asText(),
                        Type.named(column.path("type").asText()).orElse(Type.ANY),
                        true))
                .toList();
        return new LoadReport(
                answer.path("table").asText(),
                answer.path("action").asText(),
                answer.path("rows").asLong(),
                columns,
                texts(answer.path("notes")));
    }

    private static List<String> texts(JsonNode array) {
        return array.valueStream().map(JsonNode::asText).toList();
    }

    private static String rulesPath(String name) {
        return "/v1/rules/" + ServerClient.segment(name);
    }
}
