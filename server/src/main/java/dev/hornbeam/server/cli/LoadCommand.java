package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.command.option.CsvFlags;
import dev.hornbeam.command.output.TableOutput;
import dev.hornbeam.command.run.LoadMonitor;
import dev.hornbeam.command.run.SourceFiles;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.load.JdbcExport;
import dev.hornbeam.database.load.LoadReport;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.formats.Format;
import dev.hornbeam.formats.TableFiles;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Load files, SQL scripts, or a query on another database.")
final class LoadCommand extends Subcommand {
    /** After any comments: a directive, a question, or an atom that ends a fact or begins a rule. */
    private static final Pattern DATALOG = Pattern.compile(
            "\uFEFF?(?:\\s++|%[^\n]*+|/\\*(?s:.*?)\\*/)*+(?:[:?]-\\s*[a-z]|\\.decl\\s|[a-z]\\w*+(?:\\s*:-|\\([^\n]*?\\)\\s*(?::-|\\.(?:\\s|$))))");

    @CommandLine.Parameters(
            paramLabel = "FILE",
            arity = "0..*",
            description =
                    "CSV, edge lists, JSON, Parquet, SQLite, xlsx or SQL, compressed or not; or - for standard input.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--table", paramLabel = "NAME", description = "The table to load into. Default: the file's name.")
    @Nullable
    String table;

    @Option(names = "--replace", description = "Replace the table's rows, and not add to them.")
    boolean replace;

    @Option(names = "--from", paramLabel = "JDBC_URL", description = "Another database to read from.")
    @Nullable
    String from;

    @Option(names = "--select", paramLabel = "SQL", description = "The query to run there.")
    @Nullable
    String select;

    @Option(names = "--driver", paramLabel = "JAR", description = "A JDBC driver for --from. PostgreSQL's is built in.")
    List<Path> drivers = new ArrayList<>();

    @Mixin
    DatabaseOptions database = new DatabaseOptions();

    @Mixin
    CsvFlags csv = new CsvFlags();

    @Override
    protected int run(Terminal terminal) throws IOException {
        if ((from == null) != (select == null) || (from == null) == files.isEmpty()) {
            throw new UsageException("name files to load, or give both --from and --select");
        }
        Map<String, String> options = csv.given();
        List<Backend.Upload> uploads = new ArrayList<>();
        List<Input> inputs = new ArrayList<>();
        List<String> notes = new ArrayList<>();
        try {
            if (from != null && select != null) {
                Matcher source = Pattern.compile(
                                "(?is)\\s*select\\s[^()]*?\\sfrom\\s+(?:\\w+\\.)?(\\w+)\\s*(where\\s.*|order\\s.*|;\\s*)?")
                        .matcher(select);
                String name = tableFor(source.matches() ? source.group(1) : "", "the query");
                JdbcExport.Export export = JdbcExport.of(
                        from, select, drivers, ReadOptions.parse(options).types());
                inputs.add(export.rows());
                uploads.add(new Backend.Upload(export.rows(), name, false, Optional.empty()));
                options.putAll(export.options());
                notes.addAll(export.notes());
            }
            for (Path file : files) {
                inputs.add(SourceFiles.open(file, terminal));
                uploads.addAll(uploadsOf(inputs.get(inputs.size() - 1), file));
            }
            List<LoadReport> reports;
            try (LoadMonitor monitor = new LoadMonitor(terminal, csv.rejects, csv.outputs, files);
                    Backend backend = database.open(true, Limits.standard())) {
                reports = backend.load(uploads, options, replace, monitor);
            }
            for (LoadReport report : reports) {
                terminal.print(describe(report, from == null ? report.notes() : notes));
            }
        } finally {
            inputs.forEach(Input::close);
        }
        return 0;
    }

    private List<Backend.Upload> uploadsOf(Input input, Path file) {
        String ownName = Names.ofFile(String.valueOf(file.getFileName()));
        String source = file.toString().equals("-") ? "standard input" : file.toString();
        List<TableFiles.Part> parts = TableFiles.partsOf(input).stream()
                .filter(part -> csv.part == null || part.name().equals(csv.part))
                .toList();
        if (parts.isEmpty()) {
            Format format = Format.of(input);
            if (format == Format.TEXT && csv.given().isEmpty()) {
                refuseRules(input, file);
            }
            boolean isScript = format == Format.SQL;
            return List.of(
                    new Backend.Upload(input, isScript ? "" : tableFor(ownName, source), isScript, Optional.empty()));
        } else if (parts.size() > 1 && table != null) {
            throw new UsageException(source + " holds several tables, so --table needs --part, with one of "
                    + parts.stream().map(TableFiles.Part::name).collect(joining(", ")));
        }
        Map<String, Backend.Upload> uploads = new LinkedHashMap<>();
        for (TableFiles.Part part : parts) {
            boolean isScript = part.name().matches("(?i).*\\.sql");
            String name = isScript ? part.name() : tableFor(part.table().isEmpty() ? ownName : part.table(), source);
            Backend.Upload other = uploads.put(
                    name,
                    isScript
                            ? new Backend.Upload(
                                    TableFiles.unzipped(input, ReadOptions.parse(Map.of("part", part.name()))),
                                    "",
                                    true,
                                    Optional.empty())
                            : new Backend.Upload(input, name, false, Optional.of(part.name())));
            if (other != null) {
                throw new UsageException(other.part().orElse("") + " and " + part.name() + " of " + source
                        + " would both be the table " + name + "; load each with --part and --table");
            }
        }
        return List.copyOf(uploads.values());
    }

    private static void refuseRules(Input input, Path file) {
        String name = Names.normalise(String.valueOf(file.getFileName()).replaceFirst("\\..*", ""));
        try {
            if (DATALOG.matcher(new String(input.head(), UTF_8)).lookingAt()) {
                throw new InputException(
                        Code.BAD_DATA,
                        input.name() + " holds rules, and not a table",
                        "store them with hornbeam rules put " + (file.toString().equals("-") ? "NAME" : name) + " "
                                + file);
            }
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }

    private String tableFor(String guess, String source) {
        if (table == null && guess.isEmpty()) {
            throw new UsageException("name the table for " + source + " with --table");
        }
        return Schema.tableName(table != null ? table : guess);
    }

    private static String describe(LoadReport report, List<String> notes) {
        String columns = report.columns().stream()
                .map(column -> column.name() + ": " + column.type().id())
                .collect(joining(", "));
        String summary = report.table().isEmpty()
                ? report.action()
                : report.table() + "(" + columns + "): " + report.action() + ", " + report.rows()
                        + (report.rows() == 1 ? " row" : " rows");
        return summary + "\n"
                + notes.stream()
                        .map(note -> "  " + TableOutput.printable(note) + "\n")
                        .collect(joining());
    }
}
