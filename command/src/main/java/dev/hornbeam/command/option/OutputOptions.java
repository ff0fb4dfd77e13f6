package dev.hornbeam.command.option;

import dev.hornbeam.command.output.CsvOutput;
import dev.hornbeam.command.output.JsonOutput;
import dev.hornbeam.command.output.ParquetOutput;
import dev.hornbeam.command.output.ResultWriter;
import dev.hornbeam.command.output.TableOutput;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How answers are printed. */
public final class OutputOptions {
    public enum Format {
        TABLE,
        CSV,
        JSON,
        PARQUET
    }

    @Option(
            names = "--format",
            paramLabel = "table|csv|json|parquet",
            description = "Default: table on a terminal, and else csv.")
    @Nullable
    public Format format;

    @Option(names = "--count", description = "Print only the number of rows.")
    public boolean count;

    @Option(names = "--sort", description = "Sort the rows.")
    public boolean sort;

    @Option(
            names = "--limit",
            paramLabel = "N",
            converter = Quantities.Count.class,
            description = "Print at most N rows.")
    public long limit = Long.MAX_VALUE;

    @Option(names = "--stats", description = "Print counters of the work done to standard error.")
    public boolean stats;

    @Option(
            names = "--spreadsheet",
            description = "In CSV, put an apostrophe before a text that a spreadsheet would run as a formula.")
    boolean spreadsheet;

    /** A stream can hold only one answer as Parquet. */
    private @Nullable OutputStream holdsParquet;

    public boolean forSpreadsheets() {
        return spreadsheet;
    }

    /** Whether an option was given that is about printed rows alone. */
    public boolean shapesPrinting() {
        return format != null || count || sort || limit != Long.MAX_VALUE;
    }

    /** Prints the result of SQL, and closes it. */
    public void print(Result result, Terminal terminal) throws IOException {
        print(result, false, terminal);
    }

    /** The same for a goal. One without variables has a row that says true or false, but a false one has no answer to count. */
    public void printAnswers(Result result, Terminal terminal) throws IOException {
        print(result, Column.names(result.columns()).equals(List.of("answer")), terminal);
    }

    private void print(Result result, boolean isVerdict, Terminal terminal) throws IOException {
        try (result) {
            List<String> early = List.copyOf(result.warnings());
            early.forEach(terminal.err()::println);
            (sort && !count ? result.sort() : result).limit(limit);
            Format chosen = Objects.requireNonNullElse(format, terminal.interactive() ? Format.TABLE : Format.CSV);
            if (count) {
                long proved = isVerdict && result.next() && result.get(0).equals(new Value.Bool(true)) ? 1 : 0;
                terminal.print((proved + result.count()) + "\n");
            } else {
                writer(chosen, terminal).write(result, terminal.out());
            }
            terminal.out().flush();
            result.warnings().stream().skip(early.size()).forEach(terminal.err()::println);
            if (result.isTruncated()) {
                terminal.err().println("note: truncated by --limit " + limit + "; there are more rows");
            }
            printStats(result, terminal);
        }
    }

    private ResultWriter writer(Format chosen, Terminal terminal) {
        if (chosen == Format.PARQUET
                && (terminal.interactive() || terminal.out().equals(holdsParquet))) {
            throw new UsageException(
                    "--format parquet writes one answer, in binary; ask one query, and send it to a file with > FILE");
        }
        holdsParquet = chosen == Format.PARQUET ? terminal.out() : null;
        return switch (chosen) {
            case TABLE -> new TableOutput();
            case CSV -> new CsvOutput(spreadsheet);
            case JSON -> JsonOutput.DOCUMENT;
            case PARQUET -> new ParquetOutput();
        };
    }

    public void printStats(Result result, Terminal terminal) {
        if (stats) {
            result.stats()
                    .forEach((counter, value) -> terminal.err().println(counter.replace('_', ' ') + ": " + value));
        }
    }
}
