package dev.hornbeam.bench;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Loading and a first query beside DuckDB with a database file, and what small writes cost. */
final class StorageBench {
    private static final String DATA_FILE = "hornbeam.mv.db";
    private static final int NODES = 500_000;
    private static final int REPEATS = 2000;
    private static final int COMMITS = 10_000;
    private static final int SECONDS_TO_LOAD = 300;
    private static final String SMALL_HEAP = "HORNBEAM_JAVA_OPTS=-Xmx1g";

    private final Bench bench;
    private final Path output;

    StorageBench(Bench bench) {
        this.bench = bench;
        this.output = bench.folder.resolve("output");
    }

    void run() throws IOException, InterruptedException {
        Bench.heading("table", "load", "duckdb", "ratio", "first query", "duckdb", "ratio", "file over CSV", "duckdb");
        Path edges = compare(
                "reach-from's edges", bench.tables(Workload.REACH_FROM, 1).resolve("edge.csv"), "edge(1, B)");
        compare("text, dates and decimals", orders(), "orders(a: 1, c: C, d: D)");
        compare("ten times the edges", bench.tables(Workload.REACH_FROM, 10).resolve("edge.csv"), "edge(1, B)");
        System.out.println();
        writeThenAsk(edges, new Random(bench.seed));
        System.out.println();
        smallCommits();
    }

    /** The same rows from CSV and from Parquet, as DuckDB writes it. */
    void compareFormats() throws IOException, InterruptedException {
        Bench.heading("table", "load CSV", "load Parquet", "ratio");
        for (Path csv : List.of(bench.tables(Workload.REACH_FROM, 1).resolve("edge.csv"), orders())) {
            Path parquet = Files.createTempDirectory(bench.folder, "packed").resolve("rows.parquet");
            try (Connection peer = DriverManager.getConnection("jdbc:duckdb:");
                    Statement copy = peer.createStatement()) {
                copy.execute("COPY (FROM '" + csv + "') TO '" + parquet + "'");
            } catch (SQLException failure) {
                throw new IOException("DuckDB could not write " + parquet, failure);
            }
            Timing fromCsv = timeToLoad(csv);
            Timing fromParquet = timeToLoad(parquet);
            Bench.row(
                    String.valueOf(csv.getFileName()), fromCsv, fromParquet, fromCsv.seconds() / fromParquet.seconds());
        }
    }

    private Timing timeToLoad(Path file) throws IOException, InterruptedException {
        List<Timing> loads = new ArrayList<>();
        for (int run = 0; run < bench.runs; run++) {
            loads.add(Timing.once(
                    inSmallHeap("load", file, "--db", Files.createTempDirectory(bench.folder, "stored")),
                    output,
                    SECONDS_TO_LOAD));
        }
        return median(loads);
    }

    /** The goal asks for the rows whose first column is 1. Returns the database. */
    private Path compare(String name, Path csv, String goal) throws IOException, InterruptedException {
        String table = goal.substring(0, goal.indexOf('('));
        List<Timing> loads = new ArrayList<>();
        List<Timing> peerLoads = new ArrayList<>();
        Path database = bench.folder;
        for (int run = 0; run < bench.runs; run++) {
            database = Files.createTempDirectory(bench.folder, "stored");
            loads.add(Timing.once(inSmallHeap("load", csv, "--db", database), output, SECONDS_TO_LOAD));
            peerLoads.add(Timing.once(
                    duckDb(database, "CREATE TABLE " + table + " AS FROM '" + csv + "'; SELECT count(*) FROM " + table),
                    output,
                    SECONDS_TO_LOAD));
        }
        Timing query = bench.time(inSmallHeap("query", goal, "--count", "--db", database), output);
        long answers = Long.parseLong(Files.readString(output).strip());
        Timing peerQuery = bench.time(duckDb(database, "SELECT count(*) FROM " + table + " WHERE a = 1"), output);
        Races.requireAgreement(
                goal + " on duckdb",
                answers,
                Long.parseLong(Files.readString(output).strip()));
        Bench.row(
                name,
                median(loads),
                median(peerLoads),
                median(peerLoads).seconds() / median(loads).seconds(),
                query,
                peerQuery,
                peerQuery.seconds() / query.seconds(),
                (double) Files.size(database.resolve(DATA_FILE)) / Files.size(csv),
                (double) Files.size(database.resolve("peer.duckdb")) / Files.size(csv));
        return database;
    }

    private static Timing median(List<Timing> timings) {
        return timings.stream()
                .sorted(Comparator.comparingDouble(Timing::seconds))
                .toList()
                .get(timings.size() / 2);
    }

    private List<String> inSmallHeap(Object... arguments) {
        return Stream.concat(Stream.of("env", SMALL_HEAP), bench.hornbeam(arguments).stream())
                .toList();
    }

    private List<String> duckDb(Path folder, String sql) throws IOException {
        return SqlPeer.command(
                "jdbc:duckdb:" + folder.resolve("peer.duckdb"),
                Files.createDirectories(bench.folder.resolve("no-tables")),
                "INTEGER",
                sql);
    }

    /** A million orders: a number, one of 50,000 customers, a day in five years, a price and one of four states. */
    private Path orders() throws IOException {
        Random random = new Random(bench.seed);
        List<String> states = List.of("open", "paid", "shipped", "returned");
        Stream<String> rows = IntStream.range(0, 1_000_000)
                .mapToObj(i -> i + ",Customer " + random.nextInt(50_000) + ","
                        + LocalDate.of(2020, 1, 1).plusDays(random.nextInt(1826)) + ","
                        + BigDecimal.valueOf(random.nextInt(50_000), 2) + ","
                        + states.get(random.nextInt(states.size())));
        return Files.write(
                bench.folder.resolve("orders.csv"),
                Stream.concat(Stream.of("a,b,c,d,e"), rows).toList());
    }

    private void smallCommits() throws IOException {
        Path database = Files.createTempDirectory(bench.folder, "stored");
        try (Served server = Served.start(bench, database);
                Served.Client client = server.client()) {
            client.send("PUT", "/v1/tables/edge", "a,b\n0,0\n");
            long largest = 0;
            for (int i = 0; i < COMMITS; i++) {
                client.send("POST", "/v1/tables/edge", "a,b\n" + i + ",1\n");
                largest = Math.max(largest, Files.size(database.resolve(DATA_FILE)));
            }
            Bench.heading("one-row commits", "MB of the file at the end", "at its largest");
            Bench.row((long) COMMITS, Files.size(database.resolve(DATA_FILE)) / 1e6, largest / 1e6);
        }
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
                                "{\"sql\": \"INSERT INTO edge VALUES (?, ?)\", \"params\": [" + random.nextInt(NODES)
                                        + ", 1]}");
                    }
                    if (way != 0) {
                        client.send(
                                "POST",
                                "/v1/query",
                                "{\"query\": \"edge($a, Y)\", \"params\": {\"a\": " + random.nextInt(NODES) + "}}");
                    }
                }
                millis[way] = (System.nanoTime() - start) / 1e6 / REPEATS;
            }
            Bench.heading("ms for an insert", "for a bound query", "for one and then the other", "over the two apart");
            Bench.row(millis[0], millis[1], millis[2], millis[2] / (millis[0] + millis[1]));
        }
    }
}
