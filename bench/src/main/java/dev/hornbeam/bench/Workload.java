package dev.hornbeam.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** A program among this package's resources, and its tables. Each table has the columns a and b. */
enum Workload {
    CLOSURE_CYCLIC,
    CLOSURE_DAG,
    CLOSURE_NONLINEAR,
    CLOSURE_DEBIAN,
    SAME_GENERATION,
    POINTS_TO,
    ALIAS,
    TRIANGLES,
    REACH_FROM;

    String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    String rules() {
        return resource(".dl").orElseThrow();
    }

    /** The rules for an engine that would not use a bound argument by itself. */
    String rewrittenRules() {
        return resource("-by-hand.dl").orElseGet(this::rules);
    }

    /** The same question, where SQL can ask it, ending in {@code SELECT count(*)}. */
    Optional<String> sql() {
        return resource(".sql");
    }

    boolean hasText() {
        return this == CLOSURE_DEBIAN;
    }

    void write(Path folder, Random random, int scale, @Nullable Path debian) throws IOException {
        if (this == CLOSURE_DEBIAN) {
            try (BufferedReader rows = new BufferedReader(new java.io.InputStreamReader(
                    new GZIPInputStream(Files.newInputStream(Objects.requireNonNull(debian, "give --debian FILE"))),
                    UTF_8))) {
                Files.write(
                        folder.resolve("edge.csv"),
                        Stream.concat(Stream.of("a,b"), rows.lines().skip(1)).toList());
            }
            return;
        }
        for (Map.Entry<String, long[]> table : tables(random, scale).entrySet()) {
            writePairs(folder.resolve(table.getKey() + ".csv"), table.getValue());
        }
    }

    static void writePairs(Path file, long[] pairs) throws IOException {
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("a,b\n");
            for (long pair : pairs) {
                out.write((pair >> Integer.SIZE) + "," + (int) pair + "\n");
            }
        }
    }

    static long pair(int first, int second) {
        return (long) first << Integer.SIZE | second;
    }

    private Map<String, long[]> tables(Random random, int k) {
        return switch (this) {
            case CLOSURE_CYCLIC -> Map.of("edge", inBlocks(random, 3000 * k, 3000 * k, 15_000 * k));
            case CLOSURE_NONLINEAR -> Map.of("edge", inBlocks(random, 800 * k, 800 * k, 2400 * k));
            case REACH_FROM -> Map.of("edge", inBlocks(random, 500_000 * k, 500_000 * k, 2_000_000 * k));
            case CLOSURE_DAG ->
                Map.of("edge", distinct(100_000 * k, () -> {
                    int one = random.nextInt(20_000 * k);
                    int other = (one + 1 + random.nextInt(20_000 * k - 1)) % (20_000 * k);
                    return pair(Math.min(one, other), Math.max(one, other));
                }));
            case SAME_GENERATION ->
                Map.of(
                        "parent",
                        IntStream.range(1, 16_000 * k)
                                .mapToLong(child -> pair(child, random.nextInt(child)))
                                .toArray());
            case POINTS_TO ->
                Map.of(
                        "address",
                        inBlocks(random, 400_000 * k, 500, 100_000 * k),
                        "assign",
                        inBlocks(random, 400_000 * k, 500, 320_000 * k),
                        "load",
                        inBlocks(random, 400_000 * k, 500, 50_000 * k),
                        "store",
                        inBlocks(random, 400_000 * k, 500, 50_000 * k));
            case ALIAS ->
                Map.of(
                        "assign",
                        inBlocks(random, 160_000 * k, 100, 112_000 * k),
                        "dereference",
                        inBlocks(random, 160_000 * k, 100, 40_000 * k));
            case TRIANGLES ->
                Map.of(
                        "edge",
                        distinct(1_000_000 * k, () -> pair(skewed(random, 100_000 * k), skewed(random, 100_000 * k))));
            case CLOSURE_DEBIAN -> throw new IllegalStateException("real data is not generated");
        };
    }

    /** Pairs that stay inside one block of nodes, as assignments stay inside one function. */
    private static long[] inBlocks(Random random, int nodes, int block, int count) {
        return distinct(count, () -> {
            int first = random.nextInt(nodes);
            return pair(first, first - first % block + random.nextInt(block));
        });
    }

    private static int skewed(Random random, int nodes) {
        return (int) (nodes * Math.pow(random.nextDouble(), 3));
    }

    /** So many draws, sorted and without repeats. */
    private static long[] distinct(int draws, LongSupplier draw) {
        long[] sorted = LongStream.generate(draw).limit(draws).sorted().toArray();
        return IntStream.range(0, draws)
                .filter(i -> i == 0 || sorted[i] != sorted[i - 1])
                .mapToLong(i -> sorted[i])
                .toArray();
    }

    private Optional<String> resource(String ending) {
        try (InputStream in = Workload.class.getResourceAsStream(id() + ending)) {
            return in == null ? Optional.empty() : Optional.of(new String(in.readAllBytes(), UTF_8));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
