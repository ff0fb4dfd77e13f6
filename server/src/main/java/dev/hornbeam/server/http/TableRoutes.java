package dev.hornbeam.server.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.load.LoadReport;
import dev.hornbeam.database.load.ScriptLoad;
import dev.hornbeam.database.load.TableLoad;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.sql.catalog.Reshaping;
import dev.hornbeam.storage.store.Backup;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.TableVersion;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The routes that list, fill, drop, back up and restore tables. */
final class TableRoutes {
    private static final int MAX_REJECTS = 100_000;

    private final Database database;
    private final WriteRequests writes;

    TableRoutes(Database database, WriteRequests writes) {
        this.writes = writes;
        this.database = database;
    }

    void list(Exchange exchange) throws IOException {
        exchange.sendJson(
                200,
                exchange.read(
                        database,
                        (snapshot, program) -> Map.of(
                                "tables",
                                        snapshot.tables().values().stream()
                                                .map(TableRoutes::describe)
                                                .toList(),
                                "relations",
                                        program.computedRelations().entrySet().stream()
                                                .map(relation -> Map.of(
                                                        "name",
                                                        relation.getKey(),
                                                        "columns",
                                                        describe(relation.getValue())))
                                                .toList())));
    }

    void describe(Exchange exchange) throws IOException {
        TableVersion table = exchange.read(database, (snapshot, program) -> snapshot.table(exchange.name()));
        Preconditions.get(exchange, table.tag(), wanted -> wanted.sendJson(200, describe(table)));
    }

    void load(Exchange exchange, boolean replace) throws IOException {
        Map<String, String> given =
                exchange.parameters(Stream.concat(ReadOptions.NAMES.stream(), Stream.of("rejects", "file"))
                        .toList());

        ReadOptions options = ReadOptions.parse(given);
        List<Map<String, Object>> rejected = new ArrayList<>();
        JsonNode rows = exchange.hasJsonBody() ? exchange.body().json() : null;
        write(exchange, (transaction, budget) -> {
            LoadReport report = rows != null
                    ? JsonRows.load(transaction, exchange.name(), rows, replace)
                    : TableLoad.file(
                            transaction,
                            exchange.name(),
                            upload(exchange, given),
                            options,
                            replace,
                            new TableFile.Listener() {
                                @Override
                                public boolean reject(long line, String row, String reason) {
                                    return "true".equals(given.get("rejects"))
                                            && rejected.size() < MAX_REJECTS
                                            && rejected.add(Map.of("line", line, "row", row, "reason", reason));
                                }

                                @Override
                                public void progress(String stage, long done) {
                                    budget.check();
                                }

                                @Override
                                public void stillReading() {
                                    budget.check();
                                }
                            });
            Map<String, Object> answer = describe(report);
            answer.put("rejected", rejected);
            return Reply.json(report.action().equals("created") ? 201 : 200, answer);
        });
    }

    void drop(Exchange exchange) throws IOException {
        exchange.parameters(List.of());
        write(exchange, (transaction, budget) -> {
            transaction.drop(exchange.name());
            Reshaping.dropping(Schema.tableName(exchange.name())).applyTo(transaction);
            return Reply.json(200, Map.of("dropped", exchange.name()));
        });
    }

    private void write(Exchange exchange, WriteRequests.Work work) throws IOException {
        writes.load(
                exchange,
                snapshot -> Optional.ofNullable(snapshot.tables().get(Schema.tableName(exchange.name())))
                        .map(TableVersion::tag),
                work);
    }

    void script(Exchange exchange) throws IOException {
        Map<String, String> given = exchange.parameters(List.of("replace", "file"));
        Input script = upload(exchange, given);
        writes.load(exchange, (transaction, budget) -> {
            List<LoadReport> reports =
                    ScriptLoad.load(database, transaction, script, "true".equals(given.get("replace")), budget);
            return Reply.json(
                    200,
                    Map.of(
                            "reports",
                            reports.stream().map(TableRoutes::describe).toList()));
        });
    }

    void backup(Exchange exchange) throws IOException {
        exchange.header("Content-Disposition", "attachment; filename=\"hornbeam.backup\"");
        OutputStream out = exchange.respond(200, "application/gzip");
        try (Lease lease = database.store().lease()) {
            exchange.sawCommit(lease.snapshot().commit());
            Backup.write(lease.snapshot(), out);
        }
        out.close();
    }

    void restore(Exchange exchange) throws IOException {
        Map<String, String> given = exchange.parameters(List.of("replace", "file"));
        writes.load(
                exchange,
                (transaction, budget) -> Reply.json(
                        200,
                        Map.of(
                                "restored",
                                Backup.restore(
                                        upload(exchange, given), "true".equals(given.get("replace")), transaction))));
    }

    /** The file's name is for messages, and says whether it is .tsv or .facts. It is never opened. */
    private static Input upload(Exchange exchange, Map<String, String> given) {
        boolean tabs =
                Objects.toString(exchange.requestHeader("Content-Type"), "").startsWith("text/tab-separated-values");
        return exchange.body()
                .upload()
                .called(
                        given.getOrDefault("file", tabs ? "<body>.tsv" : "<body>"),
                        exchange.body().charset().orElse(null));
    }

    private static Map<String, Object> describe(TableVersion table) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("name", table.definition().name());
        fields.put("rows", table.rowCount());
        fields.put(
                "columns",
                describe(table.definition().columns().stream()
                        .map(column -> new Column(column.name(), column.type().valueType(), true))
                        .toList()));
        return fields;
    }

    private static Map<String, Object> describe(LoadReport report) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("table", report.table());
        fields.put("action", report.action());
        fields.put("rows", report.rows());
        fields.put("columns", describe(report.columns()));
        fields.put("notes", report.notes());
        return fields;
    }

    private static List<Map<String, String>> describe(List<Column> columns) {
        return columns.stream()
                .<Map<String, String>>map(column -> new TreeMap<>(
                        Map.of("name", column.name(), "type", column.type().id())))
                .toList();
    }
}
