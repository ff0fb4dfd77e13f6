package dev.hornbeam.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Bound questions about Debian's packages, put to warm servers by several clients at once. */
final class ServingBench {
    private static final int CLIENTS = 4;
    private static final Duration WARM_UP = Duration.ofSeconds(30);
    private static final Duration MEASURED = Duration.ofSeconds(8);
    private static final int COMPARED = 40;

    private final Bench bench;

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
                String overRules = forwards ? "SELECT d FROM needs WHERE p = ?" : "SELECT p FROM needs WHERE d = ?";
                List<Clients.Connector> ways = List.of(
                        owner -> prepared(Clients.postgresql(postgresql, List.of(edges)), recursion, names, owner),
                        owner -> overHttp(server.client(), goal, names, owner),
                        owner -> prepared(
                                DriverManager.getConnection("jdbc:hornbeam:" + server.url()), overRules, names, owner));
                compare(goal, names, ways);
            }
        }
    }

    private void compare(String goal, List<String> names, List<Clients.Connector> ways)
            throws IOException, InterruptedException, SQLException {
        List<Double> rates = new ArrayList<>();
        long expected = -1;
        for (Clients.Connector way : ways) {
            try (Clients clients = new Clients(CLIENTS, way)) {
                long answers = 0;
                for (int question :
                        new Random(bench.seed).ints(COMPARED, 0, names.size()).toArray()) {
                    answers += clients.first().ask(question);
                }
                expected = expected < 0 ? answers : expected;
                Races.requireAgreement(goal, answers, expected);
                clients.rate(names.size(), bench.seed, rates.isEmpty() ? WARM_UP.dividedBy(5) : WARM_UP);
                rates.add(clients.rate(names.size(), bench.seed, MEASURED));
            }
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

    private static Clients.Asker overHttp(
            Served.Client client, String goal, List<String> names, Consumer<AutoCloseable> owner) {
        owner.accept(client);
        return question -> client.send(
                "POST",
                "/v1/query",
                "{\"query\": \"" + goal + "\", \"params\": {\"p\": \"" + names.get(question) + "\"}}");
    }

    private static Clients.Asker prepared(
            Connection connection, String sql, List<String> names, Consumer<AutoCloseable> owner) throws SQLException {
        owner.accept(connection);
        PreparedStatement statement = connection.prepareStatement(sql);
        return question -> {
            statement.setString(1, names.get(question));
            long answers = 0;
            try (ResultSet rows = statement.executeQuery()) {
                while (rows.next()) {
                    answers += rows.getString(1).isEmpty() ? 0 : 1;
                }
            }
            return answers;
        };
    }
}
