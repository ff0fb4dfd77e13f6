package dev.hornbeam.server.cli;

import dev.hornbeam.command.option.CsvFlags;
import dev.hornbeam.command.option.SourceOptions;
import dev.hornbeam.command.run.LoadMonitor;
import dev.hornbeam.command.run.SourceFiles;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.query.FileTables;
import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.language.check.Declarations;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.souffle.io.InputTables;
import dev.hornbeam.souffle.lower.Lowering;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Tables that come from files, for commands that keep nothing. */
final class FactOptions {
    @Option(
            names = {"-F", "--facts", "--fact-dir"},
            paramLabel = "DIR",
            description = "Each data file in DIR, such as .csv, .facts, .json or .parquet, is a table.")
    List<Path> folders = new ArrayList<>();

    @Option(
            names = "--table",
            paramLabel = "NAME=FILE",
            description = "One table, from a file, or - for standard input.")
    Map<String, Path> files = new LinkedHashMap<>();

    @Mixin
    CsvFlags csv = new CsvFlags();

    boolean isEmpty() {
        return folders.isEmpty() && files.isEmpty();
    }

    /** A Soufflé program says itself which files it reads, and how. */
    InputTables inputsOf(Lowering.Lowered program, Terminal terminal) {
        if (folders.size() > 1 || !files.isEmpty() || !csv.given().isEmpty() || csv.rejects != null) {
            throw new UsageException("a Soufflé program reads one folder, given with -F, as its .input directives say");
        }
        return new InputTables(program, folders.isEmpty() ? Path.of("") : folders.get(0), terminal.in());
    }

    static KnowledgeBase knowledgeOf(InputTables inputs) {
        return new KnowledgeBase(
                List.of(),
                inputs.schema(),
                inputs,
                name -> inputs.table(name).profile(),
                name -> inputs.table(name).size(),
                Meter.NONE);
    }

    /** Reads the tables. Of a folder's files it reads only those that the sources mention. */
    KnowledgeBase load(List<ParsedSource> sources, Terminal terminal) throws IOException {
        FileTables tables = new FileTables();
        if (isEmpty()) {
            return tables.knowledge();
        }
        Map<String, Path> named = new LinkedHashMap<>();
        folders.forEach(folder -> named.putAll(FileTables.filesIn(folder)));
        Set<String> mentioned = SourceOptions.mentionedIn(sources);
        named.keySet().stream()
                .filter(name -> !mentioned.contains(name))
                .toList()
                .forEach(name -> {
                    named.remove(name);
                    tables.addUnread(name);
                });
        files.forEach((name, file) -> named.put(Schema.tableName(name), file));
        ReadOptions options = ReadOptions.parse(csv.given());
        Map<String, List<Column>> declared = Declarations.columnsIn(sources);
        try (LoadMonitor monitor = new LoadMonitor(terminal, csv.rejects, csv.outputs, named.values())) {
            named.forEach((name, file) -> {
                try (Input input = SourceFiles.open(file, terminal)) {
                    if (!tables.add(
                            name,
                            input,
                            options.forOneOf(named.size()),
                            declared.getOrDefault(name, List.of()),
                            monitor,
                            guess -> terminal.err().println("note: " + guess))) {
                        tables.addEmpty(name, Declarations.columnsOf(name, sources));
                    }
                }
            });
        }
        return tables.knowledge();
    }
}
