package dev.hornbeam.spark.cli;

import dev.hornbeam.command.option.CsvFlags;
import dev.hornbeam.command.option.SourceOptions;
import dev.hornbeam.command.run.LoadMonitor;
import dev.hornbeam.command.run.SourceFiles;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.query.FileTables;
import dev.hornbeam.formats.TableFiles;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.check.Declarations;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.spark.io.ClusterTables;
import dev.hornbeam.spark.io.ServerTables;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where the tables come from. */
final class TableOptions {
    private static final String PARQUET = "(?i)\\.parquet/?$";

    @Option(
            names = "--facts",
            paramLabel = "DIR",
            description = "Each data file or .parquet folder in DIR is a table. DIR may be a URL of Hadoop's.")
    List<String> folders = new ArrayList<>();

    @Option(
            names = "--table",
            paramLabel = "NAME=FILE",
            description = "One table, from a file, or a folder of Parquet.")
    Map<String, String> files = new LinkedHashMap<>();

    @Option(
            names = "--db",
            paramLabel = "URL",
            description = "A Hornbeam server, for the stored tables that no file gives. Its rules are not read.")
    @Nullable
    String server;

    @Option(names = "--token-file", paramLabel = "FILE", description = "The token for a server that needs one.")
    @Nullable
    Path tokenFile;

    @Mixin
    CsvFlags csv = new CsvFlags();

    /** Reads the tables that the sources mention. */
    Schema load(List<ParsedSource> sources, ClusterTables tables, Configuration hadoop, Terminal terminal)
            throws IOException {
        Map<String, String> named = new LinkedHashMap<>();
        folders.forEach(folder -> named.putAll(entriesOf(folder, hadoop)));
        files.forEach((name, file) -> named.put(Schema.tableName(name), file));
        Set<String> known = new TreeSet<>(named.keySet());
        Set<String> wanted = new HashSet<>(SourceOptions.mentionedIn(sources));
        named.keySet().retainAll(wanted);
        wanted.removeAll(known);
        Map<String, List<Column>> declared = Declarations.columnsIn(sources);
        List<Path> local = named.values().stream()
                .flatMap(file -> localPath(file, hadoop).stream())
                .toList();
        try (LoadMonitor monitor = new LoadMonitor(terminal, csv.rejects, csv.outputs, local)) {
            named.forEach((name, file) -> {
                List<Column> columns = declared.getOrDefault(name, List.of());
                if (isParquet(file, hadoop)) {
                    tables.addParquet(name, file, columns);
                    return;
                }
                try (Input input = open(file, hadoop, terminal)) {
                    Optional<TableFile> table = TableFiles.open(
                            input,
                            ReadOptions.parse(csv.given()).forOneOf(named.size()),
                            columns,
                            monitor,
                            TableFile.Bulk.NONE);
                    table.ifPresentOrElse(
                            found -> {
                                tables.addFile(name, found, columns);
                                found.guesses()
                                        .forEach(guess -> terminal.err().println("note: " + file + ": " + guess));
                            },
                            () -> tables.add(name, Declarations.columnsOf(name, sources), none -> {}));
                }
            });
        }
        if (server != null) {
            known.addAll(ServerTables.read(
                    serverUrl(server),
                    tokenFile == null ? "" : SourceFiles.secret(tokenFile, "--token-file"),
                    wanted,
                    tables));
        }
        return new Schema(tables.columns(), known, table -> true);
    }

    private static String serverUrl(String given) {
        String url = given.replaceFirst("^jdbc:hornbeam:", "");
        if (!url.matches("https?://.+")) {
            throw new UsageException("--db takes a server's URL here, such as http://localhost:8642");
        }
        return url;
    }

    private static Map<String, String> entriesOf(String folder, Configuration hadoop) {
        HadoopPath location = HadoopPath.of(folder, hadoop);
        Map<String, String> entries = new TreeMap<>();
        try {
            for (FileStatus entry : location.files().listStatus(location.path())) {
                String name = entry.getPath().getName();
                String stem = name.replaceFirst(PARQUET, "");
                if (!stem.equals(name)
                        || (entry.isFile() && TableFiles.DATA_FILE.matcher(name).matches())) {
                    entries.merge(Names.ofFile(stem), folder.replaceFirst("/*$", "/") + name, (one, other) -> {
                        throw FileTables.sameTable(one, other, Names.ofFile(stem));
                    });
                }
            }
        } catch (IOException failure) {
            throw FileProblems.unreadable(folder, failure);
        }
        return entries;
    }

    private static boolean isParquet(String file, Configuration hadoop) {
        HadoopPath location = HadoopPath.of(file, hadoop);
        try {
            return !file.equals("-")
                    && (location.files().getFileStatus(location.path()).isDirectory()
                            || Pattern.compile(PARQUET).matcher(file).find());
        } catch (IOException failure) {
            throw FileProblems.unreadable(file, failure);
        }
    }

    private static Optional<Path> localPath(String file, Configuration hadoop) {
        HadoopPath location = HadoopPath.of(file, hadoop);
        return file.equals("-") || location.files().getScheme().equals("file")
                ? Optional.of(Path.of(location.path().toUri().getPath()))
                : Optional.empty();
    }

    private static Input open(String file, Configuration hadoop, Terminal terminal) {
        return localPath(file, hadoop)
                .map(local -> SourceFiles.open(local, terminal))
                .orElseGet(() -> {
                    HadoopPath location = HadoopPath.of(file, hadoop);
                    try (InputStream remote = location.files().open(location.path())) {
                        return Input.copyOf(file, remote);
                    } catch (IOException failure) {
                        throw FileProblems.unreadable(file, failure);
                    }
                });
    }
}
