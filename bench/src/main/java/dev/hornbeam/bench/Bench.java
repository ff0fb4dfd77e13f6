package dev.hornbeam.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command, and the settings that its parts share. */
@Command(
        name = "bench/run",
        mixinStandardHelpOptions = true,
        description = "Times Hornbeam beside its peers, and prints Markdown tables.")
public final class Bench implements Callable<Integer> {
    enum Part {
        COUNT,
        ROWS,
        PROGRAMS,
        PASSES,
        START,
        GROWTH,
        STORAGE,
        FORMATS,
        SERVING,
        SHARING,
        SQL,
        PROTOCOL,
        ROLLUP,
        LIVE
    }

    @CommandLine.Parameters(
            paramLabel = "PART",
            description =
                    "Any of count, rows, programs, passes, start, growth, storage, formats, serving, sharing, sql, protocol, rollup and live. Default: count and rows.")
    List<Part> parts = List.of(Part.COUNT, Part.ROWS);

    @Option(names = "--workloads", split = ",", description = "Default: all.")
    List<String> workloadNames = new ArrayList<>();

    @Option(
            names = "--peers",
            split = ",",
            description = "Of souffle, duckdb, sqlite, h2, postgresql and swipl. Default: all that are there.")
    List<String> peerNames = new ArrayList<>();

    @Option(names = "--runs", description = "The median of so many runs counts. Default: ${DEFAULT-VALUE}.")
    int runs = 3;

    @Option(names = "--seed")
    long seed = 1;

    @Option(names = "--scale")
    int scale = 1;

    @Option(names = "--timeout", description = "Seconds after which a run is stopped. Default: ${DEFAULT-VALUE}.")
    int timeout = 30;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "The real tables, as gzipped CSV: depends.csv.gz, and the folders galen, borrows and edits.")
    @Nullable
    Path data;

    @Option(
            names = "--debian",
            paramLabel = "FILE",
            description =
                    "A gzipped CSV file of Debian's packages and what each depends on, for closure-debian and serving.")
    @Nullable
    Path debian;

    @Option(
            names = "--postgresql",
            paramLabel = "URL",
            description =
                    "The JDBC URL of a PostgreSQL server. Only temporary tables are made there, and for protocol a schema that is dropped again.")
    @Nullable
    String postgresql;

    @Option(
            names = "--programs",
            paramLabel = "DIR",
            description = "Programs in Soufflé's syntax, each as NAME/NAME.dl with its facts in NAME/facts.")
    @Nullable
    Path programs;

    final Path root = Path.of(System.getProperty("hornbeam.root", "."));
    final Path folder = root.resolve("bench/target/work");

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Bench())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() throws IOException, InterruptedException, SQLException {
        Files.createDirectories(folder);
        System.out.printf(
                Locale.ROOT,
                "%d cores, Java %s, seed %d, scale %d, median of %d%n",
                Runtime.getRuntime().availableProcessors(),
                Runtime.version(),
                seed,
                scale,
                runs);
        Races races = new Races(this);
        for (Part part : parts) {
            System.out.println("\n## " + part.name().toLowerCase(Locale.ROOT) + "\n");
            switch (part) {
                case COUNT, ROWS -> races.againstPeers(part == Part.ROWS);
                case PROGRAMS -> new ProgramsBench(this).run();
                case PASSES -> races.withoutEachPass();
                case START -> races.start();
                case GROWTH -> races.growth();
                case STORAGE -> new StorageBench(this).run();
                case FORMATS -> new StorageBench(this).compareFormats();
                case SERVING -> new ServingBench(this).run();
                case PROTOCOL -> new ProtocolBench(this).run();
                case ROLLUP -> new RollUpBench(this).run();
                case LIVE -> new LiveBench(this).run();
                case SQL -> new SqlBench(this).run();
                case SHARING -> new SharingBench(this).run();
            }
        }
        return 0;
    }

    List<Workload> workloads() {
        return Arrays.stream(Workload.values())
                .filter(workload -> workloadNames.isEmpty()
                        ? !workload.isReal() || realData(workload) != null
                        : workloadNames.contains(workload.id()))
                .toList();
    }

    /** The folder of a workload's tables, which are made once. */
    Path tables(Workload workload, int size) throws IOException {
        Path tables = folder.resolve(workload.id() + "-" + seed + "-" + size);
        if (!Files.exists(tables)) {
            Path partial = Files.createTempDirectory(folder, "partial");
            if (workload.isReal()) {
                Workload.unpack(Objects.requireNonNull(realData(workload), "give --data DIR"), partial);
            } else {
                Workload.write(partial, rows -> workload.generate(seed, size, rows));
            }
            Files.move(partial, tables);
        }
        return tables;
    }

    private @Nullable Path realData(Workload workload) {
        if (workload == Workload.CLOSURE_DEBIAN && debian != null) {
            return debian;
        }
        return data == null ? null : workload.realData(data);
    }

    List<String> hornbeam(Object... arguments) {
        return Timing.words(Stream.concat(Stream.of(root.resolve("hornbeam")), Arrays.stream(arguments))
                .toArray());
    }

    Timing time(List<String> command, Path output) throws IOException, InterruptedException {
        return Timing.median(command, output, runs, timeout);
    }

    static void row(Object... cells) {
        System.out.println(Arrays.stream(cells)
                .map(cell -> cell instanceof Double number
                        ? String.format(Locale.ROOT, "%.2f", number)
                        : cell instanceof Long count ? String.format(Locale.ROOT, "%,d", count) : cell.toString())
                .collect(joining(" | ", "| ", " |")));
    }

    static void heading(Object... cells) {
        row(cells);
        row(Collections.nCopies(cells.length, "---").toArray());
    }
}
