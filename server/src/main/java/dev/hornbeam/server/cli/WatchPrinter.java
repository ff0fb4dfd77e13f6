package dev.hornbeam.server.cli;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.command.option.OutputOptions;
import dev.hornbeam.command.output.CsvOutput;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.server.http.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Consumer;

/** Prints the events of a watch: as they come, or as rows of CSV that begin with the commit and a plus or a minus. */
final class WatchPrinter implements Consumer<JsonNode> {
    private final Terminal terminal;
    private final boolean asJson;
    private final CsvOutput csv;

    WatchPrinter(OutputOptions output, Terminal terminal) {
        if (output.count
                || output.sort
                || output.stats
                || output.limit != Long.MAX_VALUE
                || output.format == OutputOptions.Format.TABLE
                || output.format == OutputOptions.Format.PARQUET) {
            throw new UsageException(
                    "--watch goes with --format csv or json, and not with --count, --sort, --limit or --stats");
        }
        this.terminal = terminal;
        this.asJson = output.format == OutputOptions.Format.JSON;
        this.csv = new CsvOutput(output.forSpreadsheets());
    }

    @Override
    public void accept(JsonNode event) {
        try {
            terminal.print(
                    asJson ? event + "\n" : header(event) + lines(event, "removed", "-") + lines(event, "added", "+"));
            terminal.out().flush();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private String header(JsonNode event) {
        List<Column> columns = event.path("columns").findValuesAsText("name").stream()
                .map(name -> new Column(name, Type.ANY, true))
                .toList();
        return columns.isEmpty() ? "" : "commit,change," + csv.header(columns) + "\n";
    }

    private String lines(JsonNode event, String field, String sign) {
        return event.path(field)
                .valueStream()
                .map(row -> event.path("commit") + "," + sign + ","
                        + csv.line(row.valueStream().map(Json::value).toList()) + "\n")
                .collect(joining());
    }
}
