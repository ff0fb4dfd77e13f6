package dev.hornbeam.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The same pgbench against Hornbeam and PostgreSQL. Before it is timed, both must give the same rows for some of its questions. */
final class ProtocolBench {
    private static final String SCHEMA = "hornbeam_bench";
    private static final int CLIENTS = 4;
    private static final int DOCUMENTS = 100_000;
    private static final int STREAMED_ROWS = 1_000_000;
    private static final int COMPARED = 20;
    private static final int WARM_UP_SECONDS = 20;
    private static final int SECONDS = 5;
    private static final Pattern RATE = Pattern.compile("tps = ([0-9.]+)");

    /** pgbench's variables are numbers: here :a and :b, each drawn from below its bound. */
    private record Question(
            String name, String ours, String theirs, int firstBound, int secondBound, List<String> modes) {}

    private final Bench bench;
    private final String postgresql;

    ProtocolBench(Bench bench) {
        this.bench = bench;
        this.postgresql = Objects.requireNonNull(bench.postgresql, "give --postgresql URL");
    }

    void run() throws IOException, InterruptedException, SQLException {
        try (Served server = Served.start(bench, Files.createTempDirectory(bench.folder, "served"));
                Connection ours = DriverManager.getConnection(
                        "jdbc:postgresql://" + server.url().getAuthority() + "/hornbeam");
                Connection theirs = DriverManager.getConnection(postgresql)) {
            execute(theirs, "CREATE SCHEMA " + SCHEMA + "; SET search_path = " + SCHEMA);
            try {
                Bench.heading(
                        "questions a second, from " + CLIENTS + " clients",
                        "pgbench -M",
                        "hornbeam",
                        "postgresql",
                        "ratio");
                for (Question question : prepare(server, ours, theirs)) {
                    compare(question, ours, theirs);
                    for (String mode : question.modes()) {
                        time(question, mode, "postgresql://" + server.url().getAuthority() + "/hornbeam");
                    }
                }
            } finally {
                execute(theirs, "DROP SCHEMA " + SCHEMA + " CASCADE");
            }
        }
    }

    private List<Question> prepare(Served server, Connection ours, Connection theirs) throws IOException, SQLException {
        List<Path> files = new ArrayList<>(
                new Sharing(bench.seed, DOCUMENTS).write(Files.createTempDirectory(bench.folder, "sharing")));
        files.add(bench.tables(Workload.CLOSURE_DEBIAN, 1).resolve("edge.csv"));
        try (Served.Client client = server.client()) {
            for (Path file : files) {
                client.send(
                        "PUT",
                        "/v1/tables/" + String.valueOf(file.getFileName()).replace(".csv", ""),
                        Files.readString(file));
                SqlPeer.load(theirs, postgresql, file, "VARCHAR", false);
            }
            client.send(
                    "PUT", "/v1/rules/sharing", Workload.resource("sharing.dl").orElseThrow());
            client.send(
                    "PUT", "/v1/rules/needs", "needs(P, D) :- edge(P, D). needs(P, D) :- needs(P, M), needs(M, D).");
        }
        for (Connection each : List.of(ours, theirs)) {
            execute(
                    each,
                    "CREATE TABLE package (id integer PRIMARY KEY, name text); INSERT INTO package SELECT row_number() OVER (ORDER BY a COLLATE \"C\") - 1, a FROM edge GROUP BY a");
            execute(
                    each,
                    "CREATE TABLE orders AS SELECT n AS id, n % 1000 AS shop, 'Customer ' || n % 50000 AS customer FROM generate_series(1, "
                            + STREAMED_ROWS + ") n");
            execute(each, "VACUUM ANALYZE");
        }
        String name = "(SELECT name FROM package WHERE id = :a)";
        List<String> modes = List.of("prepared", "simple");
        return List.of(
                new Question(
                        "what a package needs",
                        "SELECT d FROM needs WHERE p = " + name,
                        "WITH RECURSIVE r(x) AS (SELECT b FROM edge WHERE a = " + name
                                + " UNION SELECT b FROM r JOIN edge ON a = x) SELECT x FROM r",
                        Integer.parseInt(
                                rows(ours, "SELECT count(*) FROM package").get(0)),
                        1,
                        modes),
                new Question(
                        "the sharing check",
                        "SELECT EXISTS (SELECT 1 FROM can WHERE u = 'u' || :a AND d = 'd' || :b AND p = 'read')",
                        Workload.resource("sharing-check.sql")
                                .orElseThrow()
                                .replace("?", "%s")
                                .formatted("'u' || :a", "'u' || :a", "'d' || :b"),
                        Sharing.USERS,
                        DOCUMENTS,
                        modes),
                new Question(
                        "a million rows of three columns",
                        "SELECT * FROM orders",
                        "SELECT * FROM orders",
                        1,
                        1,
                        List.of("prepared")));
    }

