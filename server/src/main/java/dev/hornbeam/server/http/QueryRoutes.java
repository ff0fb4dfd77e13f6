package dev.hornbeam.server.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.command.output.OutlineOutput;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.DraftRules;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.LoneStatements;
import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.Analysis;
import dev.hornbeam.engine.proof.Outline;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.transform.NormalForm;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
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
                    .produce(budget -> database.query(
                            exchange.lease(database, budget),
                            request.goal(),
                            request.rules(),
                            request.options(),
                            budget));
        });
    }

    void sql(Exchange exchange) throws IOException {
        JsonNode fields = QueryFields.read(exchange, "sql", QueryFields.SQL, "limit", "page_size", "cursor");
        if (exchange.requestHeader(WriteRequests.KEY_HEADER) != null
                && exchange.caller().mayWrite()
                && !fields.hasNonNull("cursor")) {
            SqlRequest request = SqlRequest.of(fields, exchange.memory());
            if (request.statement().kind() == SqlStatement.Kind.WRITE) {
                writeOnce(exchange, fields, request);
                return;
            }
        }
        send(exchange, fields, () -> {
            SqlRequest request = SqlRequest.of(fields, exchange.memory());
            DraftRules draft = QueryFields.draft(fields);
            return exchange.startJob(database, request.statement().source().text(), QueryFields.timeout(fields))
                    .produce(budget -> exchange.session()
                            .map(session -> session.execute(
                                    request.statement(), Parameters.of(request.parameters()), draft, budget))
                            .orElseGet(() -> LoneStatements.run(
                                    database,
                                    exchange.caller().mayWrite(),
                                    request.statement(),
                                    request.parameters(),
                                    draft,
                                    budget)));
        });
    }

    private void writeOnce(Exchange exchange, JsonNode fields, SqlRequest request) throws IOException {
        for (String field : List.of("page_size", "rules", "instead_of")) {
            if (fields.hasNonNull(field)) {
                throw Json.wrong(field, "left out of a write that has an " + WriteRequests.KEY_HEADER);
            }
        }
        AnswerForm form = new AnswerForm(exchange, fields);
        long limit = Json.count(fields, "limit").orElse(Long.MAX_VALUE);
        writes.run(
                exchange,
                QueryFields.timeout(fields),
                (transaction, budget) -> form.whole(Result.of(
                                LoneStatements.writeIn(
                                        database, transaction, request.statement(), request.parameters(), budget),
                                budget)
                        .limit(limit)));
    }

    void explain(Exchange exchange) throws IOException {
        JsonNode fields = QueryFields.read(exchange, "query", QueryFields.GOAL, "limit", "analyze");
        GoalRequest request = GoalRequest.of(fields, "query");
        boolean asText = exchange.choose("application/json", "text/plain").equals("text/plain");
        if (fields.path("analyze").asBoolean()) {
            analyze(exchange, request, asText);
            return;
        }
        String plan = ask(
                exchange, request, "", (knowledge, sources, budget) -> knowledge.explain(sources, request.options()));
        if (asText) {
            exchange.sendText("text/plain", plan);
        } else {
            exchange.sendJson(200, Map.of("plan", plan));
        }
    }

    private void analyze(Exchange exchange, GoalRequest request, boolean asText) throws IOException {
        KnowledgeBase.Analysed run = ask(
                exchange,
                request,
                "",
                (knowledge, sources, budget) -> knowledge.analyze(sources, request.options(), budget));
        if (asText) {
            exchange.sendText("text/plain", run.text());
            return;
        }
        List<Map<String, ?>> costs = new ArrayList<>();
        for (Analysis.Cost cost : run.analysis().costs()) {
            costs.add(Map.of(
                    "rule",
                    cost.text(),
                    "place",
                    cost.rule().toString(),
                    "rows",
                    cost.rows(),
                    "other_rows",
                    cost.otherRows(),
                    "ms",
                    Analysis.millis(cost.time())));
        }
        exchange.sendJson(
                200,
                Map.of(
                        "plan",
                        run.plan(),
                        "costs",
                        costs,
                        "outcome",
                        run.analysis().outcome()));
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
        Outline outline = ask(
                exchange,
                request,
                "why ",
                (knowledge, sources, budget) -> knowledge.why(sources, request.options(), budget));
        OutputStream out = exchange.respond(200, output.mediaType());
        output.write(outline, out);
        out.close();
    }

    void transform(Exchange exchange) throws IOException {
        GoalRequest request = GoalRequest.of(QueryFields.read(exchange, "query", QueryFields.GOAL, "limit"), "query");
        NormalForm form = ask(
                exchange,
                request,
                "",
                (knowledge, sources, budget) -> knowledge.normalForm(sources, request.options()));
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

    /** {@code verb} stands before the goal in the list of running queries. */
    private <T> T ask(Exchange exchange, GoalRequest request, String verb, Database.Inquiry<T> inquiry) {
        try (Jobs.Job job = exchange.startJob(
                database, verb + request.goal().text(), request.options().timeout())) {
            Database.AtCommit<T> found = database.ask(
                    exchange.lease(database, job.budget()),
                    request.goal(),
                    request.rules(),
                    request.options(),
                    job.budget(),
                    inquiry);
            exchange.sawCommit(found.snapshot().commit());
            return found.value();
        }
    }

    /** All that may be wrong with the request is found before {@code start}, which may write. */
    private void send(Exchange exchange, JsonNode fields, Supplier<Result> start) throws IOException {
        AnswerForm form = new AnswerForm(exchange, fields);
        OptionalLong limit = Json.count(fields, "limit");
        Optional<String> cursor = Json.text(fields, "cursor");
        OutputStream out;
        if (Pages.sizeIn(fields).isPresent() || cursor.isPresent()) {
            if (exchange.session().isPresent()) {
                throw Json.wrong("page_size", "left out in a session, as must a cursor");
            }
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
