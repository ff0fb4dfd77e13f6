package dev.hornbeam.server.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.database.query.World;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.proof.Outline;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.server.output.OutlineOutput;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.transform.NormalForm;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** The routes that ask questions. */
final class QueryRoutes {
    private final Database database;
    private final Pages pages;
    private final WriteRequests writes;

    QueryRoutes(Database database, Pages pages, WriteRequests writes) {
        this.database = database;
        this.pages = pages;
        this.writes = writes;
    }

    void query(Exchange exchange) throws IOException {
        JsonNode fields = QueryFields.read(exchange, "query", QueryFields.GOAL, "limit", "page_size", "cursor");
        send(exchange, fields, () -> {
            GoalRequest request = GoalRequest.of(fields, "query");
            return exchange.startJob(
                            database, request.goal().text(), request.options().timeout())
                    .produce(budget -> database.query(request.goal(), request.rules(), request.options(), budget));
        });
    }

    void sql(Exchange exchange) throws IOException {
        JsonNode fields = QueryFields.read(exchange, "sql", QueryFields.SQL, "limit", "page_size", "cursor");
        if (exchange.requestHeader(WriteRequests.KEY_HEADER) != null
                && exchange.caller().mayWrite()
                && !fields.hasNonNull("cursor")) {
            SqlRequest request = SqlRequest.of(fields);
            if (request.statement().kind() == SqlStatement.Kind.WRITE) {
                writeOnce(exchange, fields, request);
                return;
            }
        }
        send(exchange, fields, () -> {
            SqlRequest request = SqlRequest.of(fields);
            return exchange.startJob(database, request.statement().source().text(), QueryFields.timeout(fields))
                    .produce(budget -> Session.runAlone(
                            database, exchange.caller().mayWrite(), request.statement(), request.parameters(), budget));
        });
    }

    private void writeOnce(Exchange exchange, JsonNode fields, SqlRequest request) throws IOException {
        if (fields.hasNonNull("page_size")) {
            throw Json.wrong("page_size", "left out of a write that has an " + WriteRequests.KEY_HEADER);
        }
        AnswerForm form = new AnswerForm(exchange, fields);
        long limit = Json.count(fields, "limit").orElse(Long.MAX_VALUE);
        writes.run(
                exchange,
                QueryFields.timeout(fields),
                (transaction, budget) -> form.whole(Session.resultOf(
                                Session.writeIn(
                                        database, transaction, request.statement(), request.parameters(), budget),
                                budget)
                        .limit(limit)));
    }

    void explain(Exchange exchange) throws IOException {
        GoalRequest request = GoalRequest.of(QueryFields.read(exchange, "query", QueryFields.GOAL, "limit"), "query");
        boolean asText = exchange.choose("application/json", "text/plain").equals("text/plain");
        String plan = ask(
                exchange,
                request,
                new Budget(Limits.standard()),
                (world, sources) -> world.explain(world.plan(sources, request.options())));
        if (asText) {
            exchange.sendText("text/plain", plan);
        } else {
            exchange.sendJson(200, Map.of("plan", plan));
        }
    }

    void why(Exchange exchange) throws IOException {
        JsonNode fields = QueryFields.read(exchange, "fact", QueryFields.GOAL, "limit", "fact", "format");
        GoalRequest request = GoalRequest.of(fields, "fact");
        String format = Json.text(fields, "format")
                .orElseGet(() -> switch (exchange.choose("application/json", "text/plain", "text/vnd.graphviz")) {
                    case "application/json" -> "json";
                    case "text/plain" -> "text";
                    default -> "dot";
                });
        OutlineOutput output = Arrays.stream(OutlineOutput.values())
                .filter(each -> each.name().equalsIgnoreCase(format))
                .findFirst()
                .orElseThrow(() -> Json.wrong("format", "json, text or dot"));
        OutputStream out;
        try (Jobs.Job job = exchange.startJob(
                database, "why " + request.goal().text(), request.options().timeout())) {
            Outline outline = ask(
                    exchange,
                    request,
                    job.budget(),
                    (world, sources) -> world.why(sources, request.options(), job.budget()));
            out = exchange.respond(200, output.mediaType());
            output.write(outline, out);
        }
        out.close();
    }

    void transform(Exchange exchange) throws IOException {
        GoalRequest request = GoalRequest.of(QueryFields.read(exchange, "query", QueryFields.GOAL, "limit"), "query");
        NormalForm form = ask(
                exchange,
                request,
                new Budget(Limits.standard()),
                (world, sources) -> world.normalForm(sources, request.options()));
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

    private <T> T ask(
            Exchange exchange, GoalRequest request, Budget budget, BiFunction<World, List<ParsedSource>, T> work) {
        Database.AtCommit<T> found = database.ask(request.goal(), request.rules(), request.options(), budget, work);
        exchange.sawCommit(found.snapshot().commit());
        return found.value();
    }

    /** All that may be wrong with the request is found before {@code start}, which may write. */
    private void send(Exchange exchange, JsonNode fields, Supplier<Result> start) throws IOException {
        AnswerForm form = new AnswerForm(exchange, fields);
        OptionalLong limit = Json.count(fields, "limit");
        Optional<String> cursor = Json.text(fields, "cursor");
        OutputStream out;
        if (Pages.sizeIn(fields).isPresent() || cursor.isPresent()) {
            out = form.stream(
                    cursor.isPresent()
                            ? pages.next(cursor.get(), fields)
                            : pages.first(start.get().limit(limit.orElse(Long.MAX_VALUE)), fields));
        } else {
            try (Result result = start.get()) {
                out = form.stream(result.limit(limit.orElse(Long.MAX_VALUE)), limit.isPresent());
            }
        }
        out.close();
    }
}