    private void compare(Question question, Connection ours, Connection theirs) throws SQLException {
        Random random = new Random(bench.seed);
        for (int i = 0; i < Math.min(COMPARED, question.firstBound()); i++) {
            String first = Integer.toString(random.nextInt(question.firstBound()));
            String second = Integer.toString(random.nextInt(question.secondBound()));
            if (!rows(ours, question.ours().replace(":a", first).replace(":b", second))
                    .equals(rows(theirs, question.theirs().replace(":a", first).replace(":b", second)))) {
                throw new IllegalStateException(question.name() + " differs for " + first + " and " + second);
            }
        }
    }

    /** The two take turns, so that a slow spell of the machine falls on both. */
    private void time(Question question, String mode, String url) throws IOException, InterruptedException {
        double[] ours = new double[bench.runs];
        double[] theirs = new double[bench.runs];
        rate(question, question.ours(), mode, url, WARM_UP_SECONDS);
        for (int run = 0; run < bench.runs; run++) {
            ours[run] = rate(question, question.ours(), mode, url, SECONDS);
            theirs[run] = rate(question, question.theirs(), mode, postgresql.substring("jdbc:".length()), SECONDS);
        }
        Arrays.sort(ours);
        Arrays.sort(theirs);
        int median = bench.runs / 2;
        Bench.row(question.name(), mode, shown(ours[median]), shown(theirs[median]), ours[median] / theirs[median]);
    }

    private static Object shown(double rate) {
        return rate < 100 ? (Object) rate : (Object) Math.round(rate);
    }

    private double rate(Question question, String sql, String mode, String url, int seconds)
            throws IOException, InterruptedException {
        Path script = Files.writeString(
                bench.folder.resolve("pgbench.sql"),
                "\\set a random(0, " + (question.firstBound() - 1) + ")\n\\set b random(0, "
                        + (question.secondBound() - 1) + ")\n" + sql.strip() + ";\n");
        Path output = bench.folder.resolve("output");
        Timing.once(
                Timing.words(
                        "env",
                        "PGOPTIONS=-c jit=off -c search_path=" + SCHEMA + ",public",
                        "pgbench",
                        "-n",
                        "-M",
                        mode,
                        "-c",
                        CLIENTS,
                        "-j",
                        CLIENTS,
                        "-T",
                        seconds,
                        "--random-seed",
                        bench.seed,
                        "-f",
                        script,
                        url),
                output,
                seconds + bench.timeout);
        Matcher rate = RATE.matcher(Files.readString(output));
        if (!rate.find() || !Files.readString(output).contains("failed transactions: 0 ")) {
            throw new IOException("pgbench failed: " + Files.readString(output));
        }
        return Double.parseDouble(rate.group(1));
    }

    private static void execute(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    /** The first column, in order. */
    private static List<String> rows(Connection connection, String sql) throws SQLException {
        List<String> rows = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet found = statement.executeQuery(sql)) {
            while (found.next()) {
                rows.add(found.getString(1));
            }
        }
        Collections.sort(rows);
        return rows;
    }
}
