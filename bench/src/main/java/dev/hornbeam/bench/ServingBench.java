package dev.hornbeam.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Bound questions about Debian's packages, put to warm servers by several clients at once. */
final class ServingBench {
    private static final int CLIENTS = 4;
    private static final Duration WARM_UP = Duration.ofSeconds(30);
    private static final Duration MEASURED = Duration.ofSeconds(8);
    private static final int COMPARED = 40;

    /** One client's way to ask about a package. It returns the number of answers, having read them all. */
    private interface Asker {
        long ask(String name) throws IOException, SQLException;
    }

    private interface Connector {
        Asker connect() throws IOException, SQLException;
    }

    private final Bench bench;
    private final List<AutoCloseable> open = new ArrayList<>();

    ServingBench(Bench bench) {
        this.bench = bench;
    }

    void run() throws IOException, InterruptedException, SQLException {
        String postgresql = Objects.requireNonNull(bench.postgresql, "give --postgresql URL");
        Path edges = bench.tables(Workload.CLOSURE_DEBIAN, 1).resolve("edge.csv");
        List<String> rows = Files.readAllLines(edges);
        try (Served server = Served.start(bench, Files.createTempDirectory(bench.folder, "served"));
                Served.Client setUp = server.client()) {
            setUp.send("PUT", "/v1/tables/edge", Files.readString(edges));
            setUp.send("PUT", "/v1/rules/needs", "needs(P, D) :- edge(P, D). needs(P, D) :- needs(P, M), needs(M, D).");
            Bench.heading(
                    "questions a second",
                    "mean answers",
                    "postgresql",
                    "hornbeam over HTTP",
                    "ratio",
                    "hornbeam over JDBC",
                    "ratio");
            for (boolean forwards : new boolean[] {true, false}) {
                // A package is drawn evenly. A dependency is drawn as often as it is depended on, which gives large
                // answers.
                Stream<String> column = rows.stream().skip(1).map(row -> row.split(",", -1)[forwards ? 0 : 1]);
                List<String> names = (forwards ? column.distinct() : column).toList();
                String goal = forwards ? "needs($p, D)" : "needs(P, $p)";
                String recursion = String.format(
                        Locale.ROOT,
                        "WITH RECURSIVE r(x) AS (SELECT %2$s FROM edge WHERE %1$s = ? UNION SELECT %2$s FROM r JOIN edge ON %1$s = x) SELECT x FROM r",
                        forwards ? "a" : "b",
                        forwards ? "b" : "a");
                List<Connector> ways = List.of(
                        () -> prepared(postgresql, edges, recursion),
                        () -> overHttp(server, goal),
                        () -> prepared(
                                "jdbc:hornbeam:" + server.url(),
                                null,
                                forwards ? "SELECT d FROM needs WHERE p = ?" : "SELECT p FROM needs WHERE d = ?"));
                compare(goal, names, ways);
            }
        }
    }

    private void compare(String goal, List<String> names, List<Connector> ways)
            throws IOException, InterruptedException, SQLException {
        List<Double> rates = new ArrayList<>();
        long expected = -1;
        for (Connector way : ways) {
            List<Asker> askers = new ArrayList<>();
            while (askers.size() < CLIENTS) {
                askers.add(way.connect());
            }
            long answers = 0;
            for (int i : new Random(bench.seed).ints(COMPARED, 0, names.size()).toArray()) {
                answers += askers.get(0).ask(names.get(i));
            }
            expected = expected < 0 ? answers : expected;
            Races.requireAgreement(goal, answers, expected);
            rate(askers, names, rates.isEmpty() ? WARM_UP.dividedBy(5) : WARM_UP);
            rates.add(rate(askers, names, MEASURED));
            closeAll();
        }
        Bench.row(
                "`" + goal + "`",
                expected / COMPARED,
                Math.round(rates.get(0)),
                Math.round(rates.get(1)),
                rates.get(1) / rates.get(0),
                Math.round(rates.get(2)),
                rates.get(2) / rates.get(0));
    }

    private double rate(List<Asker> askers, List<String> names, Duration length) throws InterruptedException {
        ExecutorService threads = Executors.newFixedThreadPool(askers.size());
        long start = System.nanoTime();
        List<Callable<Long>> clients = IntStream.range(0, askers.size())
                .<Callable<Long>>mapToObj(client -> () -> {
                    long asked = 0;
                    for (Random random = new Random(bench.seed + client);
                            System.nanoTime() - start < length.toNanos();
                            asked++) {
                        askers.get(client).ask(names.get(random.nextInt(names.size())));
                    }
                    return asked;
                })
                .toList();
        try {
            long asked = 0;
            for (Future<Long> client : threads.invokeAll(clients)) {
                asked += client.get();
            }
            return asked * 1e9 / (System.nanoTime() - start);
        } catch (ExecutionException failure) {
            throw new IllegalStateException(failure);
        } finally {
            threads.shutdown();
        }
    }

    private Asker overHttp(Served server, String goal) throws IOException {
        Served.Client client = server.client();
        open.add(client);
        return name -> client.send(
                "POST", "/v1/query", "{\"query\": \"" + goal + "\", \"params\": {\"p\": \"" + name + "\"}}");
    }

    private Asker prepared(String url, @Nullable Path toLoad, String sql) throws IOException, SQLException {
        Connection connection = DriverManager.getConnection(url);
        open.add(connection);
        if (toLoad != null) {
            try (Statement settings = connection.createStatement()) {
                settings.execute("SET temp_buffers = '256MB'; SET jit = off");
            }
            SqlPeer.load(connection, url, toLoad, "VARCHAR");
            try (Statement vacuum = connection.createStatement()) {
                vacuum.execute("VACUUM edge");
            }
        }
        PreparedStatement statement = connection.prepareStatement(sql);
        return name -> {
            statement.setString(1, name);
            long answers = 0;
            try (ResultSet rows = statement.executeQuery()) {
                while (rows.next()) {
                    answers += rows.getString(1).isEmpty() ? 0 : 1;
                }
            }
            return answers;
        };
    }

    private void closeAll() throws IOException {
        for (AutoCloseable each : open) {
            try {
                each.close();
            } catch (Exception failure) {
                throw new IOException(failure);
            }
        }
        open.clear();
    }
}
