package dev.hornbeam.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** A program among this package's resources, and its tables, which are generated or real. */
enum Workload {
    CLOSURE_CYCLIC(data -> data.graph(3000, 15_000)),
    CLOSURE_DAG(Generator::dag),
    CLOSURE_NONLINEAR(data -> data.graph(800, 2400)),
    CLOSURE_DEBIAN("depends.csv.gz"),
    SAME_GENERATION(data -> data.tree(16_000)),
    POINTS_TO(data -> data.pointers(400_000, 500)),
    ALIAS(Generator::aliases),
    TRIANGLES(Generator::skewedGraph),
    REACH_FROM(data -> data.graph(500_000, 2_000_000)),
    ONTOLOGY("galen"),
    BORROWS("borrows"),
    EDITS("edits"),
    CLOSURE_TENANTS(Generator::tenants),
    CLOSURE_FILTERED(Generator::labelledGraph),
    PERMISSIONS(Generator::permissions),
    SHORTEST_PATHS(Generator::grid),
    COMPONENTS(data -> data.graph(1_000_000, 1_500_000)),
    LEVELS(data -> data.tree(800_000)),
    CLOSURE_UNDIRECTED(data -> data.graph(3000, 15_000)),
    POINTS_TO_CONNECTED(data -> data.pointers(3000, Integer.MAX_VALUE)),
    CALL_GRAPH(Generator::objectProgram),
    DISPATCH(true, Analyses::dispatch),
    DEFUSE(false, Analyses::machineCode),
    RANGES(false, Analyses::addresses),
    OFFSETS(false, Analyses::cube),
    TRIPLES(true, Analyses::triples),
    TRIPLES_BOUND(true, Analyses::triples);

    /** Takes the rows of tables, one at a time, since they may be too many to hold. */
    interface Sink {
        void add(String table, List<?> row);

        default void addAll(Map<String, List<int[]>> tables) {
            tables.forEach((table, rows) ->
                    rows.forEach(row -> add(table, Arrays.stream(row).boxed().toList())));
        }
    }

    @SuppressWarnings("ImmutableEnumChecker") // None of these functions has state.
    private final @Nullable BiConsumer<Generator, Sink> generator;

    private final boolean hasText;

    /** Where real tables lie in the folder of data: a file of edges, or a folder of tables. */
    private final String realData;

    Workload(Function<Generator, Map<String, List<int[]>>> generator) {
        this.generator = (draws, rows) -> rows.addAll(generator.apply(draws));
        this.realData = "";
        this.hasText = false;
    }

    Workload(boolean hasText, Consumer<Analyses> generator) {
        this.generator = (draws, rows) -> generator.accept(new Analyses(draws, rows));
        this.realData = "";
        this.hasText = hasText;
    }

    Workload(String realData) {
        this.generator = null;
        this.realData = realData;
        this.hasText = !realData.equals("edits");
    }

    String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    String rules() {
        return resource(id() + ".dl").orElseThrow();
    }

    /** The rules for an engine that has no recursive min, and would not use a bound argument by itself. */
    String souffleRules() {
        return resource(id() + "-souffle.dl")
                .or(() -> resource(id() + "-by-hand.dl"))
                .orElseGet(this::rules);
    }

    /** The same question, where SQL can ask it, ending in {@code SELECT count(*)}. */
    Optional<String> sql() {
        return resource(id() + ".sql");
    }

    boolean isReal() {
        return generator == null;
    }

    boolean hasText() {
        return hasText;
    }

    Path realData(Path dataFolder) {
        return dataFolder.resolve(realData);
    }

    void generate(long seed, double scale, Sink rows) {
        if (generator == null) {
            throw new IllegalStateException("real data is not generated");
        }
        generator.accept(new Generator(seed, scale), rows);
    }

    /** Unpacks a gzipped file as the table edge, or a folder of them under their own names. */
    static void unpack(Path source, Path folder) throws IOException {
        if (!Files.isDirectory(source)) {
            unpackFile(source, folder.resolve("edge.csv"));
            return;
        }
        try (Stream<Path> files = Files.list(source)) {
            for (Path file : files.toList()) {
                unpackFile(
                        file, folder.resolve(String.valueOf(file.getFileName()).replace(".gz", "")));
            }
        }
    }

    private static void unpackFile(Path packed, Path file) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(packed))) {
            String text = new String(in.readAllBytes(), UTF_8);
            int headerEnd = text.indexOf('\n');
            Files.writeString(
                    file, header(text.substring(0, headerEnd).split(",", -1).length) + text.substring(headerEnd));
        }
    }

    /** Writes a CSV file for each table that gets rows. No value may need quotes. */
    static void write(Path folder, Consumer<Sink> tables) throws IOException {
        Map<String, Writer> files = new HashMap<>();
        try {
            tables.accept((table, row) -> {
                try {
                    Writer out = files.get(table);
                    if (out == null) {
                        out = Files.newBufferedWriter(folder.resolve(table + ".csv"));
                        files.put(table, out);
                        out.write(header(row.size()) + "\n");
                    }
                    out.write(row.stream().map(String::valueOf).collect(joining(",", "", "\n")));
                } catch (IOException failure) {
                    throw new UncheckedIOException(failure);
                }
            });
        } finally {
            for (Writer out : files.values()) {
                out.close();
            }
        }
    }

    /** The columns of every table are a, b, c and so on. */
    private static String header(int columns) {
        return "a,b,c,d,e,f".substring(0, 2 * columns - 1);
    }

    static Optional<String> resource(String name) {
        try (InputStream in = Workload.class.getResourceAsStream(name)) {
            return in == null ? Optional.empty() : Optional.of(new String(in.readAllBytes(), UTF_8));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
