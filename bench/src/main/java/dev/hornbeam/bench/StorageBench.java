package dev.hornbeam.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Loading beside H2's own CSVREAD, and what a small write costs the query after it. */
final class StorageBench {
    private static final int ROWS = 2_000_000;
    private static final int REPEATS = 2000;
    private static final int SECONDS_TO_LOAD = 900;

    private final Bench bench;
    private final Path output;

    StorageBench(Bench bench) {
        this.bench = bench;
        this.output = bench.folder.resolve("output");
    }

    void run() throws IOException, InterruptedException {
        int rows = ROWS * bench.scale;
        Random random = new Random(bench.seed);
        Path csv = bench.folder.resolve("edge.csv");
        Workload.write(
                csv,
                Stream.generate(() -> new int[] {random.nextInt(rows), random.nextInt(rows)})
                        .limit(rows)
                        .toList());
        Path database = Files.createTempDirectory(bench.folder, "stored");
        List<String> load = new ArrayList<>(List.of("env", "HORNBEAM_JAVA_OPTS=-Xmx1g"));
        load.addAll(bench.hornbeam("load", csv, "--db", database));
        Timing own = Timing.once(load, output, SECONDS_TO_LOAD);
        Bench.heading("rows", "hornbeam load, 1 GB heap", "H2's CSVREAD", "size of the file over the CSV");
        Bench.row(
                (long) rows,
                own,
                bench.scale == 1 ? csvRead(csv, database) : "",
                (double) Files.size(database.resolve("hornbeam.mv.db")) / Files.size(csv));
        if (bench.scale == 1) {
            System.out.println();
            writeThenAsk(database, random);
        }
    }

    /** Into the schema that Hornbeam makes. */
    private Timing csvRead(Path csv, Path folder) throws IOException, InterruptedException {
        return Timing.once(
                Timing.words(
                        Path.of(System.getProperty("java.home"), "bin", "java"),
                        "-cp",
                        bench.root.resolve("server/target/hornbeam.jar"),
                        "org.h2.tools.Shell",
                        "-url",
                        "jdbc:h2:" + folder.toAbsolutePath().resolve("peer"),
                        "-sql",
                        "CREATE TABLE t (id BIGINT PRIMARY KEY, a BIGINT, b BIGINT); INSERT INTO t SELECT ROWNUM(), a, b FROM CSVREAD('"
                                + csv + "'); CHECKPOINT SYNC"),
                output,
                SECONDS_TO_LOAD);
    }

    private void writeThenAsk(Path database, Random random) throws IOException {
        try (Served server = Served.start(bench, database);
                Served.Client client = server.client()) {
            double[] millis = new double[3];
            // The first pass warms the server up.
            for (int pass = 0; pass < 2 * millis.length; pass++) {
                int way = pass % millis.length;
                long start = System.nanoTime();
                for (int i = 0; i < REPEATS; i++) {
                    if (way != 1) {
                        client.send(
                                "POST",
                                "/v1/sql",
                                "{\"sql\": \"INSERT INTO edge VALUES (?, ?)\", \"params\": [" + random.nextInt(ROWS)
                                        + ", 1]}");
                    }
                    if (way != 0) {
                        client.send(
                                "POST",
                                "/v1/query",
                                "{\"query\": \"edge($a, Y)\", \"params\": {\"a\": " + random.nextInt(ROWS) + "}}");
                    }
                }
                millis[way] = (System.nanoTime() - start) / 1e6 / REPEATS;
            }
            Bench.heading("ms for an insert", "for a bound query", "for one and then the other", "over the two apart");
            Bench.row(millis[0], millis[1], millis[2], millis[2] / (millis[0] + millis[1]));
        }
    }
}
